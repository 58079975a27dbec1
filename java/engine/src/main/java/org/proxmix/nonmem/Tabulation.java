package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.table.Table;
import org.proxmix.model.Analysis;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.model.Search;
import org.proxmix.model.Statement;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Events;

/**
 * A stream as a model without parameters, whose endpoints are some of its variables on every record. THETA, OMEGA and SIGMA are
 * constants in it, and the random effects and draws are columns.
 */
public final class Tabulation {
    /** What a simulation makes of DV. */
    public static final String SIMULATED = "$SIMULATED";

    /** Y, or F on the records for which $ERROR is not called. */
    public static final String PREDICTION = "$PREDICTION";

    /**
     * A random number that the code reads.
     *
     * @param kind ETA, EPS, RANDOM, MIX or IREP
     * @param index of the effect or of the source, from 1
     * @param number 0 for NONMEM's own draw, and otherwise that of the CALL which draws it again
     */
    public record Draw(String kind, int index, int number) {
        /** Whether it is no random number but the sum of a selection's terms on a variable, whose placeholder is the kind. */
        public boolean isScale() {
            return FixedEffect.isPlaceholder(kind);
        }
    }

    public final Analysis analysis;
    public final Table table;
    /** The items that could be computed, in the order of the endpoints. */
    public final List<String> items = new ArrayList<>();

    /**
     * Translates it.
     *
     * @param values of THETA, OMEGA and SIGMA, by name, and of any EPS that is not to be 0, as in EPS1
     * @param draws gives each draw's value on every record
     */
    public Tabulation(
            Translation fitted,
            Dataset data,
            Pass pass,
            Collection<String> wanted,
            Map<String, Double> values,
            Function<Draw, double[]> draws) {
        ControlStream stream = fitted.stream;
        RecordCode code = new RecordCode(stream, new Events(data, stream.advan), fitted.events, pass);
        Map<String, Node> outputs = new LinkedHashMap<>();
        for (String item : wanted) {
            Node value = item.equals(SIMULATED)
                    ? simulated(code, stream)
                    : item.equals(PREDICTION)
                            ? prediction(code, stream)
                            : code.code.present(item.replaceFirst("^ETA(\\d+)$", "ETA($1)"));
            if (value == null && item.matches("THETA\\(\\d+\\)|ETA\\d+|MIX(EST|NUM)|IREP|EVID|MDV"))
                value = code.code.find(item.replaceFirst("^ETA(\\d+)$", "ETA($1)"), stream.problem);
            if (value == null || (!item.equals(SIMULATED) && code.definitions.isFaulty(value))) continue;
            items.add(item);
            outputs.put("item " + item, value);
        }
        List<Statement> statements =
                new ArrayList<>(code.keep(outputs, data.where(row -> true), leaf -> constant(leaf, values, pass))
                        .statements());
        statements.replaceAll(statement -> statement.with(Fold.replaced(statement.value(), leaf -> {
            String name = Binding.nameOf(leaf);
            return name.isEmpty() ? leaf : code.columns.derive(name, () -> draws.apply(draw(name)));
        })));
        List<Endpoint> endpoints = outputs.keySet().stream()
                .map(name -> new Node.Name(name, stream.source))
                .map(name -> new Endpoint(name, null, Response.LOGLIK, name))
                .toList();
        Model model = new Model(
                Translation.withPlaceholder(List.of(), statements),
                List.of(),
                List.of(),
                statements,
                endpoints,
                Model.Solver.USUAL,
                List.of(),
                List.of());
        DataColumns.Laid laid = code.table(statements, false);
        table = laid.table();
        analysis = new Analysis(
                stream.source,
                fitted.analysis.name(),
                model,
                new Analysis.Data(null, List.of(), laid.roles(), null, Map.of()),
                Search.usual(stream.source),
                fitted);
    }

    /** Outside a simulation, a residual effect is 0 unless the values have it. */
    private static Node constant(Node leaf, Map<String, Double> values, Pass pass) {
        if (leaf instanceof Node.Fixed effect && !FixedEffect.isPlaceholder(effect.name()))
            return new Node.Literal(Objects.requireNonNull(values.get(effect.name())));
        return leaf instanceof Node.Residual && pass != Pass.SIMULATION
                ? new Node.Literal(values.getOrDefault(Binding.nameOf(leaf), 0.0))
                : leaf;
    }

    private static Draw draw(String name) {
        if (FixedEffect.isPlaceholder(name)) return new Draw(name, 0, 0);
        String[] parts = name.split(" ", -1);
        String kind = parts[0].replaceFirst("\\d+$", "");
        return new Draw(
                kind,
                parts[0].equals(kind) ? 0 : Integer.parseInt(parts[0].substring(kind.length())),
                parts.length == 1 ? 0 : 1 + Integer.parseInt(parts[1]));
    }

    /** Null if the code has no Y. */
    private static @Nullable Node prediction(RecordCode code, ControlStream stream) {
        Node own = code.code.present("Y");
        Node plain = code.code.present("F");
        if (own == null || plain == null || stream.code("ERROR").callFlag() != 0) return own;
        double[] events = code.columns.events.evid;
        return Fold.either(code.columns.derive("another event", () -> events), plain, own);
    }

    /** DV where the code sets it, and otherwise Y, unless that is a likelihood. */
    private static Node simulated(RecordCode code, ControlStream stream) {
        Node unknown = new Node.Literal(Double.NaN);
        Node flag = Objects.requireNonNullElse(
                code.code.present("F_FLAG"),
                new Node.Literal(stream.estimation.outcome().ordinal()));
        Node value = Fold.either(flag, unknown, Objects.requireNonNullElse(code.code.present("Y"), unknown));
        for (String label : stream.input.labels()) {
            Node own = stream.input.kept(label).equals("DV") ? code.code.present(label) : null;
            if (own != null)
                value = Fold.either(Objects.requireNonNull(code.code.present(Reserved.DV_SET)), own, value);
        }
        return Fold.either(Objects.requireNonNull(code.code.present(Executor.EXITED)), unknown, value);
    }
}

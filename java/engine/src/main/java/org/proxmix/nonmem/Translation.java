package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.data.table.Table;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.model.Analysis;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Plan;
import org.proxmix.model.Quantity;
import org.proxmix.model.Response;
import org.proxmix.model.Search;
import org.proxmix.model.Statement;
import org.proxmix.nonmem.code.Executor;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.code.Pruner;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.EstimationRecords;
import org.proxmix.nonmem.record.Events;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.nonmem.text.Instruction;

/** A control stream with its data, as a model and a table. */
public final class Translation implements Analysis.Nonmem {
    private static final String PREDICTION = "Y";
    private static final String FLAG = "F_FLAG";

    public final ControlStream stream;
    /** The stream's own, or those that a run was asked to start from. */
    public final Parameters parameters;

    /** Of all the records. */
    public final Events events;

    public final Analysis analysis;
    public final Table table;

    /** The records that the likelihood sees, which are the table's rows. */
    private final Events fitted;

    private final RecordCode code;
    private final Binding binding;

    /** Its warnings go to the table's notes. */
    public Translation(ControlStream stream, String name, Parameters parameters, Dataset data) {
        this.stream = stream;
        this.parameters = parameters;
        events = new Events(stream.isSingleSubject() ? data.asOneSubject() : data, stream.advan);
        if (!data.has("ID") && !stream.isSingleSubject())
            throw stream.input.line.fault("$INPUT has no ID", "Name the item that tells the subjects apart ID");
        stream.warnings.forEach(events.data.notes::warn);
        fitted = events.fitted();
        code = new RecordCode(stream, fitted, Pass.LIKELIHOOD);
        Map<String, Node> outputs = outputs();
        LevelTwo levelTwo = onlySimulates() || stream.estimation.outcome() != EstimationRecords.Outcome.PREDICTION
                ? null
                : new LevelTwo(stream, fitted, code);
        if (levelTwo != null) outputs.putAll(levelTwo.outputs);
        RecordCode.Kept kept = code.keep(outputs, fitted.observations, Binding.constant(parameters));
        binding = new Binding(stream, parameters, kept.statements());
        List<Statement> statements = new ArrayList<>(binding.statements);
        List<Block> random = stream.isSingleSubject() ? List.of() : binding.omega.blocks;
        List<Block> residual = (stream.isSingleSubject() ? binding.omega : binding.sigma).blocks;
        Endpoint endpoint = endpoint(statements, !residual.isEmpty());
        if (endpoint.response().isContinuous() && levelTwo != null && levelTwo.correlation != null) {
            endpoint = endpoint.with(levelTwo.correlation);
            fitted.data.notes.warn(
                    "The likelihood has the correlation between residuals, but a table's WRES and CWRES take them as independent.");
        }
        Limits.require(
                stream.source,
                random.stream().mapToInt(block -> block.effects().size()).sum(),
                Limits.RANDOM_EFFECTS,
                "ETAs in use");
        Limits.require(stream.source, binding.fixedEffects.size(), Limits.PARAMETERS, "THETAs to estimate");
        List<Node> mixture = IntStream.range(0, code.shares.size() > 1 ? code.shares.size() : 0)
                .<Node>mapToObj(k -> new Node.Name(share(k), stream.problem.place()))
                .toList();
        Model model = new Model(
                withPlaceholder(binding.fixedEffects, statements),
                random,
                residual,
                statements,
                List.of(endpoint),
                Model.Solver.USUAL,
                mixture,
                binding.priors);
        DataColumns.Laid laid = code.table(statements, true);
        table = laid.table();
        analysis = new Analysis(
                stream.source,
                name,
                model,
                new Analysis.Data(null, List.of(), laid.roles(), null, Map.of()),
                Search.usual(stream.source),
                this);
        if (!onlySimulates()) warn(kept.pruner(), statements, fitted.data.notes);
    }

    /** A model needs some parameter, even if all of the stream's are fixed. */
    static List<FixedEffect> withPlaceholder(List<FixedEffect> effects, List<Statement> statements) {
        if (!effects.isEmpty()) return effects;
        FixedEffect none = FixedEffect.placeholder("none", "");
        statements.add(Statement.assign("unread", Builtin.NEGATE.of(new Node.Fixed(none.name())), ""));
        return List.of(none);
    }

    private static String share(int subpopulation) {
        return "P(" + (subpopulation + 1) + ")";
    }

    private Map<String, Node> outputs() {
        Node value = code.code.present(PREDICTION);
        if (value == null && !onlySimulates())
            throw stream.problem.fault("the code does not set Y", "Set it in $ERROR or $PRED");
        Node exited = Objects.requireNonNull(code.code.present(Executor.EXITED));
        Map<String, Node> outputs = new LinkedHashMap<>();
        outputs.put(PREDICTION, value == null ? Fold.ZERO : Fold.either(exited, new Node.Literal(Double.NaN), value));
        outputs.put(
                FLAG,
                Objects.requireNonNullElse(
                        code.code.present(FLAG),
                        new Node.Literal(stream.estimation.outcome().ordinal())));
        for (int k = 0; k < code.shares.size(); k++) outputs.put(share(k), code.shares.get(k));
        return outputs;
    }

    /** Where no row is normal, it adds the statement of the log-likelihood. */
    private Endpoint endpoint(List<Statement> statements, boolean hasResiduals) {
        String place = stream.instructions().stream()
                .filter(each -> each instanceof Instruction.Assignment assignment
                        && assignment.target().name().equals(PREDICTION))
                .findFirst()
                .map(Instruction::line)
                .orElse(stream.problem)
                .place();
        Node.Name value = new Node.Name(PREDICTION, place);
        Node.Name flag = new Node.Name(FLAG, place);
        Node written = statements.stream()
                .filter(each -> each.name().equals(FLAG))
                .findFirst()
                .orElseThrow()
                .value();
        if (Fold.is(written, 0) && (hasResiduals || !onlySimulates()))
            return new Endpoint(value, null, Response.NORMAL, value);
        if (hasResiduals && !(written instanceof Node.Literal))
            return new Endpoint(value, null, Response.NORMAL, value, List.of(), List.of(), null, null, flag);
        Node kind = written instanceof Node.Literal ? written : flag;
        Node.Name logarithm = new Node.Name("the log of the likelihood Y", place);
        Node halved = Fold.either(
                Fold.equalTo(kind, 2), Fold.times(new Node.Literal(-0.5), value), new Node.Literal(Double.NaN));
        statements.add(Statement.assign(
                logarithm.name(), Fold.either(Fold.equalTo(kind, 1), Builtin.LOG.of(value), halved), place));
        return new Endpoint(logarithm, null, Response.LOGLIK, logarithm);
    }

    private void warn(Pruner pruner, List<Statement> statements, Notes notes) {
        List<String> kept = statements.stream()
                .map(statement -> code.code.keptWithinSolver.get(statement.name()))
                .filter(Objects::nonNull)
                .toList();
        if (!kept.isEmpty())
            notes.warn(
                    "Where no branch of $DES sets " + Words.list(kept)
                            + ", it keeps its value from the record before; NONMEM would keep that of its solver's last call. If a branch always does, write the last one as ELSE.");
        for (VarianceBlock block : Stream.concat(parameters.omega().stream(), parameters.sigma().stream())
                .toList()) {
            if (block.raised() > 0 && !block.isRepeat())
                notes.warn("The block at " + Words.printable(block.line().place())
                        + " is not positive definite as it was rounded, so its variances start "
                        + Words.number(Math.rint(1e6 * block.raised()) / 1e4) + "% higher.");
        }
        if (!binding.unused.isEmpty() && plan().estimation() != null)
            notes.warn("The likelihood of these data does not depend on " + Words.list(binding.unused) + ", so "
                    + (binding.unused.size() == 1 ? "it keeps its value." : "they keep their values."));
        pruner.readUnset()
                .forEach(
                        (variable, row) -> notes.warn(
                                variable + " is read on line " + events.data.line(record(row))
                                        + " of the data before its subject has set it, and was taken as 0. NONMEM would use what another record left behind; set it where NEWIND is not 2."));
        if (!code.code.outputs.isEmpty())
            notes.warn("Code that only writes output was left out, first at "
                    + Words.printable(code.code.outputs.iterator().next().place()) + ".");
    }

    /** The record of {@link #events} that a row of the table is. They differ where records have an MDV of 100 or more. */
    public int record(int row) {
        return fitted.inWhole(row);
    }

    /** Whether the stream simulates, and estimates nothing from that. */
    public boolean onlySimulates() {
        return stream.simulation != null && (stream.simulation.only() || stream.estimation.isEmpty());
    }

    @Override
    public Plan plan() {
        return stream.estimation.plan(stream.isSingleSubject());
    }

    @Override
    public List<Quantity> quantities() {
        return Collections.unmodifiableList(binding.quantities);
    }

    /** What multiplies each of the model's random effects in an ETA, counted from 0. In them, a {@link Node.Fixed} is an entry of theta. */
    public Map<String, Node> loadings(int eta) {
        return stream.isSingleSubject() ? Map.of() : binding.omega.loadings.getOrDefault(eta, Map.of());
    }

    /** The variable that each ETA enters, or else its own name. */
    public List<String> etaNames() {
        return EtaNames.of(stream);
    }

    /** How the compartments are solved; empty with $PRED. */
    public String solution() {
        return code.predpp == null ? "" : code.predpp.isClosed() ? "in closed form" : "as differential equations";
    }

    /** The same stream on other values of its records. */
    public Translation with(Dataset other) {
        return new Translation(stream, analysis.name(), parameters, other);
    }

    /** Replaces each entry that is fixed, named as a {@link Node.Fixed}, by its value. */
    public static UnaryOperator<Node> constants(Parameters parameters) {
        return Binding.constant(parameters);
    }
}

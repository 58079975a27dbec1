package org.proxmix.nonmem;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Node;
import org.proxmix.model.Prior;
import org.proxmix.model.Quantity;
import org.proxmix.model.Start;
import org.proxmix.model.Statement;
import org.proxmix.model.Transform;
import org.proxmix.nonmem.code.Fold;
import org.proxmix.nonmem.record.ControlStream;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.ThetaValue;
import org.proxmix.nonmem.record.VarianceBlock;

/** Gives the THETAs, ETAs and EPSs that a stream's likelihood reads their places in a model. */
final class Binding {
    /** NONMEM's bounds are open: a THETA stays this share of its start's distance inside them. */
    private static final double MARGIN = 1e-7;

    final List<FixedEffect> fixedEffects = new ArrayList<>();
    final List<Quantity> quantities = new ArrayList<>();
    final List<Statement> statements = new ArrayList<>();
    final List<Prior> priors = new ArrayList<>();
    /** What should be estimated and is not, because nothing reads it. */
    final List<String> unused = new ArrayList<>();

    final VarianceEffects omega;
    final VarianceEffects sigma;

    private final Map<String, Node> values = new HashMap<>();

    /** The statements have the leaves of {@link Reserved}, but for those that {@link #constant} replaces. */
    Binding(ControlStream stream, Parameters parameters, List<Statement> written) {
        Set<String> read = new HashSet<>();
        for (Statement statement : written) addLeaves(statement.value(), read);
        Set<String> forced = new HashSet<>();
        for (Prior prior : stream.priors) prior.values().forEach(value -> addLeaves(value, forced));
        addThetas(parameters, written, name -> read.contains(name) || forced.contains(name));
        omega = new VarianceEffects(
                Parameters.OMEGA,
                parameters.omega(),
                stream.isSingleSubject() ? Block.Level.OBSERVATION : Block.Level.SUBJECT,
                EtaNames.of(stream),
                row -> read.contains("ETA" + (row + 1)),
                read,
                forced);
        sigma = new VarianceEffects(
                Parameters.SIGMA,
                parameters.sigma(),
                Block.Level.OBSERVATION,
                IntStream.rangeClosed(1, VarianceBlock.rows(parameters.sigma()))
                        .mapToObj(row -> "EPS" + row)
                        .toList(),
                row -> read.contains("EPS" + (row + 1)),
                read,
                forced);
        List<Node> required = new ArrayList<>();
        for (FixedEffect effect : fixedEffects) required.add(new Node.Fixed(effect.name()));
        for (VarianceEffects each : List.of(omega, sigma)) {
            fixedEffects.addAll(each.fixedEffects);
            quantities.addAll(each.quantities);
            unused.addAll(each.unused);
            required.addAll(each.effects);
        }
        for (Quantity quantity : quantities) values.put(quantity.name(), quantity.value());
        for (String variable : stream.scaled) addScale(variable, stream.problem.place());
        Set<String> bound = new HashSet<>();
        for (Statement statement : written) {
            statements.add(statement.with(Fold.replaced(statement.value(), this::bound)));
            addLeaves(statements.get(statements.size() - 1).value(), bound);
        }
        for (Node effect : required) {
            if (!bound.contains(nameOf(effect)))
                statements.add(Statement.assign(
                        "unread " + nameOf(effect), Builtin.NEGATE.of(effect), stream.problem.place()));
        }
        for (Prior prior : stream.priors) {
            List<Node> own = prior.values().stream().map(this::bound).toList();
            priors.add(
                    prior instanceof Prior.Normal normal
                            ? new Prior.Normal(own, normal.mean(), normal.covariance(), prior.place())
                            : new Prior.InverseWishart(
                                    own,
                                    ((Prior.InverseWishart) prior).mode(),
                                    ((Prior.InverseWishart) prior).degrees(),
                                    prior.place()));
        }
    }

    /** The log of a scaled variable's factor is a parameter with the variable's name, which is 0 until it gets terms. */
    private void addScale(String variable, String place) {
        FixedEffect typical = FixedEffect.placeholder(variable, place);
        fixedEffects.add(typical);
        statements.add(Statement.assign(variable, new Node.Fixed(typical.name()), place));
        values.put(typical.name(), new Node.Name(variable, place));
    }

    /** The name of an effect; empty for any other node. */
    static String nameOf(Node node) {
        if (node instanceof Node.Fixed effect) return effect.name();
        return node instanceof Node.Random effect
                ? effect.name()
                : node instanceof Node.Residual effect ? effect.name() : "";
    }

    private static void addLeaves(Node root, Set<String> names) {
        for (Node node : root.all()) names.add(nameOf(node));
    }

    /** Replaces what is fixed by its value, and an effect without variance by 0. */
    static UnaryOperator<Node> constant(Parameters parameters) {
        Map<String, Double> fixed = new HashMap<>();
        for (int i = 0; i < parameters.thetas().size(); i++) {
            Start start = parameters.thetas().get(i).start();
            if (start.fixed()) fixed.put(Parameters.thetaName(i), start.init());
        }
        Map.of(Parameters.OMEGA, "ETA", Parameters.SIGMA, "EPS").forEach((matrix, effect) -> {
            List<VarianceBlock> blocks = parameters.blocks(matrix);
            for (int i = 0; i < VarianceBlock.rows(blocks); i++) {
                if (VarianceBlock.entry(blocks, i, i) == 0) fixed.put(effect + (i + 1), 0.0);
                for (int j = 0; j <= i; j++) {
                    double value = VarianceBlock.entry(blocks, i, j);
                    if (value == 0 || VarianceBlock.containing(blocks, i).fixed())
                        fixed.put(Parameters.entryName(matrix, i, j), value);
                }
            }
        });
        return leaf -> {
            Double value = fixed.get(nameOf(leaf));
            return value == null ? leaf : new Node.Literal(value);
        };
    }

    private Node bound(Node leaf) {
        if (leaf instanceof Node.Fixed effect) return Objects.requireNonNull(values.get(effect.name()));
        if (nameOf(leaf).isEmpty()) return leaf;
        return (leaf instanceof Node.Random ? omega : sigma)
                .valueOf(Integer.parseInt(nameOf(leaf).substring(3)) - 1);
    }

    /** One that must be positive is estimated on the log scale, unless an ETA is added to it. */
    private void addThetas(Parameters parameters, List<Statement> written, Predicate<String> isRead) {
        Map<String, Node> definitions = new HashMap<>();
        Set<String> summed = new HashSet<>();
        Set<String> logged = new HashSet<>();
        for (Statement statement : written) {
            definitions.put(statement.name(), statement.value());
            for (Node node : statement.value().all()) {
                if (node instanceof Node.Call call && call.function() == Builtin.LOG)
                    logged.add(nameOf(call.arguments().get(0)));
                if (!(node instanceof Node.Call call
                        && call.function() == Builtin.ADD
                        && call.arguments().stream().anyMatch(Node.Random.class::isInstance))) continue;
                addAddends(node, definitions, summed);
            }
        }
        for (ThetaValue theta : parameters.thetas()) {
            String name = Parameters.thetaName(quantities.size());
            Start start = theta.start();
            boolean estimated = !start.fixed() && isRead.test(name);
            Transform scale =
                    start.init() > 0 && (start.lower() >= 0 || logged.contains(name)) && !summed.contains(name)
                            ? Transform.LOGNORMAL
                            : Transform.NORMAL;
            if (estimated)
                fixedEffects.add(new FixedEffect(
                        name, scale, inside(start, scale), theta.line().place()));
            else if (!start.fixed()) unused.add(name);
            quantities.add(new Quantity(
                    name,
                    theta.label(),
                    estimated ? new Node.Fixed(name) : new Node.Literal(start.init()),
                    scale,
                    new Start(start.init(), !estimated, start.lower(), start.upper()),
                    ""));
        }
    }

    private static void addAddends(Node node, Map<String, Node> definitions, Set<String> names) {
        if (node instanceof Node.Call call && call.function() == Builtin.ADD)
            call.arguments().forEach(addend -> addAddends(addend, definitions, names));
        else if (!(node instanceof Node.Name name)) names.add(nameOf(node));
        else if (names.add(name.name()))
            addAddends(definitions.getOrDefault(name.name(), Fold.ZERO), definitions, names);
    }

    private static Start inside(Start start, Transform scale) {
        DoubleUnaryOperator moved = bound -> Double.isInfinite(bound) || (scale == Transform.LOGNORMAL && bound <= 0)
                ? bound
                : bound + MARGIN * (start.init() - bound);
        return new Start(start.init(), false, moved.applyAsDouble(start.lower()), moved.applyAsDouble(start.upper()));
    }
}

package org.proxmix.equation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Start;
import org.proxmix.model.Statement;
import org.proxmix.model.Transform;

/**
 * Finds the {@link Parameter}s of a model, whichever way it was written. A sum such as log(theta1) + theta2 * x + eta becomes
 * one, and so does the product theta1 * x^theta2 * exp(eta), if none of these effects is used anywhere else. Other addends and
 * factors stay in the statement. Each effect that is left over becomes a parameter by itself, so every model has this form;
 * what is found here only makes SAEM faster.
 */
final class MuReferences {
    /** What a sum gives to one parameter, and the rest of it. */
    private static final class Predictor {
        @Nullable
        FixedEffect typical;

        final Map<Block.Level, Block.Effect> random = new EnumMap<>(Block.Level.class);
        final List<Parameter.Effect> effects = new ArrayList<>();
        final List<Node> rest = new ArrayList<>();

        Transform transform() {
            return typical == null ? Transform.NORMAL : typical.scale();
        }
    }

    private final Map<String, FixedEffect> fixedEffects = new LinkedHashMap<>();
    private final Map<String, Block> blocks = new HashMap<>();
    private final Predicate<Node> isConstant;

    /** How often each fixed effect, random effect and variable is read, by {@link #key}. */
    private final Map<String, Integer> reads = new HashMap<>();

    /** The assignments that remain. */
    private final Map<String, Statement> assignments = new LinkedHashMap<>();

    private final Map<String, Parameter> parameters = new LinkedHashMap<>();
    private final List<Statement> statements = new ArrayList<>();

    /**
     * Rewrites the statements, in which each name is assigned once.
     *
     * @param isConstant whether an expression is of data alone, finite, and the same on all of each subject's rows
     */
    MuReferences(Model model, List<Statement> single, Predicate<Node> isConstant) {
        this.isConstant = isConstant;
        for (FixedEffect effect : model.fixedEffects()) fixedEffects.put(effect.name(), effect);
        for (Block block : model.randomEffects()) {
            for (Block.Effect effect : block.effects()) blocks.put(effect.name(), block);
        }
        for (Statement statement : single) {
            count(statement.value());
            if (statement.target() == Statement.Kind.VARIABLE) assignments.put(statement.name(), statement);
        }
        for (Endpoint endpoint : model.endpoints()) {
            count(endpoint.value());
            for (Node name : endpoint.names()) count(name);
        }
        for (Node weight : model.mixture()) count(weight);
        // Those with random effects go first, since they may take in a typical value that is assigned apart.
        for (Class<?> kind : List.of(Node.Random.class, Node.Fixed.class)) {
            for (Statement statement : single) {
                Statement open =
                        statement.target() == Statement.Kind.VARIABLE ? assignments.get(statement.name()) : null;
                if (open != null && mentions(open.value(), kind)) absorb(open);
            }
        }
        for (Statement statement : single) {
            Statement open =
                    statement.target() == Statement.Kind.VARIABLE ? assignments.get(statement.name()) : statement;
            if (open != null) statements.add(open.with(named(open.value(), false)));
        }
    }

    private static String key(Node node) {
        if (node instanceof Node.Fixed effect) return Parameter.nameOf(effect.name());
        if (node instanceof Node.Random effect) return "eta(" + effect.name() + ")";
        if (node instanceof Node.Previous previous) return previous.name();
        return node instanceof Node.Name name ? name.name() : "";
    }

    private void count(Node root) {
        for (Node node : root.all()) reads.put(key(node), reads.getOrDefault(key(node), 0) + 1);
    }

    private static boolean mentions(Node root, Class<?> kind) {
        for (Node node : root.all()) {
            if (kind.isInstance(node)) return true;
        }
        return false;
    }

    private boolean isReadOnce(Node node) {
        return reads.getOrDefault(key(node), 0) == 1;
    }

    private static boolean is(Node node, Builtin function) {
        return node instanceof Node.Call call && call.function() == function;
    }

    private static Node argument(Node call, int index) {
        return ((Node.Call) call).arguments().get(index);
    }

    /** A statement that is nothing but one parameter gives it its name, and goes. */
    private void absorb(Statement statement) {
        Node value =
                mentions(statement.value(), Node.Random.class) ? merged(inlined(statement.value())) : statement.value();
        boolean bare = value instanceof Node.Fixed;
        boolean linked = value instanceof Node.Call call && call.arguments().size() == 1;
        Predictor whole = predictor(bare ? fixed(value).scale().link(value) : linked ? argument(value, 0) : value);
        boolean undoesLink = bare
                || (whole.transform().inverseLink(new Node.Literal(0)) instanceof Node.Call inverse
                        ? is(value, inverse.function())
                        : !linked);
        if (whole.typical != null && whole.rest.isEmpty() && undoesLink) {
            String name = nameOf(whole, statement.name());
            if (name.equals(statement.name())) assignments.remove(name);
            else assignments.put(statement.name(), statement.with(new Node.Name(name, statement.place())));
            add(name, whole, statement.place());
            return;
        }

        assignments.put(statement.name(), statement.with(extracted(value, statement.place())));
    }

    private static String nameOf(Predictor predictor, String otherwise) {
        Block.Effect effect = predictor.random.get(Block.Level.SUBJECT);
        return effect != null && effect.namesParameter() ? effect.name() : otherwise;
    }

    /** With the definitions of the variables that are read only here, as a TVCL or a MU_1 is. */
    private Node inlined(Node node) {
        Statement definition =
                node instanceof Node.Name name && isReadOnce(name) ? assignments.remove(name.name()) : null;
        return definition == null ? node.withArguments(this::inlined) : inlined(definition.value());
    }

    /** Writes each product with an exp(...) of a random effect as one exponential, times the factors that do not fit into it. */
    private Node merged(Node node) {
        if (!is(node, Builtin.MULTIPLY) || !mentions(node, Node.Random.class)) return node.withArguments(this::merged);
        List<Node> logs = new ArrayList<>();
        List<Node> others = new ArrayList<>();
        for (Node factor : operands(node, Builtin.MULTIPLY)) {
            if (is(factor, Builtin.EXP)) logs.add(merged(argument(factor, 0)));
            else if (factor instanceof Node.Fixed && fixed(factor).scale() == Transform.LOGNORMAL)
                logs.add(Builtin.LOG.of(factor));
            else if (is(factor, Builtin.POWER)
                    && argument(factor, 1) instanceof Node.Fixed
                    && isConstant.test(Builtin.LOG.of(argument(factor, 0))))
                logs.add(Builtin.MULTIPLY.of(argument(factor, 1), Builtin.LOG.of(argument(factor, 0))));
            else others.add(merged(factor));
        }
        if (logs.isEmpty() || !mentions(joined(logs, Builtin.ADD), Node.Random.class))
            return node.withArguments(this::merged);
        others.add(0, Builtin.EXP.of(joined(logs, Builtin.ADD)));
        return joined(others, Builtin.MULTIPLY);
    }

    private static List<Node> operands(Node node, Builtin function) {
        if (!is(node, function)) return List.of(node);
        List<Node> operands = new ArrayList<>(operands(argument(node, 0), function));
        operands.addAll(operands(argument(node, 1), function));
        return operands;
    }

    private static Node joined(List<Node> operands, Builtin function) {
        Node all = operands.get(0);
        for (Node operand : operands.subList(1, operands.size())) all = function.of(all, operand);
        return all;
    }

    private FixedEffect fixed(Node node) {
        return Objects.requireNonNull(fixedEffects.get(((Node.Fixed) node).name()), () -> "there is no " + key(node));
    }

    private Predictor predictor(Node sum) {
        Predictor predictor = new Predictor();
        for (Node addend : operands(sum, Builtin.ADD)) {
            if (!takesRandom(predictor, addend) && !takesTypical(predictor, addend) && !takesEffect(predictor, addend))
                predictor.rest.add(addend);
        }
        return predictor;
    }

    private boolean takesRandom(Predictor predictor, Node addend) {
        if (!(addend instanceof Node.Random random) || !isReadOnce(addend)) return false;
        return predictor.random.putIfAbsent(block(random).level(), effect(random)) == null;
    }

    private Block block(Node.Random random) {
        return Objects.requireNonNull(blocks.get(random.name()), () -> "there is no " + key(random));
    }

    private Block.Effect effect(Node.Random random) {
        for (Block.Effect effect : block(random).effects()) {
            if (effect.name().equals(random.name())) return effect;
        }
        throw new IllegalStateException(random.name());
    }

    private boolean takesTypical(Predictor predictor, Node addend) {
        Node inner = addend instanceof Node.Call call && call.arguments().size() == 1 ? argument(call, 0) : addend;
        if (predictor.typical != null || !(inner instanceof Node.Fixed) || !isReadOnce(inner)) return false;
        Node linked = fixed(inner).scale().link(inner);
        if (linked instanceof Node.Call call ? !is(addend, call.function()) : !(addend instanceof Node.Fixed))
            return false;
        predictor.typical = fixed(inner);
        return true;
    }

    private boolean takesEffect(Predictor predictor, Node addend) {
        for (int side = 0; side < 2 && is(addend, Builtin.MULTIPLY); side++) {
            Node coefficient = argument(addend, side);
            Node term = argument(addend, 1 - side);
            if (!(coefficient instanceof Node.Fixed)
                    || !isReadOnce(coefficient)
                    || fixed(coefficient).scale() != Transform.NORMAL) continue;
            if (!(term instanceof Node.Term) && !isConstant.test(term)) continue;
            FixedEffect effect = fixed(coefficient);
            predictor.effects.add(new Parameter.Effect(
                    effect.name(),
                    term instanceof Node.Term marked ? marked : new Node.Term(key(coefficient), term, effect.place()),
                    effect.start()));
            return true;
        }
        return false;
    }

    /** Takes a parameter out of each sum that has a random effect of its own. */
    private Node extracted(Node node, String place) {
        Predictor predictor = is(node, Builtin.ADD) ? predictor(node) : new Predictor();
        if (predictor.random.isEmpty()) return node.withArguments(argument -> extracted(argument, place));
        String name = nameOf(
                predictor,
                key(new Node.Random(predictor.random.values().iterator().next().name())));
        add(name, predictor, place);
        List<Node> addends = new ArrayList<>(List.of(predictor.transform().link(new Node.Name(name, place))));
        for (Node addend : predictor.rest) addends.add(extracted(addend, place));
        return joined(addends, Builtin.ADD);
    }

    private void add(String name, Predictor predictor, String place) {
        FixedEffect typical = predictor.typical;
        parameters.putIfAbsent(
                name,
                new Parameter(
                        name,
                        predictor.transform(),
                        typical == null || typical.isPlaceholder() ? "" : typical.name(),
                        typical == null ? new Start(0, true) : typical.start(),
                        predictor.random.get(Block.Level.SUBJECT),
                        predictor.random.get(Block.Level.OCCASION),
                        List.copyOf(predictor.effects),
                        place));
    }

    /**
     * Makes a parameter of each effect that is left.
     *
     * @param keepsScales whether a fixed effect that can only be the size of a residual error stays as it is
     */
    Node named(Node node, boolean keepsScales) {
        if (node instanceof Node.Term term) return term.value();
        Predictor alone = new Predictor();
        if (node instanceof Node.Random random) {
            alone.random.put(block(random).level(), effect(random));
            add(nameOf(alone, key(node)), alone, block(random).place());
            return new Node.Name(nameOf(alone, key(node)), block(random).place());
        }
        if (!(node instanceof Node.Fixed)) return node.withArguments(argument -> named(argument, keepsScales));
        FixedEffect effect = fixed(node);
        if (keepsScales
                && isReadOnce(node)
                && effect.scale() == Transform.LOGNORMAL
                && !effect.start().isBounded()) return node;
        alone.typical = effect;
        add(key(node), alone, effect.place());
        return new Node.Name(key(node), effect.place());
    }

    List<Statement> statements() {
        return statements;
    }

    /** In the order of their typical values among the fixed effects; those without one come last. */
    List<Parameter> parameters() {
        List<String> order = new ArrayList<>(fixedEffects.keySet());
        order.add("");
        List<Parameter> sorted = new ArrayList<>(parameters.values());
        sorted.sort(Comparator.comparingInt(parameter -> order.indexOf(parameter.typicalName())));
        return sorted;
    }
}

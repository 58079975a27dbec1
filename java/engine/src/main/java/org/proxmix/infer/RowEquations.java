package org.proxmix.infer;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.covariate.Covariate;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Evaluator;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;
import org.proxmix.study.Study;

/**
 * A model's equations as they stand on one observation's row. The row's data decide its switches: the conditions, and the factors
 * of 0 or 1, that read nothing else. Parameters and compartments stay unknown.
 */
public final class RowEquations {
    private static final Node ZERO = new Node.Literal(0);

    /** At this mean, an error that goes with any power of it from 0.2 is under the next. */
    private static final double TINY_MEAN = 1e-100;

    private static final double TINY_ERROR = 1e-15;

    private final Study study;
    private final Equations equations;
    private final int observation;
    private final Map<String, Double> columns;
    private final Evaluator data;

    /** The columns, by name, replace the row's own values. */
    public RowEquations(Study study, int observation, Map<String, Double> columns) {
        this.study = study;
        this.observation = observation;
        this.columns = columns;
        equations = study.model().equations();
        Graph graph = new Graph();
        data = new LeafEvaluator(graph, equations, leaf -> {
            Covariate column = column(study, leaf);
            if (column != null) return graph.constant(value(column));
            return isTime(leaf) ? graph.constant(study.observations().time(observation)) : graph.argument(0);
        });
    }

    /** The data column that a leaf of an expression reads, or null. */
    public static @Nullable Covariate column(Study study, Node leaf) {
        if (leaf instanceof Node.Level level) return study.covariates().of(level);
        return leaf instanceof Node.Name name
                        && study.model().indexOf(name.name()) < 0
                        && !study.isTime(name.name())
                        && !study.model().equations().assignments().containsKey(name.name())
                        && !study.model().equations().compartments().contains(name.name())
                ? study.covariates().of(name)
                : null;
    }

    /** A column's value on an observation's row. */
    public static double value(Study study, Covariate column, int observation) {
        double[] byRow = column.byRow();
        return byRow == null
                ? column.bySubject()[study.observations().subject(observation)]
                : byRow[study.observations().row(observation)];
    }

    private double value(Covariate column) {
        Double given = columns.get(column.name());
        return given != null ? given : value(study, column, observation);
    }

    private boolean isTime(Node leaf) {
        return leaf instanceof Node.Name name && study.isTime(name.name());
    }

    /** NaN unless the row's data decide the expression. */
    public double number(Node node) {
        Expr value = data.of(node);
        return value.isConstant() ? value.evaluate() : Double.NaN;
    }

    /** What an expression comes to on this row, past assignments and switches. */
    public Node resolve(Node start) {
        Node node = start;
        while (true) {
            Node next = node instanceof Node.Name name
                    ? equations.assignments().get(name.name())
                    : node instanceof Node.Call call ? taken(call) : null;
            if (next == null) return node;
            node = next;
        }
    }

    /** What a switch leaves of an operation; null if it has none. */
    private @Nullable Node taken(Node.Call call) {
        List<Node> arguments = call.arguments();
        if (call.function() == Builtin.IF) {
            double condition = number(arguments.get(0));
            return Double.isNaN(condition) ? null : arguments.get(condition != 0 ? 1 : 2);
        }
        for (int side = 0; side < 2 && call.function() == Builtin.MULTIPLY; side++) {
            double factor = number(arguments.get(side));
            if (factor == 0) return ZERO;
            if (factor == 1) return arguments.get(1 - side);
        }
        return null;
    }

    /** Whether an expression is the logarithm of something that the model predicts, but for addends and constant factors. */
    public boolean isLogarithm(Node root) {
        Set<Node> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Node> open = new ArrayDeque<>(List.of(root));
        while (!open.isEmpty()) {
            if (!(resolve(open.remove()) instanceof Node.Call call) || !seen.add(call)) continue;
            List<Node> arguments = call.arguments();
            switch (call.function()) {
                case LOG -> {
                    if (Double.isNaN(number(call))) return true;
                }
                case ADD, SUBTRACT, MIN, MAX -> open.addAll(arguments);
                case IF -> open.addAll(arguments.subList(1, 3));
                case MULTIPLY, DIVIDE -> {
                    if (resolve(arguments.get(1)) instanceof Node.Literal) open.add(arguments.get(0));
                    if (call.function() == Builtin.MULTIPLY && resolve(arguments.get(0)) instanceof Node.Literal)
                        open.add(arguments.get(1));
                }
                default -> {}
            }
        }
        return false;
    }

    /** The operations and the leaves that an expression reaches on this row, each once, outermost first. */
    public List<Node> reached(Node root) {
        List<Node> reached = new ArrayList<>(List.of(resolve(root)));
        IdentityHashMap<Node, Node> seen = new IdentityHashMap<>();
        for (int next = 0; next < reached.size(); next++) {
            if (!(reached.get(next) instanceof Node.Call call)) continue;
            for (Node argument : call.arguments()) {
                Node own = resolve(argument);
                if (seen.put(own, own) == null) reached.add(own);
            }
        }
        return reached;
    }

    /** The names of the data columns that an expression reaches on this row, or through values carried from earlier rows. */
    public Set<String> columnsRead(Node root) {
        List<Node> leaves = reached(root);
        Set<String> carried = new LinkedHashSet<>();
        Set<String> names = new LinkedHashSet<>();
        for (int next = 0; next < leaves.size(); next++) {
            Covariate column = column(study, leaves.get(next));
            if (column != null) names.add(column.name());
            if (!(leaves.get(next) instanceof Node.Previous previous) || !carried.add(previous.name())) continue;
            Node.Name source = new Node.Name(previous.name(), "");
            leaves.addAll(equations.uses(source).names().values());
            for (String earlier : equations.uses(source).carried()) leaves.add(new Node.Previous(earlier));
        }
        return names;
    }

    /** An expression as a formula of its leaves, with the residual effects at 0. Those of one {@link Formulas} are the same object where they are the same formula. */
    public Expr formula(Node node, Formulas formulas) {
        return new Switched(formulas.graph, withoutResiduals(formulas.graph, formulas::leaf), new IdentityHashMap<>())
                .of(node);
    }

    /**
     * An expression's value where each leaf is an arbitrary number near 1, and the residual effects are 0.
     *
     * @param point which of the arbitrary choices
     * @param given the values of some operations
     */
    public double sample(Node node, int point, IdentityHashMap<Node, Double> given) {
        Graph graph = new Graph();
        return new Switched(graph, withoutResiduals(graph, arbitrary(graph, point)), given)
                .of(node)
                .evaluate();
    }

    /** Whether an observation's error falls to 0 as its mean does, as a proportional one does. */
    boolean vanishesWithItsMean(Node observed) {
        Formulas formulas = new Formulas();
        Expr mean = formula(observed, formulas);
        Switched whole = new Switched(formulas.graph, formulas::leaf, new IdentityHashMap<>());
        IdentityHashMap<Node, Double> given = new IdentityHashMap<>();
        for (Node part : reached(observed)) {
            if (whole.of(part).equals(mean)) given.put(part, TINY_MEAN);
        }
        Graph graph = new Graph();
        return !mean.isConstant()
                && Math.abs(new Switched(graph, arbitrary(graph, 0), given)
                                .of(observed)
                                .evaluate())
                        < TINY_ERROR;
    }

    private static Function<Node, Expr> arbitrary(Graph graph, int point) {
        return leaf -> graph.constant(1 + 0.5 * Math.sin(key(leaf).hashCode() * (point + 1.0)));
    }

    private static Function<Node, Expr> withoutResiduals(Graph graph, Function<Node, Expr> leaves) {
        return leaf -> leaf instanceof Node.Residual ? graph.constant(0) : leaves.apply(leaf);
    }

    private static String key(Node leaf) {
        if (leaf instanceof Node.Name name) return name.name();
        if (leaf instanceof Node.Level level) return level.column() + "=" + level.text();
        if (leaf instanceof Node.LatestDose dose) return dose.compartment() + " " + dose.isTime();
        return leaf instanceof Node.Kinetics ? "pk(...)" : leaf.toString();
    }

    /** A graph in which formulas of different rows can be compared. */
    public static final class Formulas {
        private final Graph graph = new Graph();
        private final Map<String, Expr> leaves = new HashMap<>();

        private Expr leaf(Node node) {
            String key = key(node);
            leaves.putIfAbsent(key, graph.argument(leaves.size()));
            return Objects.requireNonNull(leaves.get(key));
        }
    }

    /** Evaluates past the row's switches. */
    private final class Switched extends LeafEvaluator {
        private final Graph graph;
        private final IdentityHashMap<Node, Double> given;

        Switched(Graph graph, Function<Node, Expr> leaves, IdentityHashMap<Node, Double> given) {
            super(
                    graph,
                    equations,
                    leaf -> given.containsKey(leaf) ? graph.constant(given.get(leaf)) : leaves.apply(leaf));
            this.graph = graph;
            this.given = given;
        }

        @Override
        protected Expr operation(Node.Call call) {
            Double value = given.get(call);
            if (value != null) return graph.constant(value);
            Node taken = taken(call);
            return taken == null ? super.operation(call) : of(taken);
        }
    }
}

package org.proxmix.parameter;

import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.proxmix.equation.Evaluator;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;

/** Expressions of the population parameters as users see them, in which a {@link Node.Fixed} is an entry of theta. */
public final class Formulas {
    private final Expr[] expressions;
    private final BitSet[] entries;

    /** For thetas with the same entries as the given one. */
    public Formulas(Theta shape, List<Node> nodes) {
        Graph graph = new Graph();
        Evaluator evaluator = new Evaluator(graph, Map.of()) {
            @Override
            protected Expr name(Node.Name name) {
                throw new IllegalArgumentException(name.name() + " is no population parameter");
            }

            @Override
            protected Expr level(Node.Level level) {
                throw new IllegalArgumentException(level.column() + " is no population parameter");
            }

            @Override
            protected Expr effect(Node node) {
                return graph.argument(shape.indexOf(((Node.Fixed) node).name()));
            }
        };
        expressions = Exprs.of(nodes.size(), k -> evaluator.of(nodes.get(k)));
        entries = new BitSet[nodes.size()];
        for (int k = 0; k < entries.length; k++) {
            entries[k] = new BitSet();
            for (Node node : nodes.get(k).all()) {
                if (node instanceof Node.Fixed entry) entries[k].set(shape.indexOf(entry.name()));
            }
        }
    }

    /** From what {@link Theta#natural} gives. */
    public double[] values(double[] natural) {
        double[] values = new double[expressions.length];
        for (int k = 0; k < values.length; k++) values[k] = expressions[k].evaluate(natural);
        return values;
    }

    /** Those that one expression reads. */
    public int[] entries(int expression) {
        return Matrices.indices(entries[expression].length(), entries[expression]::get);
    }
}

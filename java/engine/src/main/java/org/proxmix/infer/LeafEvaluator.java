package org.proxmix.infer;

import java.util.function.Function;
import org.proxmix.equation.Equations;
import org.proxmix.equation.Evaluator;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;

/** Evaluates a model's expressions with one function for all that is neither a number, an assignment nor an operation. */
public class LeafEvaluator extends Evaluator {
    private final Function<Node, Expr> leaves;

    public LeafEvaluator(Graph graph, Equations equations, Function<Node, Expr> leaves) {
        super(graph, equations.assignments());
        this.leaves = leaves;
    }

    @Override
    protected final Expr name(Node.Name name) {
        return leaves.apply(name);
    }

    @Override
    protected final Expr level(Node.Level level) {
        return leaves.apply(level);
    }

    @Override
    protected final Expr kinetics(Node.Kinetics call) {
        return leaves.apply(call);
    }

    @Override
    protected final Expr latestDose(Node.LatestDose call) {
        return leaves.apply(call);
    }

    @Override
    protected final Expr effect(Node node) {
        return leaves.apply(node);
    }
}

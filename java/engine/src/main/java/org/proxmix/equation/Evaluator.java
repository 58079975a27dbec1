package org.proxmix.equation;

import java.util.HashMap;
import java.util.Map;
import org.proxmix.api.InputException;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.program.Expr;
import org.proxmix.program.Graph;

/** Turns expressions into graph expressions. A subclass says what the names that are not assignments mean. */
public abstract class Evaluator {
    private final Graph graph;
    private final Map<String, Node> assignments;
    private final Map<String, Expr> known = new HashMap<>();

    protected Evaluator(Graph graph, Map<String, Node> assignments) {
        this.graph = graph;
        this.assignments = assignments;
    }

    protected abstract Expr name(Node.Name name);

    protected abstract Expr level(Node.Level level);

    protected Expr kinetics(Node.Kinetics call) {
        throw new InputException(call.place(), "pk(...) cannot be used here", "Use it in the equations");
    }

    protected Expr latestDose(Node.LatestDose call) {
        throw new InputException(
                call.place(), "tad(...) and lastdose(...) cannot be used here", "Use them in the equations");
    }

    /** A residual effect, a size of the residual error, or a value from the previous record. All are 0 unless a subclass says otherwise. */
    protected Expr effect(Node node) {
        return graph.constant(0);
    }

    /** A quotient; a subclass may replace it with a product where the divisor rarely changes. */
    protected Expr divide(Expr dividend, Expr divisor, Node divisorNode) {
        return dividend.over(divisor);
    }

    public final Expr of(Node node) {
        if (node instanceof Node.Literal literal) return graph.constant(literal.value());
        if (node instanceof Node.Level level) return level(level);
        if (node instanceof Node.Kinetics call) return kinetics(call);
        if (node instanceof Node.LatestDose call) return latestDose(call);
        if (node instanceof Node.Name name) {
            Expr value = known.get(name.name());
            if (value == null) {
                Node assigned = assignments.get(name.name());
                value = assigned == null ? name(name) : of(assigned);
                known.put(name.name(), value);
            }
            return value;
        }
        return node instanceof Node.Call call ? operation(call) : effect(node);
    }

    protected Expr operation(Node.Call call) {
        Expr[] arguments = new Expr[call.arguments().size()];
        for (int i = 0; i < arguments.length; i++)
            arguments[i] = of(call.arguments().get(i));
        if (call.function() == Builtin.DIVIDE)
            return divide(arguments[0], arguments[1], call.arguments().get(1));
        return call.function().apply(arguments);
    }
}

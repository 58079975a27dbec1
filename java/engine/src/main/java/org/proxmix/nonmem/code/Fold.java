package org.proxmix.nonmem.code;

import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;

/** Builds expressions, and works out what constants decide. */
public final class Fold {
    public static final Node ZERO = new Node.Literal(0);
    public static final Node ONE = new Node.Literal(1);

    private Fold() {}

    public static boolean is(Node node, double value) {
        return node instanceof Node.Literal literal && literal.value() == value;
    }

    /** A function of plain numbers. */
    static ToDoubleFunction<double[]> scalar(Builtin function) {
        Graph graph = new Graph();
        return function.apply(Exprs.of(function.arity, graph::argument))::evaluate;
    }

    public static Node call(Builtin function, Node... arguments) {
        double[] values = new double[arguments.length];
        int known = 0;
        for (; known < arguments.length && arguments[known] instanceof Node.Literal literal; known++)
            values[known] = literal.value();
        if (known == arguments.length) return new Node.Literal(scalar(function).applyAsDouble(values));
        Node a = arguments[0];
        Node b = arguments[Math.min(1, arguments.length - 1)];
        Node simpler = switch (function) {
            case IF -> known > 0 ? arguments[is(a, 0) ? 2 : 1] : b.equals(arguments[2]) ? b : null;
            case AND -> is(a, 0) || is(b, 0) ? ZERO : null;
            case OR -> is(a, 1) || is(b, 1) ? ONE : null;
            case ADD -> is(a, 0) ? b : is(b, 0) ? a : null;
            case SUBTRACT -> is(b, 0) ? a : null;
            case MULTIPLY -> is(a, 0) || is(b, 0) ? ZERO : is(a, 1) ? b : is(b, 1) ? a : null;
            case DIVIDE -> is(a, 0) || is(b, 1) ? a : null;
            case POWER -> is(b, 0) ? ONE : is(b, 1) ? a : null;
            default -> null;
        };
        return simpler == null ? function.of(arguments) : simpler;
    }

    /** With each leaf replaced. */
    public static Node replaced(Node node, UnaryOperator<Node> leaves) {
        if (node instanceof Node.Kinetics) return node.withArguments(argument -> replaced(argument, leaves));
        if (!(node instanceof Node.Call call)) return leaves.apply(node);
        Node[] arguments = new Node[call.arguments().size()];
        for (int i = 0; i < arguments.length; i++)
            arguments[i] = replaced(call.arguments().get(i), leaves);
        return call(call.function(), arguments);
    }

    public static Node plus(Node a, Node b) {
        return call(Builtin.ADD, a, b);
    }

    public static Node minus(Node a, Node b) {
        return call(Builtin.SUBTRACT, a, b);
    }

    public static Node times(Node a, Node b) {
        return call(Builtin.MULTIPLY, a, b);
    }

    public static Node over(Node a, Node b) {
        return call(Builtin.DIVIDE, a, b);
    }

    public static Node either(Node condition, Node whereTrue, Node elsewhere) {
        return call(Builtin.IF, condition, whereTrue, elsewhere);
    }

    public static Node equalTo(Node a, double value) {
        return call(Builtin.EQUAL, a, new Node.Literal(value));
    }
}

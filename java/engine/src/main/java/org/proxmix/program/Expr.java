package org.proxmix.program;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A node of an expression graph; equal expressions are one object. An expression that mentions a {@link Variable}
 * takes that variable's value at each place where the program uses the expression, not where Java built it.
 */
public sealed class Expr permits Variable {
    /** An expression of this depth is evaluated sooner without a map of its shared nodes. */
    private static final int SHALLOW = 6;

    final Graph graph;
    final int id;
    final Op op;
    final Expr[] operands;
    /** A constant's value. */
    final double value;
    /** A leaf's argument, column, predictor, field or variable number; for a pool, also the chains. */
    final int index;

    final int chains;
    /** The variables mentioned, and those of them through which a derivative can flow. Never changed once set. */
    final BitSet reads;

    final BitSet smoothReads;
    final boolean hasPartial;
    private final int depth;

    Expr(Graph graph, int id, Op op, Expr[] operands, double value, int index, int chains) {
        this.graph = graph;
        this.id = id;
        this.op = op;
        this.operands = operands;
        this.value = value;
        this.index = index;
        this.chains = chains;
        BitSet all = new BitSet(0);
        if (op == Op.VARIABLE || op == Op.FIELD) all.set(op == Op.FIELD ? Graph.ROW : index);
        BitSet smooth = all;
        boolean partial = op == Op.PARTIAL;
        int deepest = 0;
        for (int i = 0; i < operands.length; i++) {
            all = union(all, operands[i].reads);
            if (isSmoothIn(i)) smooth = union(smooth, operands[i].smoothReads);
            partial |= operands[i].hasPartial;
            deepest = Math.max(deepest, operands[i].depth);
        }
        reads = all;
        smoothReads = smooth;
        hasPartial = partial;
        depth = deepest + 1;
    }

    private boolean isSmoothIn(int operand) {
        return switch (op) {
            case LESS, LESS_OR_EQUAL, EQUAL, FLOOR, HOLD, SELDOM -> false;
            case SELECT -> operand > 0;
            default -> true;
        };
    }

    private static BitSet union(BitSet a, BitSet b) {
        if (a.isEmpty()) return b;
        if (b.isEmpty() || a.equals(b)) return a;
        BitSet both = (BitSet) a.clone();
        both.or(b);
        return both;
    }

    public Graph graph() {
        return graph;
    }

    public int depth() {
        return depth;
    }

    public boolean dependsOnRow() {
        return reads.get(Graph.ROW);
    }

    public boolean isConstant() {
        return op == Op.CONSTANT;
    }

    public boolean is(double constant) {
        return op == Op.CONSTANT && value == constant;
    }

    /** The value of an expression of constants and arguments alone. */
    public double evaluate(double... arguments) {
        return evaluate(arguments, depth > SHALLOW ? new HashMap<>() : null);
    }

    /** The map has the values of the shared nodes so far, without which a deep graph would be walked as a tree. */
    private double evaluate(double[] arguments, @Nullable Map<Expr, Double> known) {
        if (op == Op.CONSTANT) return value;
        if (op == Op.ARGUMENT) return arguments[index];
        Double found = known == null ? null : known.get(this);
        if (found != null) return found;
        double result = op.apply(
                operands[0].evaluate(arguments, known),
                operands.length > 1 ? operands[1].evaluate(arguments, known) : 0,
                operands.length > 2 ? operands[2].evaluate(arguments, known) : 0);
        if (known != null) known.put(this, result);
        return result;
    }

    public Expr plus(Expr other) {
        return graph.make(Op.ADD, this, other);
    }

    public Expr plus(double other) {
        return plus(graph.constant(other));
    }

    public Expr minus(Expr other) {
        return graph.make(Op.SUBTRACT, this, other);
    }

    public Expr minus(double other) {
        return minus(graph.constant(other));
    }

    public Expr subtractedFrom(double other) {
        return graph.constant(other).minus(this);
    }

    public Expr times(Expr other) {
        return graph.make(Op.MULTIPLY, this, other);
    }

    public Expr times(double other) {
        return times(graph.constant(other));
    }

    public Expr over(Expr other) {
        return graph.make(Op.DIVIDE, this, other);
    }

    public Expr over(double other) {
        return over(graph.constant(other));
    }

    public Expr reciprocal() {
        return graph.constant(1).over(this);
    }

    public Expr negated() {
        return graph.make(Op.NEGATE, this);
    }

    public Expr squared() {
        return times(this);
    }

    public Expr abs() {
        return graph.make(Op.ABS, this);
    }

    public Expr min(Expr other) {
        return graph.make(Op.MIN, this, other);
    }

    public Expr min(double other) {
        return min(graph.constant(other));
    }

    public Expr max(Expr other) {
        return graph.make(Op.MAX, this, other);
    }

    public Expr max(double other) {
        return max(graph.constant(other));
    }

    public Expr floor() {
        return graph.make(Op.FLOOR, this);
    }

    public Expr sqrt() {
        return graph.make(Op.SQRT, this);
    }

    public Expr exp() {
        return graph.make(Op.EXP, this);
    }

    public Expr expm1() {
        return graph.make(Op.EXPM1, this);
    }

    public Expr log() {
        return graph.make(Op.LOG, this);
    }

    public Expr power(Expr exponent) {
        return graph.make(Op.POWER, this, exponent);
    }

    public Expr sin() {
        return graph.make(Op.SIN, this);
    }

    public Expr cos() {
        return graph.make(Op.COS, this);
    }

    public Expr erfc() {
        return graph.make(Op.ERFC, this);
    }

    public Expr below(Expr other) {
        return graph.make(Op.LESS, this, other);
    }

    public Expr below(double other) {
        return below(graph.constant(other));
    }

    public Expr above(Expr other) {
        return other.below(this);
    }

    public Expr above(double other) {
        return above(graph.constant(other));
    }

    public Expr atMost(Expr other) {
        return graph.make(Op.LESS_OR_EQUAL, this, other);
    }

    public Expr equalTo(Expr other) {
        return graph.make(Op.EQUAL, this, other);
    }

    public Expr equalTo(double other) {
        return equalTo(graph.constant(other));
    }

    public Expr isFinite() {
        return abs().below(Double.POSITIVE_INFINITY);
    }

    /** Both of two masks. */
    public Expr and(Expr other) {
        return times(other);
    }

    /** Either of two masks. */
    public Expr or(Expr other) {
        return is(0) ? other : other.is(0) ? this : max(other);
    }

    public Expr not() {
        return equalTo(0);
    }

    /** The first value where this is not 0, and the second elsewhere. The other one may be NaN. */
    public Expr select(Expr whereTrue, Expr elsewhere) {
        return graph.make(Op.SELECT, this, whereTrue, elsewhere);
    }

    public Expr select(Expr whereTrue, double elsewhere) {
        return select(whereTrue, graph.constant(elsewhere));
    }

    public Expr select(double whereTrue, Expr elsewhere) {
        return select(graph.constant(whereTrue), elsewhere);
    }

    public Expr select(double whereTrue, double elsewhere) {
        return select(graph.constant(whereTrue), elsewhere);
    }

    /** Like {@link #select}, but the first value is computed only if some slot needs it. */
    public Expr seldom(Expr whereTrue, Expr elsewhere) {
        return graph.make(Op.SELDOM, this).select(whereTrue, elsewhere);
    }

    /** The same value, treated as a constant by differentiation. */
    public Expr held() {
        return graph.make(Op.HOLD, this);
    }

    /** The same value, with the derivatives of another that equals it but for rounding. The other must be finite. */
    public Expr movingWith(Expr other) {
        return held().plus(other.minus(other.held()));
    }

    /** The derivative with respect to an independent variable, through all the loops and assignments in between. */
    public Expr partial(Variable independent) {
        if (!independent.independent) throw new IllegalArgumentException("the variable is not independent");
        return graph.make(Op.PARTIAL, this, independent);
    }

    /** The derivative of this expression as written: every other variable counts as a constant. */
    public Expr localDerivative(Variable variable) {
        return new ChainRule(variable.reads, other -> graph.constant(1)).derivative(this);
    }
}

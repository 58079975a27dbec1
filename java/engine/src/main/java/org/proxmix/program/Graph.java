package org.proxmix.program;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes expressions: it folds constants, removes identities, and shares equal nodes. */
public final class Graph {
    /** The number of the hidden variable that stands for the current row. */
    static final int ROW = 0;

    private static final Expr[] NONE = {};

    private final Map<Key, Expr> shared = new HashMap<>();
    private int nodeCount;
    private int variableCount = 1;

    // Not a record, whose hash would collide for the small numbers of neighbouring nodes.
    private static final class Key {
        private final long first;
        private final long second;

        Key(Op op, int small, long large) {
            first = (long) op.ordinal() << 32 | small;
            second = large;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Key key && key.first == first && key.second == second;
        }

        @Override
        public int hashCode() {
            return Long.hashCode((first * 0x9E3779B97F4A7C15L + second) * 0x9E3779B97F4A7C15L);
        }
    }

    public Expr constant(double value) {
        double unsigned = value + 0.0;
        return share(new Key(Op.CONSTANT, 0, Double.doubleToLongBits(unsigned)), Op.CONSTANT, NONE, unsigned, 0, 0);
    }

    public Expr argument(int index) {
        return leaf(Op.ARGUMENT, index, 0);
    }

    Expr leaf(Op op, int index, int chains) {
        return share(new Key(op, index, chains), op, NONE, 0, index, chains);
    }

    Variable variable(boolean independent) {
        return new Variable(this, nodeCount++, variableCount++, independent);
    }

    int nodeCount() {
        return nodeCount;
    }

    int variableCount() {
        return variableCount;
    }

    Expr make(Op op, Expr... operands) {
        Expr a = operands[0];
        Expr b = operands[Math.min(1, operands.length - 1)];
        Expr c = operands[operands.length - 1];
        if (a.isConstant() && b.isConstant() && c.isConstant()) return constant(op.apply(a.value, b.value, c.value));
        Expr simpler = simplify(op, a, b, c);
        if (simpler != null) return simpler;
        if ((op == Op.ADD || op == Op.MULTIPLY) && a.id > b.id) return make(op, b, a);
        return share(new Key(op, a.id, (long) b.id << 32 | c.id), op, operands, 0, 0, 0);
    }

    private Expr share(Key key, Op op, Expr[] operands, double value, int index, int chains) {
        Expr known = shared.get(key);
        if (known == null) {
            known = new Expr(this, nodeCount++, op, operands, value, index, chains);
            shared.put(key, known);
        }
        return known;
    }

    private @Nullable Expr simplify(Op op, Expr a, Expr b, Expr c) {
        return switch (op) {
            case ADD -> simplifySum(a, b);
            case SUBTRACT -> b.is(0) ? a : a.is(0) ? b.negated() : b.op == Op.NEGATE ? a.plus(b.operands[0]) : null;
            case MULTIPLY -> a.isConstant() ? scale(a.value, b) : b.isConstant() ? scale(b.value, a) : null;
            case DIVIDE -> a.is(0) || b.is(1) ? a : null;
            case NEGATE -> a.op == Op.NEGATE ? a.operands[0] : null;
            case ABS -> isNeverNegative(a, 2) ? a : null;
            case MIN -> b.is(Double.POSITIVE_INFINITY) ? a : a.is(Double.POSITIVE_INFINITY) ? b : null;
            case LOG -> a.op == Op.EXP ? a.operands[0] : null;
            case POWER -> b.isConstant() ? constantPower(a, b.value) : null;
            case SELECT -> a.isConstant() ? (a.is(0) ? c : b) : b.id == c.id ? b : null;
            case HOLD -> a.smoothReads.isEmpty() ? a : null;
            case PARTIAL -> a.smoothReads.isEmpty() ? constant(0) : null;
            default -> null;
        };
    }

    /** As far as it shows in so many levels of sums and products. */
    private static boolean isNeverNegative(Expr x, int levels) {
        return x.op == Op.EXP
                || x.op == Op.ABS
                || (levels > 0
                        && (x.op == Op.ADD || x.op == Op.MULTIPLY)
                        && isNeverNegative(x.operands[0], levels - 1)
                        && isNeverNegative(x.operands[1], levels - 1));
    }

    private static @Nullable Expr simplifySum(Expr a, Expr b) {
        if (a.is(0)) return b;
        if (b.is(0)) return a;
        if (b.op == Op.NEGATE) return a.minus(b.operands[0]);
        return a.op == Op.NEGATE ? b.minus(a.operands[0]) : null;
    }

    private @Nullable Expr scale(double factor, Expr x) {
        return factor == 0 ? constant(0) : factor == 1 ? x : factor == -1 ? x.negated() : null;
    }

    private @Nullable Expr constantPower(Expr base, double exponent) {
        if (exponent == 0.5) return base.sqrt();
        if (exponent != Math.rint(exponent) || Math.abs(exponent) > 8) return null;
        Expr product = constant(1);
        for (int i = 0; i < Math.abs(exponent); i++) product = product.times(base);
        return exponent < 0 ? product.reciprocal() : product;
    }
}

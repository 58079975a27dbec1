package org.proxmix.program;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** Differentiates expressions in one direction, given the derivative of each variable. */
final class ChainRule {
    private final BitSet active;
    private final Function<Variable, Expr> ofVariable;
    private final Map<Expr, Expr> known = new HashMap<>();

    /** Only the active variables have a derivative other than zero. */
    ChainRule(BitSet active, Function<Variable, Expr> ofVariable) {
        this.active = active;
        this.ofVariable = ofVariable;
    }

    Expr derivative(Expr y) {
        if (!y.smoothReads.intersects(active)) return y.graph.constant(0);
        Expr result = known.get(y);
        if (result == null) {
            result = y instanceof Variable variable ? ofVariable.apply(variable) : ofOperation(y);
            known.put(y, result);
        }
        return result;
    }

    private Expr ofOperation(Expr y) {
        Expr a = y.operands[0];
        Expr b = y.operands[Math.min(1, y.operands.length - 1)];
        if (y.op == Op.SELECT) return a.select(derivative(b), derivative(y.operands[2]));
        Expr da = derivative(a);
        Expr db = derivative(b);
        return switch (y.op) {
            case ADD -> da.plus(db);
            case SUBTRACT -> da.minus(db);
            case MULTIPLY -> a.id == b.id ? a.times(2).times(da) : da.times(b).plus(a.times(db));
            case DIVIDE -> da.minus(y.times(db)).times(b.reciprocal());
            case NEGATE -> da.negated();
            case ABS -> a.below(0).select(-1, 1).times(da);
            case MIN -> a.atMost(b).select(da, db);
            case MAX -> b.atMost(a).select(da, db);
            case SQRT -> y.equalTo(0).select(0, y.times(2).reciprocal()).times(da);
            case EXP -> y.times(da);
            case EXPM1 -> y.plus(1).times(da);
            case LOG -> da.times(a.reciprocal());
            case POWER -> ofPower(y, a, b, da, db);
            case SIN -> a.cos().times(da);
            case COS -> a.sin().times(da).negated();
            case ERFC ->
                a.squared().negated().exp().times(-2 / Math.sqrt(Math.PI)).times(da);
            default -> throw new IllegalStateException(y.op + " has no derivative");
        };
    }

    // A base of zero, such as t^b at t = 0, must not turn a finite value's derivative into NaN.
    private static Expr ofPower(Expr y, Expr base, Expr exponent, Expr dBase, Expr dExponent) {
        return base.equalTo(0)
                .select(
                        exponent.equalTo(1).select(dBase, 0),
                        y.times(dExponent
                                .times(base.log())
                                .plus(exponent.times(dBase).over(base))));
    }
}

package org.proxmix.program;

import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What can be told of an expression from its form alone. */
public final class Shapes {
    private Shapes() {}

    public static boolean reads(Expr expr, Variable variable) {
        return expr.reads.get(variable.index);
    }

    /** Whether it is a sum of multiples of some variables, and of a part that reads none of them. */
    public static boolean isAffine(Expr expr, Variable[] variables) {
        BitSet unknowns = new BitSet();
        for (Variable variable : variables) unknowns.set(variable.index);
        return isAffine(expr, unknowns, new HashSet<>());
    }

    private static boolean isAffine(Expr expr, BitSet unknowns, Set<Expr> known) {
        if (expr.op == Op.VARIABLE || !expr.reads.intersects(unknowns) || !known.add(expr)) return true;
        Expr[] in = expr.operands;
        boolean linear = switch (expr.op) {
            case ADD, SUBTRACT, NEGATE -> true;
            case MULTIPLY -> !in[0].reads.intersects(unknowns) || !in[1].reads.intersects(unknowns);
            case DIVIDE -> !in[1].reads.intersects(unknowns);
            case SELECT -> !in[0].reads.intersects(unknowns);
            default -> false;
        };
        for (Expr operand : in) linear = linear && isAffine(operand, unknowns, known);
        return linear;
    }

    /** Whether it is at least 0 wherever it is a number. */
    public static boolean isNeverNegative(Expr expr) {
        return sign(expr, new HashMap<>()) > 0;
    }

    /** 1 for never negative, -1 for never positive, and 0 if it may be either. */
    private static int sign(Expr expr, Map<Expr, Integer> known) {
        Integer found = known.get(expr);
        if (found != null) return found;
        Expr[] in = expr.operands;
        int sign = switch (expr.op) {
            case CONSTANT -> expr.value >= 0 ? 1 : -1;
            case EXP, ABS, SQRT, ERFC, LESS, LESS_OR_EQUAL, EQUAL -> 1;
            case POWER -> Math.max(0, sign(in[0], known));
            case NEGATE -> -sign(in[0], known);
            case MULTIPLY, DIVIDE -> in[0].id == in[1].id ? 1 : sign(in[0], known) * sign(in[1], known);
            case ADD, MIN, MAX -> (sign(in[0], known) + sign(in[1], known)) / 2;
            case SUBTRACT -> (sign(in[0], known) - sign(in[1], known)) / 2;
            case SELECT -> (sign(in[1], known) + sign(in[2], known)) / 2;
            default -> 0;
        };
        known.put(expr, sign);
        return sign;
    }
}

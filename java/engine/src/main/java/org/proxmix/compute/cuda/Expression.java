package org.proxmix.compute.cuda;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.proxmix.program.Op;

/**
 * An expression of C++.
 *
 * @param precedence how tightly its outermost operator binds
 * @param isBool whether its type is bool, and not double
 * @param reads the values that it names
 */
record Expression(String text, int precedence, boolean isBool, Set<Integer> reads) {
    private static final int CHOICE = 0;
    private static final int EITHER = 1;
    private static final int BOTH = 2;
    private static final int COMPARISON = 3;
    private static final int SUM = 4;
    private static final int PRODUCT = 5;
    private static final int UNARY = 6;
    static final int ATOM = 7;

    static Expression of(String text) {
        return new Expression(text, ATOM, false, Set.of());
    }

    static Expression of(double value) {
        if (Double.isNaN(value)) return of("NAN");
        String size = Double.isInfinite(value) ? "HUGE_VAL" : Double.toString(Math.abs(value));
        return value < 0 ? new Expression("-" + size, UNARY, false, Set.of()) : of(size);
    }

    /** Of an arithmetic operation, as {@code PROXMIX_ARITHMETIC} defines it. The flag says whether its result is 0 or 1 alone. */
    static Expression of(Op op, List<Expression> in, boolean isMask) {
        Expression a = in.get(0);
        Expression b = in.get(Math.min(1, in.size() - 1));
        Expression c = in.get(in.size() - 1);
        return switch (op) {
            case MOVE -> a;
            case ADD -> a.number().join(" + ", SUM, b.number());
            case SUBTRACT -> a.number().join(" - ", SUM, b.number());
            case MULTIPLY -> isMask ? a.test().join(" && ", BOTH, b.test()) : a.times(b);
            case DIVIDE -> a.number().join(" / ", PRODUCT, b.number());
            case NEGATE -> new Expression("-" + a.number().within(ATOM), UNARY, false, a.reads);
            case MULTIPLY_ADD -> a.times(b).join(" + ", SUM, c.number());
            case MULTIPLY_SUBTRACT -> a.times(b).join(" - ", SUM, c.number());
            case NEGATED_MULTIPLY_ADD -> c.number().join(" - ", SUM, a.times(b));
            case MAX -> isMask ? a.test().join(" || ", EITHER, b.test()) : call("maximum", in);
            case EXP_OF_PRODUCT -> call("exponential", List.of(a.times(b)));
            case LESS -> a.number().join(" < ", COMPARISON, b.number());
            case LESS_OR_EQUAL -> a.number().join(" <= ", COMPARISON, b.number());
            case EQUAL ->
                a.isBool && b.text.equals("0.0")
                        ? new Expression("!" + a.within(ATOM), UNARY, true, a.reads)
                        : a.number().join(" == ", COMPARISON, b.number());
            case SELECT -> a.test().choose(isMask ? b.test() : b.number(), isMask ? c.test() : c.number());
            default -> call(function(op), in);
        };
    }

    private static String function(Op op) {
        return switch (op) {
            case ABS -> "absolute";
            case MIN -> "minimum";
            case EXP -> "exponential";
            case EXPM1 -> "exponentialMinusOne";
            case LOG -> "logarithm";
            case FLOOR, SQRT, POWER, SIN, COS, ERFC -> op.name().toLowerCase(Locale.ROOT);
            default -> throw new IllegalArgumentException(op + " is no arithmetic");
        };
    }

    private static Set<Integer> reads(List<Expression> terms) {
        return terms.stream().flatMap(term -> term.reads.stream()).collect(Collectors.toSet());
    }

    private static Expression call(String name, List<Expression> in) {
        return new Expression(
                in.stream().map(term -> term.number().text).collect(Collectors.joining(", ", name + "(", ")")),
                ATOM,
                false,
                reads(in));
    }

    private String within(int least) {
        return precedence >= least ? text : "(" + text + ")";
    }

    private Expression join(String operator, int own, Expression right) {
        int least = own == EITHER ? COMPARISON : own;
        return new Expression(
                within(least) + operator + right.within(least + (own > BOTH ? 1 : 0)),
                own,
                own <= COMPARISON,
                reads(List.of(this, right)));
    }

    private Expression times(Expression other) {
        return number().join(" * ", PRODUCT, other.number());
    }

    private Expression choose(Expression whereTrue, Expression elsewhere) {
        return new Expression(
                within(EITHER) + " ? " + whereTrue.within(EITHER) + " : " + elsewhere.text,
                CHOICE,
                whereTrue.isBool,
                reads(List.of(this, whereTrue, elsewhere)));
    }

    /** As a double. */
    Expression number() {
        return isBool ? new Expression("double(" + text + ")", ATOM, false, reads) : this;
    }

    /** Whether it is not 0. */
    Expression test() {
        if (isBool) return this;
        return text.equals("0.0") || text.equals("1.0")
                ? new Expression(String.valueOf(text.equals("1.0")), ATOM, true, reads)
                : join(" != ", COMPARISON, of(0));
    }
}

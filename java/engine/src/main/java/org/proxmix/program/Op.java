package org.proxmix.program;

import org.apache.commons.math3.special.Erf;

/**
 * The operations of a register program, in the order of {@code instruction.h}. An instruction is eight integers: the
 * operation, the destination d, and operands a, b, c, e, f, g. Masks hold 0 or 1.
 */
public enum Op {
    END(0),
    MOVE(1),
    ADD(2),
    SUBTRACT(2),
    MULTIPLY(2),
    DIVIDE(2),
    NEGATE(1),
    /** a b + c. */
    MULTIPLY_ADD(3),
    /** a b - c. */
    MULTIPLY_SUBTRACT(3),
    /** c - a b. */
    NEGATED_MULTIPLY_ADD(3),
    ABS(1),
    MIN(2),
    MAX(2),
    FLOOR(1),
    SQRT(1),
    EXP(1),
    EXP_OF_PRODUCT(2),
    EXPM1(1),
    LOG(1),
    POWER(2),
    SIN(1),
    COS(1),
    ERFC(1),
    LESS(2),
    LESS_OR_EQUAL(2),
    EQUAL(2),
    /** b where a is not 0, and c elsewhere. */
    SELECT(3),
    /** The program's constant number a. */
    CONSTANT(0),
    /** The launch's argument number a. */
    ARGUMENT(0),
    /** The slot's own number. */
    SLOT(0),
    /** The slot's entry in column a. */
    LOAD(0),
    /** The sum of column a over the b chains of the slot's subject. */
    POOL(0),
    /** Linear predictor a: the slot's terms times the launch's coefficients. */
    COMBINE(0),
    /** Field a of the current row. */
    FIELD(0),
    /** Writes a to column b. */
    STORE(1),
    /** Adds a over the slots, as summand c of order b. */
    SUM(1),
    /** Writes a to channel b of the current row. */
    EMIT(1),
    /** Fills d, a, b and c with draw e of subject f and chain g. */
    UNIFORMS(3),
    NORMALS(3),
    /** Jumps to b when mask a is 0 in every lane. */
    SKIP_IF_NONE(1),
    /** Jumps to b when mask a is 1 in some lane. */
    REPEAT_IF_ANY(1),
    /** Starts the rows, or jumps to b when there are none. */
    FIRST_ROW(0),
    /** Moves to the next row and jumps to b, unless this was the last. */
    NEXT_ROW(0),

    // The rest exist only in the graph.
    VARIABLE(0),
    /** The value a, with a derivative of zero. */
    HOLD(1),
    /** The mask a, marked as seldom 1. */
    SELDOM(1),
    /** The derivative of a with respect to the independent variable b. */
    PARTIAL(2);

    /** The number of registers that the operation reads. */
    final int arity;

    Op(int arity) {
        this.arity = arity;
    }

    /** The value of an arithmetic operation on scalars. */
    public double apply(double a, double b, double c) {
        return switch (this) {
            case MOVE, HOLD, SELDOM -> a;
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case NEGATE -> -a;
            case ABS -> Math.abs(a);
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case FLOOR -> Math.floor(a);
            case SQRT -> Math.sqrt(a);
            case EXP -> Math.exp(a);
            case EXPM1 -> Math.expm1(a);
            case LOG -> Math.log(a);
            case POWER -> Math.pow(a, b);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            case ERFC -> Double.isNaN(a) ? a : Erf.erfc(a);
            case LESS -> a < b ? 1 : 0;
            case LESS_OR_EQUAL -> a <= b ? 1 : 0;
            case EQUAL -> a == b ? 1 : 0;
            case SELECT -> a != 0 ? b : c;
            default -> throw new IllegalStateException(this + " has no scalar value");
        };
    }
}

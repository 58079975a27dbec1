package org.proxmix.compute.jvm;

import org.proxmix.program.Op;

/**
 * The operations that compiled stretches call. A real call would spill every register, and the JVM's quick compiler inlines only
 * methods of up to 35 bytes and a shallow stack, so the exponential comes in pieces. It is exp(x) = 2^(n / size) exp(r) (Tang 1989).
 */
final class LaneMath {
    /** The arguments at which the scale becomes 0 and infinite. As in the other kernels, subnormal results count for nothing. */
    private static final double LEAST = -709.0895657128241;

    private static final double MOST = 709.782712893384;

    private static final int TABLE_BITS = 11;
    private static final int TABLE_SIZE = 1 << TABLE_BITS;

    /** ln(2) over the table's size, in two parts, of which the first has exact products. */
    private static final double STEP_HIGH = 0.6931471803691238 / TABLE_SIZE;

    private static final double STEP_LOW = 1.9082149292705877e-10 / TABLE_SIZE;

    /** Adding it leaves the nearest integer in the low bits. */
    private static final double ROUNDER = 0x1.8p52;

    /** The bits of 2^(j / size). */
    private static final long[] POWERS = new long[TABLE_SIZE];

    static {
        for (int j = 0; j < TABLE_SIZE; j++)
            POWERS[j] = Double.doubleToRawLongBits(Math.pow(2, (double) j / TABLE_SIZE));
    }

    private LaneMath() {}

    static double inRange(double x) {
        return x < LEAST ? LEAST : x > MOST ? MOST : x;
    }

    /** It holds n. */
    static double shifted(double x) {
        return x * (1 / (STEP_HIGH + STEP_LOW)) + ROUNDER;
    }

    static double whole(double shifted) {
        return shifted - ROUNDER;
    }

    static double remainder(double x, double n) {
        return n * -STEP_HIGH + x - n * STEP_LOW;
    }

    static double scale(double shifted) {
        long bits = Double.doubleToRawLongBits(shifted);
        return Double.longBitsToDouble(POWERS[(int) bits & (TABLE_SIZE - 1)] + ((bits >> TABLE_BITS) << 52));
    }

    /** exp(r). */
    static double series(double r) {
        return ((r * (1.0 / 6) + 0.5) * r + 1) * r + 1;
    }

    static double min(double a, double b) {
        return a < b ? a : a >= b ? b : Double.NaN;
    }

    static double max(double a, double b) {
        return a > b ? a : a <= b ? b : Double.NaN;
    }

    static double floor(double x) {
        return Math.abs(x) < 0x1p52 ? notAbove((double) (long) x, x) : x;
    }

    private static double notAbove(double whole, double x) {
        return whole > x ? whole - 1 : whole;
    }

    static double erfc(double x) {
        return Op.ERFC.apply(x, 0, 0);
    }

    static double less(double a, double b) {
        return a < b ? 1 : 0;
    }

    static double lessOrEqual(double a, double b) {
        return a <= b ? 1 : 0;
    }

    static double equal(double a, double b) {
        return a == b ? 1 : 0;
    }

    static double select(double mask, double whereTrue, double elsewhere) {
        return mask != 0 ? whereTrue : elsewhere;
    }
}

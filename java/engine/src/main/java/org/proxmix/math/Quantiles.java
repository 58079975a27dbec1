package org.proxmix.math;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;

/** Sample quantiles at the places (n + 1) p, so that a further draw falls below one with chance p. */
public final class Quantiles {
    /** As a share of the median. */
    private static final double NEAR = 0.1;

    private Quantiles() {}

    /** A sorted copy, without NaN. */
    public static double[] sorted(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        int count = sorted.length;
        while (count > 0 && Double.isNaN(sorted[count - 1])) count--;
        return count == sorted.length ? sorted : Arrays.copyOf(sorted, count);
    }

    /** NaN if there are no values. */
    public static double of(double[] sorted, double share) {
        return of(sorted, sorted.length, share);
    }

    static double of(double[] sorted, int count, double share) {
        if (count == 0) return Double.NaN;
        double place = place(count, share);
        int below = (int) place;
        return place == below ? sorted[below] : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
    }

    /** A round number near the median: with one significant digit if that is near, and otherwise with two. */
    public static double roundMedian(double[] values) {
        double median = of(sorted(values), 0.5);
        double coarse = new BigDecimal(median, new MathContext(1)).doubleValue();
        return Math.abs(coarse - median) <= NEAR * Math.abs(median)
                ? coarse
                : new BigDecimal(median, new MathContext(2)).doubleValue();
    }

    static double place(int count, double share) {
        return Math.max(0, Math.min(count - 1, (count + 1) * share - 1));
    }
}

package org.proxmix.math;

import java.util.Arrays;

/** Finds {@link Quantiles} of many samples of one size, and sorts only the stretches that it needs. */
public final class QuantileFinder {
    private final double[] ordered;
    private final int[] ends;

    public QuantileFinder(int size) {
        ordered = new double[size];
        ends = new int[size + 1];
    }

    /** NaN is left out. */
    public double[] of(double[] values, double[] shares) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (double value : values) {
            if (value < least) least = value;
            if (value > most) most = value;
        }
        // A counting sort into even stretches of the range.
        double scale = most - least > Matrices.TINY ? (values.length - 1) / (most - least) : 0;
        Arrays.fill(ends, 0);
        for (double value : values) {
            if (!Double.isNaN(value)) ends[(int) ((value - least) * scale) + 1]++;
        }
        for (int stretch = 1; stretch < ends.length; stretch++) ends[stretch] += ends[stretch - 1];
        int count = ends[values.length];
        for (double value : values) {
            if (!Double.isNaN(value)) ordered[ends[(int) ((value - least) * scale)]++] = value;
        }
        double[] quantiles = new double[shares.length];
        for (int q = 0; q < shares.length; q++) {
            int below = (int) Quantiles.place(count, shares[q]);
            for (int rank = below; rank < Math.min(below + 2, count); rank++) {
                int stretch = (int) ((ordered[rank] - least) * scale);
                Arrays.sort(ordered, stretch == 0 ? 0 : ends[stretch - 1], ends[stretch]);
            }
            quantiles[q] = Quantiles.of(ordered, count, shares[q]);
        }
        return quantiles;
    }
}

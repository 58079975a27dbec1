package org.proxmix.family.network;

import org.proxmix.math.Matrices;

/**
 * The likelihood of one exponential tilt of a distribution that is given by weighted values of a statistic r:
 * t mean(r in the data) - log E exp(t r), for each sample.
 */
record Tilt(double[] values, double[] weights, double observed) {
    private static final int MOST_STEPS = 40;
    private static final double LONGEST_STEP = 2;
    private static final double NEGLIGIBLE_GAIN = 1e-8;

    /** The log of the sum of the tilted weights, and the mean and the variance under them. */
    private double[] moments(double t) {
        double top = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < values.length; i++) top = weights[i] > 0 ? Math.max(top, t * values[i]) : top;
        double total = 0;
        double first = 0;
        double second = 0;
        for (int i = 0; i < values.length; i++) {
            double weight = weights[i] > 0 ? weights[i] * Math.exp(t * values[i] - top) : 0;
            total += weight;
            first += weight * values[i];
            second += weight * values[i] * values[i];
        }
        double mean = first / total;
        return new double[] {top + Math.log(total), mean, second / total - mean * mean};
    }

    /** The weights add to 1, so it is 0 at 0. */
    double at(double t) {
        return t * observed - moments(t)[0];
    }

    /** The maximum, by Newton steps that are halved when they fail; negated if it lies below 0. */
    double signedGain() {
        double best = 0;
        double from = 0;
        double step = 0;
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double[] moments = moments(from + step);
            double value = (from + step) * observed - moments[0];
            if (steps > 0 && !(value > best)) {
                step /= 2;
                continue;
            }
            best = Math.max(0, value);
            from += step;
            double slope = observed - moments[1];
            step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, slope / Math.max(moments[2], Matrices.TINY)));
            if (slope * step < NEGLIGIBLE_GAIN) break;
        }
        return Math.copySign(best, from);
    }
}

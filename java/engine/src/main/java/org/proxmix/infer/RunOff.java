package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Transform;
import org.proxmix.parameter.Theta;

/**
 * Estimates that have no finite best value. The likelihood is flat there, as it is on a ridge of equal maxima, but it falls on the way
 * back to the start.
 *
 * @param direction by entry of theta, on its unconstrained scale; 0 for an entry that takes no part
 */
record RunOff(double[] direction) {
    /** An entry that has run off has come at least so far, on its unconstrained scale. */
    private static final double LEAST_WAY = 1;

    /** Its standard error is at least so many times that way. */
    private static final double LOOSE = 3;

    /** A factor of 100 on a log scale. */
    private static final double LONG_WAY = 4.6;

    /** The share of its way that an entry is taken further. */
    private static final double FURTHER = 0.25;

    /** The log-likelihood loses less than this further out, and more than the next at the start. */
    private static final double LEVEL = 0.01;

    private static final double LOWER = 0.5;

    /** Of the entries, so many are also tried alone. */
    private static final int MOST_ALONE = 4;

    /**
     * Null unless some entries have run off.
     *
     * @param start the initial values, by entry
     * @param errors see {@link Uncertainty#errors}
     * @param likelihood the log-likelihood, with common random numbers
     */
    static @Nullable RunOff find(Theta theta, double[] start, double[] errors, ToDoubleFunction<Theta> likelihood) {
        double[] way = Matrices.plus(theta.values(), -1, start);
        int[] far = Arrays.stream(theta.free())
                .filter(i -> Math.abs(way[i]) > LEAST_WAY && errors[i] > LOOSE * Math.abs(way[i]))
                .toArray();
        if (far.length == 0) return null;
        List<double[]> directions = new ArrayList<>(List.of(along(theta, far, i -> way[i])));
        if (far.length > 1) {
            // Two parameters that keep their ratio, as Emax and EC50 do where the data show a straight line.
            double shortest =
                    Arrays.stream(far).mapToDouble(i -> Math.abs(way[i])).min().orElseThrow();
            directions.add(along(theta, far, i -> Math.copySign(shortest, way[i])));
            Arrays.stream(far)
                    .limit(MOST_ALONE)
                    .forEach(own -> directions.add(along(theta, new int[] {own}, i -> way[i])));
        }
        double top = likelihood.applyAsDouble(theta);
        for (double[] direction : directions) {
            Theta further = theta.withinBounds(Matrices.plus(theta.values(), FURTHER, direction));
            Theta back = theta.with(Matrices.plus(theta.values(), -1, direction));
            if (likelihood.applyAsDouble(further) > top - LEVEL && likelihood.applyAsDouble(back) < top - LOWER)
                return new RunOff(direction);
        }
        return null;
    }

    /** The entries on a log scale that have grown a hundredfold; null if there are none. */
    static @Nullable RunOff suspect(Theta theta, double[] start) {
        double[] way = Matrices.plus(theta.values(), -1, start);
        int[] far = Arrays.stream(theta.free())
                .filter(i -> theta.scale(i) == Transform.LOGNORMAL && way[i] > LONG_WAY)
                .toArray();
        return far.length == 0 ? null : new RunOff(along(theta, far, i -> way[i]));
    }

    private static double[] along(Theta theta, int[] entries, IntToDoubleFunction step) {
        double[] direction = new double[theta.size()];
        for (int i : entries) direction[i] = step.applyAsDouble(i);
        return direction;
    }

    /** As in "ka toward infinity, b toward 0". */
    String describe(Theta theta) {
        List<String> parts = new ArrayList<>();
        for (int i = 0; i < direction.length; i++) {
            if (direction[i] == 0) continue;
            double end = theta.scale(i)
                    .toNatural(
                            direction[i] > 0
                                    ? theta.bounds(i).upper()
                                    : theta.bounds(i).lower());
            parts.add(Words.printable(theta.name(i)) + " toward "
                    + (Double.isFinite(end)
                            ? Words.number(Words.rounded(end, 4))
                            : end > 0 ? "infinity" : "minus infinity"));
        }
        return String.join(" and ", parts);
    }
}

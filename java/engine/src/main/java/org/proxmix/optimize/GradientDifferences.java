package org.proxmix.optimize;

import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;

/**
 * The information of an objective from differences of its gradient. They follow directions that a rough information L L' makes
 * independent, the columns of L^-T, so that noise does not swamp a ridge.
 */
final class GradientDifferences {
    /** Lengths in standard errors: of forward differences, and of the central ones that replace them where they are noisy. */
    private static final double SHORT = 5e-3;

    private static final double LONG = 0.1;

    /** With jumps on both sides, a difference is cut to this share. */
    private static final double NEARER = 0.05;

    /** A standard error counts as at most this share of an entry's {@link QuasiNewton#unit}. */
    private static final double WIDEST_ERROR = 0.5;

    /** Differences are noisy if the matrix departs from symmetry by this share of its diagonal. */
    private static final double ASYMMETRY = 0.03;

    /** The log-likelihood has jumped if it differs by this from what its gradients give. */
    private static final double JUMP = 0.02;

    private final Objective objective;
    private final Evaluation at;
    private final int[] free;
    private final Cholesky factor;
    private final double[][] directions;

    GradientDifferences(Objective objective, Evaluation at, double[][] roughInformation) {
        this.objective = objective;
        this.at = at;
        free = at.theta().free();
        double[][] rough = Matrices.select(roughInformation, free);
        factor = Cholesky.damped(rough, Matrices.diagonal(rough), 0);
        double[][] whitened = Matrices.identity(free.length);
        for (int k = 0; k < free.length; k++) whitened[k] = factor.whiten(whitened[k]);
        directions = Matrices.transposed(whitened);
    }

    /** By entry of theta. */
    double[][] information() {
        double[][] found = differences(SHORT, false);
        if (!(asymmetry(found) <= ASYMMETRY)) {
            double[][] wide = differences(LONG, true);
            if (!(asymmetry(found) < asymmetry(wide)) && !Double.isNaN(asymmetry(wide))) found = wide;
        }
        double[][] lower = new double[free.length][free.length];
        for (int k = 0; k < free.length; k++) {
            for (int l = 0; l <= k; l++) {
                lower[k][l] = factor.lower(k, l);
                found[k][l] = (found[k][l] + found[l][k]) / 2;
                found[l][k] = found[k][l];
            }
        }
        double[][] block = Matrices.congruent(lower, found);
        double[][] information = new double[at.theta().size()][at.theta().size()];
        for (int k = 0; k < free.length; k++) {
            for (int l = 0; l < free.length; l++) information[free[k]][free[l]] = block[k][l];
        }
        return information;
    }

    private static double asymmetry(double[][] found) {
        double most = 0;
        for (int k = 0; k < found.length; k++) {
            for (int l = 0; l <= k; l++) {
                double scale = Math.sqrt(
                        Math.max(ASYMMETRY, Math.abs(found[k][k])) * Math.max(ASYMMETRY, Math.abs(found[l][l])));
                most = Math.max(most, Math.abs(found[k][l] - found[l][k]) / scale);
            }
        }
        return most;
    }

    private double[][] differences(double length, boolean central) {
        double[][] found = new double[free.length][];
        for (int k = 0; k < free.length; k++) {
            double error = 1;
            for (int l = 0; l < free.length; l++)
                error = Math.min(
                        error, WIDEST_ERROR * QuasiNewton.unit(at.theta(), free[l]) / Math.abs(directions[k][l]));
            double[] fall = slope(directions[k], length * error, central);
            if (!Matrices.allFinite(fall)) fall = slope(directions[k], length * error * NEARER, false);
            found[k] = Matrices.times(directions, fall);
        }
        return found;
    }

    /** Where one side has no value, as beyond a bound, the other serves. */
    private double[] slope(double[] direction, double length, boolean central) {
        double[] fall = fall(direction, length);
        if (!central && Matrices.allFinite(fall)) return fall;
        double[] other = fall(direction, -length);
        return !Matrices.allFinite(fall)
                ? other
                : !Matrices.allFinite(other) ? fall : Matrices.plus(fall, 0.5, Matrices.plus(other, -1, fall));
    }

    /** How fast the gradient falls over a step in a direction; NaN where the objective has no value, or jumps. */
    private double[] fall(double[] direction, double length) {
        double[] values = at.theta().values().clone();
        for (int k = 0; k < free.length; k++) values[free[k]] += length * direction[k];
        Evaluation there = objective.at(at.theta().with(values));
        double expected = length
                * Matrices.dot(direction, Matrices.select(Matrices.plus(at.gradient(), 1, there.gradient()), free))
                / 2;
        boolean smooth = there.isFinite() && Math.abs(there.logLikelihood() - at.logLikelihood() - expected) < JUMP;
        return Matrices.plus(
                new double[free.length],
                smooth ? 1 / length : Double.NaN,
                Matrices.select(Matrices.plus(at.gradient(), -1, there.gradient()), free));
    }
}

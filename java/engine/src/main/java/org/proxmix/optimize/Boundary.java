package org.proxmix.optimize;

import org.proxmix.model.Start;
import org.proxmix.model.Transform;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * How near zero a variance, and how near one a correlation, may go. As the share of a variance that the data explain
 * falls, Louis' formula becomes a difference of nearly equal terms and drowns in Monte Carlo error, while the likelihood
 * hardly changes any more. So omega stops where that share is a small multiple of 1 / sqrt(subjects).
 */
public enum Boundary {
    /** For rough integrals; the rest of the way to zero gains about 0.4 in -2 log-likelihood. */
    WIDE(0.3),
    /** For precise ones; it gains about 0.05. */
    NARROW(0.04),
    /** For an objective without noise; it gains about 0.001. */
    TIGHT(0.001);

    /** The atanh of a correlation of 0.998. */
    private static final double LARGEST_ANGLE = 3.5;
    /** That of 0.9999. */
    private static final double LARGEST_TIGHT_ANGLE = 5;

    /** A correlation may always reach 0.9, whose atanh this is. */
    private static final double LEAST_ANGLE = 1.5;

    /** A coefficient this near its bound, relative to its size, is at it. */
    private static final double ROUNDING = 1e-12;

    /** The boundary moves with the estimates, so an entry this near counts as on it. */
    private static final double AT = 0.05;

    /** An entry is moved back only from this far outside, since that takes a new evaluation. */
    private static final double BEYOND = 0.2;

    /** The boundary of a normal parameter's log omega is at most this far above its start; of others, at most the next. */
    private static final double MOST_ABOVE_START = 3;

    /** An omega of 0.37. */
    private static final double HIGHEST = -1;

    private final double multiple;

    Boundary(double multiple) {
        this.multiple = multiple;
    }

    /** The least value of an entry of theta. */
    double lower(Evaluation evaluation, int index) {
        Theta theta = evaluation.theta();
        if (theta.is(index, VarianceStructure.Kind.CORRELATION)) return -upper(evaluation, index);
        if (!theta.is(index, VarianceStructure.Kind.OMEGA) || theta.isFixed(index)) return Double.NEGATIVE_INFINITY;
        int latent = theta.structure().component(index).first();
        double least = Math.log(leastVariance(evaluation, latent)) / 2;
        if (!Double.isFinite(least)) return Double.NEGATIVE_INFINITY;
        // Where the data say next to nothing about a parameter, its omega is unidentified rather than zero.
        boolean ownScale = theta.structure()
                        .parameters()
                        .get(theta.structure().parameterOf(latent))
                        .transform()
                == Transform.NORMAL;
        return Math.min(least, ownScale ? theta.structure().component(index).start() + MOST_ABOVE_START : HIGHEST);
    }

    /** The greatest value of an entry. A correlation leaves each variable the least variance, given the other. */
    double upper(Evaluation evaluation, int index) {
        Theta theta = evaluation.theta();
        if (!theta.is(index, VarianceStructure.Kind.CORRELATION) || theta.isFixed(index))
            return Double.POSITIVE_INFINITY;
        VarianceStructure.VarianceComponent pair = theta.structure().component(index);
        double left = Math.min(
                leastVariance(evaluation, pair.first()) / Math.pow(theta.omega(pair.first()), 2),
                leastVariance(evaluation, pair.second()) / Math.pow(theta.omega(pair.second()), 2));
        double largest = this == TIGHT ? LARGEST_TIGHT_ANGLE : LARGEST_ANGLE;
        return left > 0 ? Math.max(LEAST_ANGLE, Math.min(largest, Math.log(4 / left) / 2)) : largest;
    }

    private double leastVariance(Evaluation evaluation, int latent) {
        return multiple / Math.sqrt(evaluation.theta().subjects()) / evaluation.latentInformation()[latent];
    }

    /** Whether an entry is at its boundary, with the gradient pushing outward. */
    public boolean holds(Evaluation evaluation, int index) {
        Theta theta = evaluation.theta();
        double value = theta.values()[index];
        Start range = theta.bounds(index);
        if (range.isBounded()) {
            return !range.fixed()
                    && (evaluation.gradient()[index] < 0 ? value - range.lower() : range.upper() - value)
                            <= ROUNDING * (1 + Math.abs(value));
        }
        return evaluation.gradient()[index] < 0
                ? value < lower(evaluation, index) + AT
                : value > upper(evaluation, index) - AT;
    }

    /** The evaluation's theta, moved inside the boundary. */
    Theta clamp(Evaluation evaluation) {
        double[] values = evaluation.theta().values().clone();
        for (int g : evaluation.theta().variances()) {
            if (values[g] < lower(evaluation, g) - BEYOND) values[g] = lower(evaluation, g);
            if (values[g] > upper(evaluation, g) + BEYOND) values[g] = upper(evaluation, g);
        }
        return evaluation.theta().with(values);
    }
}

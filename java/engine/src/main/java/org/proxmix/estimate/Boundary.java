package org.proxmix.estimate;

import org.proxmix.kernel.Integral;
import org.proxmix.model.Structure;
import org.proxmix.model.Theta;

/** Recognizes variances that have reached zero, and correlations that have reached one, for all practical purposes. */
public final class Boundary {
    /** The atanh of a correlation of 0.998. */
    private static final double LARGEST_ANGLE = 3.5;

    private Boundary() {}

    /**
     * How far a latent variable is above the boundary, which is at 1. There the data explain so small a share of its
     * variance that the rest of the way to zero gains under about 0.05 in log-likelihood, and Louis' formula, a
     * difference of two nearly equal terms, begins to drown in Monte Carlo error.
     */
    static double clearance(Integral integral, int latent) {
        Theta theta = integral.theta();
        int parameter = theta.structure().parameterOf(latent);
        int typical = theta.typical(parameter);
        return integral.informed()[parameter] * Math.sqrt(theta.gram(typical, typical)) / 0.05;
    }

    /** Whether an entry of theta is at its boundary, with the gradient pushing outward. */
    public static boolean holds(Integral integral, int index) {
        Theta theta = integral.theta();
        if (theta.isFixed(index)) return false;
        double slope = integral.gradient()[index];
        if (theta.is(index, Structure.Kind.OMEGA))
            return slope < 0
                    && clearance(integral, theta.structure().global(index).first()) < 1;
        if (!theta.is(index, Structure.Kind.CORRELATION)) return false;
        Structure.Global pair = theta.structure().global(index);
        double angle = theta.values()[index];
        boolean extreme = Math.abs(angle) > LARGEST_ANGLE
                || Math.min(clearance(integral, pair.first()), clearance(integral, pair.second())) < 1;
        return extreme && slope * angle > 0;
    }
}

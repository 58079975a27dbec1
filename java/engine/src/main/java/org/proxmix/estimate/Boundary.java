package org.proxmix.estimate;

import org.proxmix.kernel.Integral;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Transform;
import org.proxmix.model.Structure;
import org.proxmix.model.Theta;

/**
 * How near zero a variance, and how near one a correlation, may go. As the share of a variance that the data explain
 * falls, Louis' formula becomes a difference of nearly equal terms and drowns in Monte Carlo error, while the likelihood
 * hardly changes any more. So omega stops where that share is a small multiple of 1 / sqrt(subjects).
 */
public enum Boundary {
    /** For rough integrals; the rest of the way to zero gains about 0.4 in -2 log-likelihood. */
    WIDE(0.3),
    /** For precise ones; it gains about 0.05. */
    NARROW(0.04);

    /** The atanh of a correlation of 0.998. */
    private static final double LARGEST_ANGLE = 3.5;

    private final double multiple;

    Boundary(double multiple) {
        this.multiple = multiple;
    }

    /** The least value of an entry of theta. */
    double lower(Integral integral, int index) {
        Theta theta = integral.theta();
        if (theta.is(index, Structure.Kind.CORRELATION)) return -upper(integral, index);
        if (!theta.is(index, Structure.Kind.OMEGA) || theta.isFixed(index)) return Double.NEGATIVE_INFINITY;
        int latent = theta.structure().global(index).first();
        double least = Math.log(leastVariance(integral, latent)) / 2;
        if (!Double.isFinite(least)) return Double.NEGATIVE_INFINITY;
        // Where the data say next to nothing about a parameter, its omega is unidentified rather than zero.
        boolean ownScale = theta.structure()
                        .parameters()
                        .get(theta.structure().parameterOf(latent))
                        .transform()
                == Transform.NORMAL;
        return Math.min(least, ownScale ? theta.structure().global(index).start() + 3 : -1);
    }

    /** The greatest value of an entry. A correlation leaves each variable the least variance, given the other. */
    double upper(Integral integral, int index) {
        Theta theta = integral.theta();
        if (!theta.is(index, Structure.Kind.CORRELATION)) return Double.POSITIVE_INFINITY;
        Structure.Global pair = theta.structure().global(index);
        double left = Math.min(
                leastVariance(integral, pair.first()) / Math.pow(theta.omega(pair.first()), 2),
                leastVariance(integral, pair.second()) / Math.pow(theta.omega(pair.second()), 2));
        return left > 0 ? Math.max(1.5, Math.min(LARGEST_ANGLE, Math.log(4 / left) / 2)) : LARGEST_ANGLE;
    }

    private double leastVariance(Integral integral, int latent) {
        return multiple / Math.sqrt(integral.theta().subjects()) / integral.latentInformation()[latent];
    }

    /** Whether an entry is at its boundary, with the gradient pushing outward. */
    public boolean holds(Integral integral, int index) {
        Theta theta = integral.theta();
        double value = theta.values()[index];
        if (!theta.isGlobal(index)) {
            ModelFile.Start range = theta.coefficient(index).start();
            return !range.fixed()
                    && (integral.gradient()[index] < 0 ? value - range.lower() : range.upper() - value)
                            <= 1e-12 * (1 + Math.abs(value));
        }
        return integral.gradient()[index] < 0
                ? value < lower(integral, index) + 0.05
                : value > upper(integral, index) - 0.05;
    }

    /** The integral's theta, moved inside the boundary. */
    Theta clamp(Integral integral) {
        double[] values = integral.theta().values().clone();
        for (int g = 0; g < integral.theta().structure().globalCount(); g++) {
            if (values[g] < lower(integral, g) - 0.2) values[g] = lower(integral, g);
            if (values[g] > upper(integral, g) + 0.2) values[g] = upper(integral, g);
        }
        return integral.theta().with(values);
    }
}

package org.proxmix.kernel.latent;

import org.proxmix.compute.Sums;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Summand;

/**
 * For each latent variable, what a subject's data alone say about it. With W the curvature at the mode, P the population's
 * precision and V = (W + P)^-1, that is the information w = (P V W)_jj with its own variance taken out.
 */
public final class LatentInformation {
    /** The least share of a variance that a subject's data leave; less is rounding. */
    private static final double LEAST_LEFT = 1e-12;

    private final Summand[] sums;

    /** The curvature is a packed triangle. */
    public LatentInformation(Code code, PopulationDensity population, Expr[] curvature) {
        Expr[][] precision = Exprs.symmetric(population.precision());
        Expr[][] data = Exprs.symmetric(curvature);
        Expr[][] inverse =
                Exprs.inverseOfLower(Exprs.cholesky(Exprs.symmetric(Exprs.plus(curvature, population.precision()))));
        sums = new Summand[data.length];
        for (int j = 0; j < sums.length; j++) {
            Expr marginal = Exprs.dot(Exprs.times(inverse, precision[j]), Exprs.times(inverse, data[j]));
            sums[j] = code.sum(marginal.over(
                    marginal.over(precision[j][j]).subtractedFrom(1).max(LEAST_LEFT)));
        }
    }

    public double[] means(Sums found, int subjects) {
        double[] means = new double[sums.length];
        for (int j = 0; j < means.length; j++) means[j] = found.get(sums[j]) / subjects;
        return means;
    }
}

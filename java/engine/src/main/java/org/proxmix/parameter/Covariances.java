package org.proxmix.parameter;

import java.util.Arrays;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/** Converts between the variance components and the covariance of the latent variables. */
public final class Covariances {
    /** An estimated partial correlation stays this far inside 1, where its angle is still finite. */
    static final double LARGEST_CORRELATION = 0.9995;

    /** Of the coordinate ascent in {@link #keepFixedCorrelations}; the next iteration goes on from where it ends. */
    private static final int CYCLES = 20;

    private Covariances() {}

    /** The numeric counterpart of {@link VarianceStructure#covarianceFactor}. */
    public static double[][] factor(VarianceStructure structure, double[] variances) {
        double[][] factor = new double[structure.latentCount()][structure.latentCount()];

        for (int i = 0; i < factor.length; i++) {
            double rest = Math.exp(variances[structure.omegaOf(i)]);
            for (int j = 0; j < i; j++) {
                if (!structure.correlated(i, j)) continue;
                double angle = variances[structure.angleOf(i, j)];
                factor[i][j] = rest * Math.tanh(angle);
                rest /= Math.cosh(angle);
            }
            factor[i][i] = rest;
        }
        return factor;
    }

    public static double[][] covariance(VarianceStructure structure, double[] variances) {
        double[][] factor = factor(structure, variances);
        double[][] covariance = new double[factor.length][];
        for (int i = 0; i < factor.length; i++) covariance[i] = Matrices.times(factor, factor[i]);
        return covariance;
    }

    public static double[][] precision(double[][] covariance) {
        return cholesky(covariance).inverse();
    }

    static Cholesky cholesky(double[][] covariance) {
        return Cholesky.damped(covariance, Matrices.diagonal(covariance), 0);
    }

    /** The atanh of the correlation of two variables given those before the earlier, which is first cut to the largest size. */
    static double angle(Cholesky factor, int later, int earlier, double largest) {
        double rest = 0;
        for (int j = earlier; j <= later; j++) rest += factor.lower(later, j) * factor.lower(later, j);
        double partial = Math.max(-largest, Math.min(largest, factor.lower(later, earlier) / Math.sqrt(rest)));
        return Math.log((1 + partial) / (1 - partial)) / 2;
    }

    /**
     * Replaces each block of a scatter matrix S whose correlations R are fixed by the likeliest covariance that has them. With u =
     * 1 / omega, that maximizes sum(log u) - u' (R^-1 * S) u / 2, with * by entry; in one u it is the root of a u^2 + b u = 1.
     */
    public static void keepFixedCorrelations(VarianceStructure structure, double[] variances, double[][] scatter) {
        int[] own = Matrices.indices(scatter.length, structure::hasFixedCorrelations);
        if (own.length == 0) return;
        double[][] present = covariance(structure, variances);
        double[][] precision = precision(present);
        // Each u as a multiple of its present value, so that the present precision stands for R^-1.
        double[] ratio = new double[scatter.length];
        Arrays.fill(ratio, 1);
        for (int cycle = 0; cycle < CYCLES; cycle++) {
            for (int j : own) {
                if (structure.component(structure.omegaOf(j)).fixed()) continue;
                double a = precision[j][j] * Math.max(scatter[j][j], Math.ulp(present[j][j]));
                double b = 0;
                for (int k : own) b += k == j ? 0 : precision[j][k] * scatter[j][k] * ratio[k];
                ratio[j] = (Math.sqrt(b * b + 4 * a) - b) / (2 * a);
            }
        }
        for (int j : own) {
            for (int k : own) scatter[j][k] = present[j][k] / ratio[j] / ratio[k];
        }
    }

    /** Sets the free omegas and correlations to those of a covariance that has the structure's blocks. */
    public static void assign(VarianceStructure structure, double[][] scatter, double[] variances) {
        double[][] covariance = pooled(structure, scatter);
        Cholesky factor = cholesky(covariance);
        for (int g = 0; g < structure.varianceCount(); g++) {
            VarianceStructure.VarianceComponent component = structure.component(g);
            int i = component.first();
            if (component.fixed() || component.kind() == VarianceStructure.Kind.RESIDUAL) continue;
            if (component.kind() == VarianceStructure.Kind.OMEGA) {
                variances[g] = Math.log(covariance[i][i]) / 2;
                continue;
            }
            variances[g] = angle(factor, i, component.second(), LARGEST_CORRELATION);
        }
    }

    /** With the mean of the entries that share their components in place of each. */
    public static double[][] pooled(VarianceStructure structure, double[][] scatter) {
        int size = structure.varianceCount();
        double[] sums = new double[size];
        int[] counts = new int[size];
        for (int i = 0; i < scatter.length; i++) {
            for (int j = 0; j <= i; j++) {
                if (!structure.correlated(i, j)) continue;
                sums[componentOf(structure, i, j)] += scatter[i][j];
                counts[componentOf(structure, i, j)]++;
            }
        }
        double[][] pooled = Matrices.copy(scatter);
        for (int i = 0; i < scatter.length; i++) {
            for (int j = 0; j <= i; j++) {
                if (!structure.correlated(i, j) || counts[componentOf(structure, i, j)] == 1) continue;
                pooled[i][j] = sums[componentOf(structure, i, j)] / counts[componentOf(structure, i, j)];
                pooled[j][i] = pooled[i][j];
            }
        }
        return pooled;
    }

    private static int componentOf(VarianceStructure structure, int later, int earlier) {
        return later == earlier ? structure.omegaOf(later) : structure.angleOf(later, earlier);
    }
}

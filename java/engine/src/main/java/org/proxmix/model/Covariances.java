package org.proxmix.model;

import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/** Converts between the globals and the covariance of the latent variables. */
public final class Covariances {
    private Covariances() {}

    /** The numeric counterpart of {@link Structure#covarianceFactor}. */
    public static double[][] factor(Structure structure, double[] globals) {
        double[][] factor = new double[structure.latentCount()][structure.latentCount()];
        for (int g = 0; g < structure.globalCount(); g++) {
            Structure.Global global = structure.global(g);
            if (global.kind() == Structure.Kind.CORRELATION) factor[global.first()][global.second()] = globals[g];
        }
        for (int i = 0; i < factor.length; i++) {
            double rest = Math.exp(globals[structure.omegaOf(i)]);
            for (int j = 0; j < i; j++) {
                double angle = factor[i][j];
                if (angle == 0) continue;
                factor[i][j] = rest * Math.tanh(angle);
                rest /= Math.cosh(angle);
            }
            factor[i][i] = rest;
        }
        return factor;
    }

    public static double[][] covariance(Structure structure, double[] globals) {
        double[][] factor = factor(structure, globals);
        double[][] covariance = new double[factor.length][];
        for (int i = 0; i < factor.length; i++) covariance[i] = Matrices.times(factor, factor[i]);
        return covariance;
    }

    public static double[][] precision(double[][] covariance) {
        return Cholesky.damped(covariance, Matrices.diagonal(covariance), 0).inverse();
    }

    /** Sets the free omegas and correlations to those of a covariance that has the structure's blocks. */
    public static void assign(Structure structure, double[][] covariance, double[] globals) {
        Cholesky factor = Cholesky.damped(covariance, Matrices.diagonal(covariance), 0);
        for (int g = 0; g < structure.globalCount(); g++) {
            Structure.Global global = structure.global(g);
            int i = global.first();
            if (global.fixed() || global.kind() == Structure.Kind.RESIDUAL) continue;
            if (global.kind() == Structure.Kind.OMEGA) {
                double sum = 0;
                int count = 0;
                for (; i + count < covariance.length && structure.omegaOf(i + count) == g; count++)
                    sum += covariance[i + count][i + count];
                globals[g] = Math.log(sum / count) / 2;
                continue;
            }
            double rest = 0;
            for (int j = global.second(); j <= i; j++) rest += factor.lower(i, j) * factor.lower(i, j);
            double partial = Math.max(-0.9995, Math.min(0.9995, factor.lower(i, global.second()) / Math.sqrt(rest)));
            globals[g] = Math.log((1 + partial) / (1 - partial)) / 2;
        }
    }
}

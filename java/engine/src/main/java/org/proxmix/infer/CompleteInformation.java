package org.proxmix.infer;

import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * The information that theta would have if the latent variables were observed. The observed information is judged as a
 * share of it, in every direction, so that neither units, nor a term far from zero, nor highly correlated random effects look
 * like a lack of information.
 */
final class CompleteInformation {

    /** Of central differences, in a log standard deviation or an angle. */
    private static final double STEP = 1e-5;

    private CompleteInformation() {}

    /** Of some entries. Between different parameters without random effects, and between residual scales, it is left at 0. */
    static double[][] of(Evaluation evaluation, int[] entries) {
        Theta theta = evaluation.theta();
        double[][] precision = theta.precision();
        double[][][] slopes = new double[entries.length][][];
        for (int k = 0; k < entries.length; k++) {
            if (theta.is(entries[k], VarianceStructure.Kind.OMEGA)
                    || theta.is(entries[k], VarianceStructure.Kind.CORRELATION))
                slopes[k] = relativeSlope(theta, entries[k], precision);
        }
        double[][] matrix = new double[entries.length][entries.length];
        for (int k = 0; k < entries.length; k++) {
            for (int l = 0; l <= k; l++) {
                int i = entries[k];
                int j = entries[l];
                if (slopes[k] != null && slopes[l] != null) {
                    matrix[k][l] = theta.subjects() * traceOfProduct(slopes[k], slopes[l]) / 2;
                } else if (theta.latent(i) >= 0 && theta.latent(j) >= 0) {
                    matrix[k][l] = precision[theta.latent(i)][theta.latent(j)] * theta.gram(i, j);
                } else if (k == l) {
                    matrix[k][l] = evaluation.completeInformation()[i];
                } else if (theta.shareParameter(i, j)) {
                    matrix[k][l] = theta.gram(i, j)
                            * Math.sqrt(evaluation.completeInformation()[i]
                                    / theta.gram(i, i)
                                    * evaluation.completeInformation()[j]
                                    / theta.gram(j, j));
                }
                matrix[l][k] = matrix[k][l];
            }
            matrix[k][k] = Math.max(matrix[k][k], Matrices.TINY);
        }
        return matrix;
    }

    /** The derivative of the covariance, times the precision. */
    private static double[][] relativeSlope(Theta theta, int entry, double[][] precision) {
        double[] up = theta.values().clone();
        double[] down = theta.values().clone();
        up[entry] += STEP;
        down[entry] -= STEP;
        double[][] above = theta.with(up).covariance();
        double[][] below = theta.with(down).covariance();
        double[][] slope = new double[above.length][];
        for (int i = 0; i < slope.length; i++)
            slope[i] = Matrices.plus(
                    new double[slope.length],
                    0.5 / STEP,
                    Matrices.times(precision, Matrices.plus(above[i], -1, below[i])));
        return slope;
    }

    private static double traceOfProduct(double[][] a, double[][] b) {
        double trace = 0;
        for (int i = 0; i < a.length; i++) {
            for (int j = 0; j < a.length; j++) trace += a[i][j] * b[j][i];
        }
        return trace;
    }
}

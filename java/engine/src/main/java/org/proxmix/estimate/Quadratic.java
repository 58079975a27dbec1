package org.proxmix.estimate;

import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/**
 * Maximizes g'd - d'Ad / 2 - sum threshold * |x + d| over the move d. Entries without a threshold are profiled out,
 * which removes their collinearity with the rest.
 */
final class Quadratic {
    private static final int MOST_CYCLES = 500;

    private final int[] plain;
    private final int[] penalized;
    private final double[] start;
    private final double[] thresholds;
    /** The best move of the plain entries is plainMove - coupling' d, for a move d of the penalized ones. */
    private final double[] plainMove;

    private final double[][] coupling;
    private final double[] gradient;
    private final double[][] curvature;

    Quadratic(double[] x, double[] fullGradient, double[][] fullCurvature, double[] fullThresholds) {
        plain = Matrices.indices(x.length, i -> fullThresholds[i] == 0);
        penalized = Matrices.indices(x.length, i -> fullThresholds[i] > 0);
        start = Matrices.select(x, penalized);
        thresholds = Matrices.select(fullThresholds, penalized);
        double[][] block = Matrices.select(fullCurvature, plain);
        double[] diagonal = Matrices.diagonal(block);
        for (int i = 0; i < diagonal.length; i++) diagonal[i] = diagonal[i] > 0 ? diagonal[i] : 1;
        Cholesky factor = Cholesky.damped(block, diagonal, 0);
        plainMove = factor.solve(Matrices.select(fullGradient, plain));
        coupling = new double[penalized.length][];
        gradient = Matrices.select(fullGradient, penalized);
        curvature = Matrices.select(fullCurvature, penalized);
        for (int k = 0; k < penalized.length; k++) {
            double[] row = Matrices.select(fullCurvature[penalized[k]], plain);
            coupling[k] = factor.solve(row);
            gradient[k] -= Matrices.dot(row, plainMove);
            for (int l = 0; l <= k; l++) {
                curvature[k][l] -= Matrices.dot(row, coupling[l]);
                curvature[l][k] = curvature[k][l];
            }
            // A candidate that repeats a listed effect has nothing left; it stays at zero.
            curvature[k][k] =
                    Math.max(curvature[k][k], 1e-10 * fullCurvature[penalized[k]][penalized[k]] + Double.MIN_NORMAL);
        }
    }

    /** The maximum, by cyclic coordinate descent. */
    double[] maximize() {
        double[] x = start.clone();
        double[] slope = gradient.clone();
        for (int cycle = 0; cycle < MOST_CYCLES; cycle++) {
            double gain = 0;
            for (int k = 0; k < x.length; k++) {
                double move = Lasso.shrink(curvature[k][k] * x[k] + slope[k], thresholds[k]) / curvature[k][k] - x[k];
                if (move == 0) continue;
                x[k] += move;
                for (int l = 0; l < x.length; l++) slope[l] -= move * curvature[k][l];
                gain = Math.max(gain, curvature[k][k] * move * move);
            }
            if (gain < 1e-10) break;
        }
        return move(x, 1);
    }

    /**
     * One proximal gradient step, in which each coordinate has its own step and threshold (Fort, Ollier and Samson,
     * 26). The step is the reciprocal of Gershgorin's bound on the curvature among the coordinates that can move.
     */
    double[] proximalStep(double size) {
        int[] moving = Matrices.indices(start.length, k -> start[k] != 0 || Math.abs(gradient[k]) > thresholds[k]);
        double[] x = start.clone();
        for (int k : moving) {
            double bound = 0;
            for (int l : moving) bound += Math.abs(curvature[k][l]) * Math.sqrt(curvature[k][k] / curvature[l][l]);
            x[k] = Lasso.shrink(start[k] + size / bound * gradient[k], size / bound * thresholds[k]);
        }
        return move(x, size);
    }

    private double[] move(double[] x, double plainShare) {
        double[] move = new double[plain.length + penalized.length];
        for (int i = 0; i < plain.length; i++) move[plain[i]] = plainShare * plainMove[i];
        for (int k = 0; k < x.length; k++) {
            move[penalized[k]] = x[k] - start[k];
            for (int i = 0; i < plain.length; i++) move[plain[i]] -= coupling[k][i] * move[penalized[k]];
        }
        return move;
    }
}

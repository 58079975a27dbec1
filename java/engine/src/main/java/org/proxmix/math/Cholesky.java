package org.proxmix.math;

import org.jspecify.annotations.Nullable;

/** The factor L of a positive definite matrix L L'. */
public final class Cholesky {
    /** From this size on, LAPACK repays the time that jblas takes to load and to copy. */
    private static final int LARGE = 256;

    private final double[][] lower;

    private Cholesky(double[][] lower) {
        this.lower = lower;
    }

    /** Factors a matrix from its lower triangle, or returns null if it is not positive definite. */
    public static @Nullable Cholesky tryOf(double[][] matrix) {
        return tryOf(matrix, matrix.length >= LARGE);
    }

    /** The same, by LAPACK if it is asked for and loads. */
    public static @Nullable Cholesky tryOf(double[][] matrix, boolean large) {
        double[][] lower = large && Lapack.AVAILABLE ? Lapack.cholesky(matrix) : factor(matrix);
        for (int i = 0; lower != null && i < lower.length; i++) {
            if (!(lower[i][i] * lower[i][i] > 1e-13 * matrix[i][i])) return null;
        }
        return lower == null ? null : new Cholesky(lower);
    }

    /** Factors a matrix that is known to be positive definite. */
    public static Cholesky of(double[][] matrix) {
        Cholesky factored = tryOf(matrix);
        if (factored == null) throw new IllegalArgumentException("the matrix is not positive definite");
        return factored;
    }

    /** Factors a matrix after adding the least multiple of a positive diagonal, by tens, that makes it definite. */
    public static Cholesky damped(double[][] matrix, double[] diagonal, double leastMultiple) {
        Cholesky plain = leastMultiple == 0 ? tryOf(matrix) : null;
        if (plain != null) return plain;
        double[][] shifted = Matrices.copy(matrix);
        for (double multiple = Math.max(1e-10, leastMultiple); multiple < 1e30; multiple *= 10) {
            for (int i = 0; i < matrix.length; i++) shifted[i][i] = matrix[i][i] + multiple * diagonal[i];
            Cholesky factored = tryOf(shifted);
            if (factored != null) return factored;
        }
        throw new IllegalArgumentException("the matrix is not finite");
    }

    private static double @Nullable [][] factor(double[][] matrix) {
        double[][] lower = new double[matrix.length][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j <= i; j++) {
                double rest = matrix[i][j];
                for (int k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
                if (i == j && !(rest > 0)) return null;
                lower[i][j] = i == j ? Math.sqrt(rest) : rest / lower[j][j];
            }
        }
        return lower;
    }

    public double lower(int row, int column) {
        return lower[row][column];
    }

    /** Solves L x = b. */
    public double[] whiten(double[] b) {
        double[] x = b.clone();
        for (int i = 0; i < x.length; i++) {
            for (int k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
            x[i] /= lower[i][i];
        }
        return x;
    }

    /** Solves L L' x = b. */
    public double[] solve(double[] b) {
        double[] x = whiten(b);
        for (int i = x.length - 1; i >= 0; i--) {
            x[i] /= lower[i][i];
            for (int k = 0; k < i; k++) x[k] -= lower[i][k] * x[i];
        }
        return x;
    }

    public double[][] inverse() {
        double[][] inverse = new double[lower.length][lower.length];
        for (int i = 0; i < inverse.length; i++) {
            inverse[i][i] = 1;
            inverse[i] = solve(inverse[i]);
        }
        return inverse;
    }

    /** L x, which turns standard normal draws into ones with this covariance. */
    public double[] colour(double[] x) {
        return Matrices.times(lower, x);
    }
}

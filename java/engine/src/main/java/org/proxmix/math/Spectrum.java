package org.proxmix.math;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * The eigenvalues and eigenvectors of a symmetric matrix, after scaling its rows and columns.
 *
 * @param vectors one for each value, of length 1 in the scaled coordinates
 * @param scales the scaled matrix has the entries matrix[i][j] / (scales[i] * scales[j])
 */
public record Spectrum(double[] values, double[][] vectors, double[] scales) {
    /** Up to this size, rotations end sooner than Commons Math loads. */
    private static final int SMALL = 24;

    /** Scales by the roots of a positive diagonal. */
    public static Spectrum of(double[][] matrix, double[] diagonal) {
        int size = matrix.length;
        double[] scales = new double[size];
        double[][] scaled = new double[size][size];
        for (int i = 0; i < size; i++) {
            scales[i] = Math.sqrt(diagonal[i]);
            for (int j = 0; j <= i; j++) {
                scaled[i][j] = matrix[i][j] / (scales[i] * scales[j]);
                scaled[j][i] = scaled[i][j];
            }
        }
        if (size <= SMALL) {
            Jacobi jacobi = new Jacobi(scaled);
            return new Spectrum(jacobi.values, jacobi.vectors, scales);
        }
        EigenDecomposition decomposition = new EigenDecomposition(new Array2DRowRealMatrix(scaled, false));
        return new Spectrum(
                decomposition.getRealEigenvalues(), decomposition.getVT().getData(), scales);
    }

    /** The matrix with each eigenvalue replaced, in the original coordinates. */
    public double[][] with(DoubleUnaryOperator replacement) {
        return rebuild(replacement, 1);
    }

    /** The inverse, given what stands for the reciprocal of each eigenvalue. */
    public double[][] inverse(DoubleUnaryOperator reciprocal) {
        return rebuild(reciprocal, -1);
    }

    private double[][] rebuild(DoubleUnaryOperator function, int power) {
        double[][] matrix = new double[values.length][values.length];
        for (int m = 0; m < values.length; m++) {
            double[] vector = vectors[m].clone();
            for (int i = 0; i < vector.length; i++) vector[i] *= Math.pow(scales[i], power);
            double value = function.applyAsDouble(values[m]);
            for (int i = 0; i < vector.length; i++) matrix[i] = Matrices.plus(matrix[i], value * vector[i], vector);
        }
        return matrix;
    }
}

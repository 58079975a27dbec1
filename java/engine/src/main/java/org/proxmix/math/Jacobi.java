package org.proxmix.math;

import java.util.Arrays;
import java.util.Collections;

/** The eigensystem of a small symmetric matrix, by cyclic rotations (Golub and Van Loan, Matrix Computations, section 8.5). */
final class Jacobi {
    private static final int MOST_SWEEPS = 50;

    /** An entry under this share of its two diagonal ones changes neither. */
    private static final double NEGLIGIBLE = 1e-17;

    /** In decreasing order. */
    final double[] values;

    final double[][] vectors;

    /** It overwrites the matrix. */
    Jacobi(double[][] matrix) {
        double[][] basis = Matrices.identity(matrix.length);
        boolean turned = true;
        for (int sweep = 0; sweep < MOST_SWEEPS && turned; sweep++) {
            turned = false;
            for (int p = 0; p < matrix.length; p++) {
                for (int q = p + 1; q < matrix.length; q++) turned |= rotate(matrix, basis, p, q);
            }
        }
        values = Matrices.diagonal(matrix);
        vectors = basis;
        for (int k = 1; k < values.length; k++) {
            for (int l = k; l > 0 && values[l] > values[l - 1]; l--) {
                double value = values[l];
                values[l] = values[l - 1];
                values[l - 1] = value;
                Collections.swap(Arrays.asList(vectors), l, l - 1);
            }
        }
    }

    /** Zeroes entry (p, q), and says whether there was any need to. */
    private static boolean rotate(double[][] matrix, double[][] basis, int p, int q) {
        double coupling = matrix[p][q];
        if (!(Math.abs(coupling) > NEGLIGIBLE * Math.sqrt(Math.abs(matrix[p][p] * matrix[q][q])) + Matrices.TINY))
            return false;
        double gap = (matrix[q][q] - matrix[p][p]) / 2;
        double tangent = coupling / (gap + Math.copySign(Math.sqrt(gap * gap + coupling * coupling), gap));
        double cosine = 1 / Math.sqrt(1 + tangent * tangent);
        double first = matrix[p][p] - tangent * coupling;
        double second = matrix[q][q] + tangent * coupling;
        turn(matrix[p], matrix[q], cosine, tangent * cosine);
        turn(basis[p], basis[q], cosine, tangent * cosine);
        matrix[p][p] = first;
        matrix[q][q] = second;
        matrix[p][q] = 0;
        matrix[q][p] = 0;
        for (int r = 0; r < matrix.length; r++) {
            matrix[r][p] = matrix[p][r];
            matrix[r][q] = matrix[q][r];
        }
        return true;
    }

    private static void turn(double[] a, double[] b, double cosine, double sine) {
        for (int i = 0; i < a.length; i++) {
            double before = a[i];
            a[i] = cosine * before - sine * b[i];
            b[i] = sine * before + cosine * b[i];
        }
    }
}

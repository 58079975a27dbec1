package org.proxmix.math;

import org.jblas.Decompose;
import org.jblas.DoubleMatrix;
import org.jblas.NativeBlas;
import org.jblas.exceptions.LapackPositivityException;
import org.jblas.util.Logger;
import org.jspecify.annotations.Nullable;

/** Large dense algebra through jblas, which loads only when this class is first used. Its BLAS is not known to be safe on several threads. */
final class Lapack {
    /** False where jblas has no build, or the system lacks libgfortran. */
    static final boolean AVAILABLE = load();

    private Lapack() {}

    private static boolean load() {
        try {
            Logger.getLogger().setLevel(Logger.ERROR);
            return Decompose.cholesky(DoubleMatrix.eye(2)).get(1, 1) == 1;
        } catch (LinkageError | RuntimeException unavailable) {
            return false;
        }
    }

    /** The lower factor from the lower triangle, or null if the matrix is not positive definite. */
    static synchronized double @Nullable [][] cholesky(double[][] matrix) {
        try {
            return Decompose.cholesky(new DoubleMatrix(matrix).transpose())
                    .transpose()
                    .toArray2();
        } catch (LapackPositivityException indefinite) {
            return null;
        }
    }

    /** As [a][b]; see {@link Dense#products}. */
    static double[][] products(double[][] left, double[][] right) {
        DoubleMatrix a = new DoubleMatrix(left[0].length, left.length);
        for (int j = 0; j < left.length; j++) System.arraycopy(left[j], 0, a.data, j * a.rows, a.rows);
        DoubleMatrix b = new DoubleMatrix(right);
        synchronized (Lapack.class) {
            return b.mmul(a).transpose().toArray2();
        }
    }

    /** Adds a a' to a square matrix, where a has that many rows. Both are stored by column. */
    static synchronized void addGram(int size, float[] a, float[] gram) {
        NativeBlas.sgemm('N', 'T', size, size, a.length / size, 1, a, 0, size, a, 0, size, 1, gram, 0, size);
    }
}

package org.proxmix.math;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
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

    /** Apart from the class, so that reading it loads nothing. */
    static final class Calls {
        static final AtomicLong COUNT = new AtomicLong();

        private Calls() {}
    }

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
        Calls.COUNT.incrementAndGet();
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
        Calls.COUNT.incrementAndGet();
        int length = left[0].length;
        double[] a = flat(right);
        double[] b = flat(left);
        double[] found = new double[left.length * right.length];
        synchronized (Lapack.class) {
            NativeBlas.dgemm(
                    'T',
                    'N',
                    right.length,
                    left.length,
                    length,
                    1,
                    a,
                    0,
                    length,
                    b,
                    0,
                    length,
                    0,
                    found,
                    0,
                    right.length);
        }
        double[][] products = new double[left.length][];
        Arrays.setAll(products, j -> Arrays.copyOfRange(found, j * right.length, (j + 1) * right.length));
        return products;
    }

    private static double[] flat(double[][] vectors) {
        double[] flat = new double[vectors.length * vectors[0].length];
        for (int j = 0; j < vectors.length; j++)
            System.arraycopy(vectors[j], 0, flat, j * vectors[0].length, vectors[0].length);
        return flat;
    }

    /** Adds a a' to a square matrix, where a has that many rows. Both are stored by column. */
    static synchronized void addGram(int size, float[] a, float[] gram) {
        Calls.COUNT.incrementAndGet();
        NativeBlas.sgemm('N', 'T', size, size, a.length / size, 1, a, 0, size, a, 0, size, 1, gram, 0, size);
    }
}

package org.proxmix.math;

import org.jblas.Decompose;
import org.jblas.DoubleMatrix;
import org.jblas.exceptions.LapackPositivityException;
import org.jblas.util.Logger;
import org.jspecify.annotations.Nullable;

/** Large dense algebra through jblas, which loads only when this class is first used. */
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
    static double @Nullable [][] cholesky(double[][] matrix) {
        try {
            return Decompose.cholesky(new DoubleMatrix(matrix).transpose())
                    .transpose()
                    .toArray2();
        } catch (LapackPositivityException indefinite) {
            return null;
        }
    }
}

package org.proxmix.math;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The largest eigenvalues of a symmetric matrix, in decreasing order, with their unit vectors: by Lanczos' method with full
 * reorthogonalization (Golub and Van Loan, Matrix Computations, chapter 10).
 */
public record Lanczos(double[] values, double[][] vectors) {
    /** Beyond twice the number wanted. An eigenvalue a few percent above the rest converges in so many. */
    private static final int SPARE_STEPS = 40;

    /** A new direction shorter than this share of the product is rounding, of floats. */
    private static final double EXHAUSTED = 1e-6;

    /** The matrix is stored by row. There may be fewer than were asked for. */
    public static Lanczos of(float[] matrix, int size, int wanted) {
        List<double[]> basis = new ArrayList<>();
        int most = Math.min(size, 2 * wanted + SPARE_STEPS);
        double[][] tridiagonal = new double[most][most];
        double[] next = new SplittableRandom(0).doubles(size, -1, 1).toArray();
        double length = Math.sqrt(Matrices.dot(next, next));
        for (int k = 0; k < most; k++) {
            basis.add(Matrices.plus(new double[size], 1 / length, next));
            next = Dense.times(matrix, basis.get(k));
            double before = Math.sqrt(Matrices.dot(next, next));
            tridiagonal[k][k] = Matrices.dot(next, basis.get(k));
            for (int pass = 0; pass < 2; pass++) {
                for (double[] earlier : basis) next = Matrices.plus(next, -Matrices.dot(next, earlier), earlier);
            }
            length = Math.sqrt(Matrices.dot(next, next));
            if (k + 1 == most || !(length > EXHAUSTED * before)) break;
            tridiagonal[k + 1][k] = length;
        }
        double[] ones = new double[basis.size()];
        Arrays.fill(ones, 1);
        Spectrum small = Spectrum.of(Matrices.select(tridiagonal, Matrices.indices(ones.length, k -> true)), ones);
        int count = Math.min(wanted, ones.length);
        double[][] columns = Matrices.transposed(basis.toArray(double[][]::new));
        double[][] vectors = new double[count][];
        Arrays.setAll(vectors, k -> Matrices.times(columns, small.vectors()[k]));
        return new Lanczos(Arrays.copyOf(small.values(), count), vectors);
    }
}

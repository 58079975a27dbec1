package org.proxmix.math;

import java.util.Arrays;
import java.util.List;

/** Large products of matrices: by jblas where it loads, and otherwise in plain Java. */
public final class Dense {
    /** From so many multiplications in all, BLAS repays the time that it takes to load. */
    private static final double WORTH_LOADING = 4e8;

    /** With fewer vectors on a side, copying for BLAS costs more than it saves. */
    private static final int LEAST_SIDE = 4;

    private Dense() {}

    /** Whether work of that size should go to BLAS. */
    public static boolean isLarge(double multiplications) {
        return multiplications >= WORTH_LOADING;
    }

    /** Whether BLAS ends so many products sooner, its loading included. They are of vectors of one length, so many on each side. */
    public static boolean pays(int left, int right, int length, int times) {
        return Math.min(left, right) >= LEAST_SIDE && isLarge((double) left * right * length * times);
    }

    /** The lower triangle of the sum of each row's outer product with itself, where about so many such sums are needed. */
    public static double[][] gram(double[][] rows, int times) {
        int size = rows[0].length;
        if (pays(size / 2, size, rows.length, times) && Lapack.AVAILABLE) {
            double[][] columns = Matrices.transposed(rows);
            return products(columns, columns, true);
        }
        double[][] gram = new double[size][size];
        for (double[] row : rows) {
            for (int k = 0; k < size; k++) {
                for (int l = 0; l <= k; l++) gram[k][l] += row[k] * row[l];
            }
        }
        return gram;
    }

    /** How many calls have gone to jblas in this process. */
    public static long blasCalls() {
        return Lapack.Calls.COUNT.get();
    }

    /** For each row of weights w, the sums of w times the products of two vectors, as [row][vector][vector]. */
    public static double[][][] weighedProducts(double[][] vectors, double[][] weights, boolean large) {
        double[][][] all = new double[weights.length][][];
        double[][] weighed = new double[vectors.length][vectors[0].length];
        for (int k = 0; k < all.length; k++) {
            for (int t = 0; t < vectors.length; t++) {
                for (int i = 0; i < weighed[t].length; i++) weighed[t][i] = weights[k][i] * vectors[t][i];
            }
            all[k] = products(weighed, vectors, large);
        }
        return all;
    }

    /** The scalar product of each vector on the left with each on the right, as [left][right]. */
    public static double[][] products(double[][] left, double[][] right, boolean large) {
        if (large && right.length > 1 && left.length > 1 && Lapack.AVAILABLE) return Lapack.products(left, right);
        double[][] products = new double[left.length][];
        Arrays.setAll(products, j -> Matrices.times(right, left[j]));
        return products;
    }

    /** Adds each vector's outer product with itself to a square matrix, which is stored by row. */
    public static void addGram(List<float[]> vectors, float[] gram, boolean large) {
        if (vectors.isEmpty()) return;
        int size = vectors.get(0).length;
        if (large && Lapack.AVAILABLE) {
            float[] flat = new float[size * vectors.size()];
            for (int j = 0; j < vectors.size(); j++) System.arraycopy(vectors.get(j), 0, flat, j * size, size);
            Lapack.addGram(size, flat, gram);
            return;
        }
        float[] row = new float[size];
        for (int i = 0; i < size; i++) {
            System.arraycopy(gram, i * size, row, 0, i + 1);
            for (float[] vector : vectors) addMultiple(row, vector[i], vector, i + 1);
            for (int j = 0; j <= i; j++) {
                gram[i * size + j] = row[j];
                gram[j * size + i] = row[j];
            }
        }
    }

    private static void addMultiple(float[] sum, float factor, float[] vector, int length) {
        for (int j = 0; j < length; j++) sum[j] += factor * vector[j];
    }

    /** A symmetric matrix times a vector. */
    public static double[] times(float[] matrix, double[] vector) {
        float[] sum = new float[vector.length];
        float[] row = new float[vector.length];
        for (int i = 0; i < vector.length; i++) {
            System.arraycopy(matrix, i * row.length, row, 0, row.length);
            addMultiple(sum, (float) vector[i], row, row.length);
        }
        double[] product = new double[vector.length];
        Arrays.setAll(product, i -> sum[i]);
        return product;
    }
}

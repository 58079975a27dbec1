package org.proxmix.math;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** Small operations on plain arrays. */
public final class Matrices {

    /** Stands for 0 where one must divide: its square and its reciprocal are still finite. */
    public static final double TINY = 1e-100;

    /** Under this share of its squared length, what is new in a vector is rounding. */
    public static final double NEW_SHARE = 1e-12;

    private Matrices() {}

    public static double[][] copy(double[][] matrix) {
        double[][] copy = new double[matrix.length][];
        for (int i = 0; i < copy.length; i++) copy[i] = matrix[i].clone();
        return copy;
    }

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) sum += a[i] * b[i];
        return sum;
    }

    public static double[] times(double[][] matrix, double[] vector) {
        double[] product = new double[matrix.length];
        for (int i = 0; i < product.length; i++) product[i] = dot(matrix[i], vector);
        return product;
    }

    /** a + factor b. */
    public static double[] plus(double[] a, double factor, double[] b) {
        double[] sum = new double[a.length];
        for (int i = 0; i < sum.length; i++) sum[i] = a[i] + factor * b[i];
        return sum;
    }

    /** Moves a vector, in place, a share of the way to another. */
    public static void moveToward(double[] vector, double share, double[] target) {
        for (int i = 0; i < vector.length; i++) vector[i] += share * (target[i] - vector[i]);
    }

    public static double[] select(double[] vector, int[] indices) {
        double[] part = new double[indices.length];
        for (int i = 0; i < part.length; i++) part[i] = vector[indices[i]];
        return part;
    }

    public static double[][] select(double[][] matrix, int[] indices) {
        double[][] part = new double[indices.length][];
        for (int i = 0; i < part.length; i++) part[i] = select(matrix[indices[i]], indices);
        return part;
    }

    public static double[] diagonal(double[][] matrix) {
        double[] diagonal = new double[matrix.length];
        for (int i = 0; i < diagonal.length; i++) diagonal[i] = matrix[i][i];
        return diagonal;
    }

    /** The indices below a count that pass a test. */
    public static int[] indices(int count, IntPredicate test) {
        int[] passing = new int[count];
        int found = 0;
        for (int i = 0; i < count; i++) {
            if (test.test(i)) passing[found++] = i;
        }
        return Arrays.copyOf(passing, found);
    }

    /** The place of entry (i, j) of a symmetric matrix in its lower triangle, stored row by row. */
    public static int packedIndex(int i, int j) {
        return packedLength(Math.max(i, j)) + Math.min(i, j);
    }

    /** The symmetric matrix whose lower triangle is given row by row. */
    public static double[][] symmetric(double[] packed) {
        int size = (int) Math.sqrt(2.0 * packed.length);
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) matrix[i][j] = packed[packedIndex(i, j)];
        }
        return matrix;
    }

    public static int packedLength(int size) {
        return size * (size + 1) / 2;
    }

    public static double mean(double[] values) {
        double sum = 0;
        for (double value : values) sum += value;
        return sum / values.length;
    }

    /** The root mean square about the mean. */
    public static double spread(double[] values) {
        double mean = mean(values);
        double sum = 0;
        for (double value : values) sum += (value - mean) * (value - mean);
        return Math.sqrt(sum / values.length);
    }

    public static boolean allFinite(double[] values) {
        for (double value : values) {
            if (!Double.isFinite(value)) return false;
        }
        return true;
    }

    public static double[][] transposed(double[][] matrix) {
        double[][] result = new double[matrix.length == 0 ? 0 : matrix[0].length][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < result.length; j++) result[j][i] = matrix[i][j];
        }
        return result;
    }

    /** A S A', for a symmetric S. */
    public static double[][] congruent(double[][] a, double[][] symmetric) {
        double[][] result = new double[a.length][];
        for (int i = 0; i < result.length; i++) result[i] = times(a, times(symmetric, a[i]));
        return result;
    }

    public static double[][] identity(int size) {
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) matrix[i][i] = 1;
        return matrix;
    }

    /** Adds to some orthonormal vectors the part of another that they leave, if that is over a share of its squared length. Says whether it did. */
    public static boolean extendBasis(List<double[]> basis, double[] vector, double share) {
        double[] rest = vector;
        for (double[] unit : basis) rest = plus(rest, -dot(rest, unit), unit);
        double squared = dot(rest, rest);
        return squared > share * dot(vector, vector)
                && basis.add(plus(new double[rest.length], 1 / Math.sqrt(squared), rest));
    }
}

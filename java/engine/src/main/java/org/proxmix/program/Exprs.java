package org.proxmix.program;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;

/** Vectors and small matrices of expressions, unrolled. Symmetric and triangular matrices are full squares. */
public final class Exprs {
    private Exprs() {}

    public static Expr[] of(int length, IntFunction<Expr> entry) {
        Expr[] vector = new Expr[length];
        for (int i = 0; i < length; i++) vector[i] = entry.apply(i);
        return vector;
    }

    public static Expr[] filled(int length, Expr value) {
        Expr[] vector = new Expr[length];
        Arrays.fill(vector, value);
        return vector;
    }

    public static Expr[][] zeros(Graph graph, int size) {
        Expr[][] matrix = new Expr[size][];
        for (int i = 0; i < size; i++) matrix[i] = filled(size, graph.constant(0));
        return matrix;
    }

    public static Expr[] plus(Expr[] a, Expr[] b) {
        return of(a.length, i -> a[i].plus(b[i]));
    }

    public static Expr[] minus(Expr[] a, Expr[] b) {
        return of(a.length, i -> a[i].minus(b[i]));
    }

    public static Expr[] times(Expr[] a, Expr factor) {
        return of(a.length, i -> a[i].times(factor));
    }

    public static Expr[] times(Expr[][] matrix, Expr[] vector) {
        return of(matrix.length, i -> dot(matrix[i], vector));
    }

    public static Expr[] select(Expr condition, Expr[] a, Expr[] b) {
        return of(a.length, i -> condition.select(a[i], b[i]));
    }

    /** Of so many vectors, the one whose number is given. */
    public static Expr[] pick(Expr number, int count, IntFunction<Expr[]> vectors) {
        Expr[] picked = vectors.apply(0);
        for (int k = 1; k < count; k++) picked = select(number.equalTo(k), vectors.apply(k), picked);
        return picked;
    }

    public static Expr[] held(Expr[] values) {
        return of(values.length, i -> values[i].held());
    }

    /** The greatest absolute value, or 0. */
    public static Expr largest(Graph graph, Expr[] values) {
        Expr largest = graph.constant(0);
        for (Expr value : values) largest = largest.max(value.abs());
        return largest;
    }

    /** The values where the mask is 1, and 0 elsewhere, even in place of NaN. */
    public static Expr[] masked(Expr mask, Expr[] values) {
        return of(values.length, i -> mask.select(values[i], 0));
    }

    /** The mask of slots in which all of one or more values are finite. */
    public static Expr allFinite(Expr[] values) {
        Expr sum = values[0];
        for (int i = 1; i < values.length; i++) sum = sum.plus(values[i]);
        return sum.isFinite();
    }

    public static Expr[] concat(Expr[]... parts) {
        List<Expr> all = new ArrayList<>();
        for (Expr[] part : parts) Collections.addAll(all, part);
        return all.toArray(new Expr[0]);
    }

    /** The scalar product of vectors with at least one entry. */
    public static Expr dot(Expr[] a, Expr[] b) {
        Expr sum = a[0].times(b[0]);
        for (int i = 1; i < a.length; i++) sum = sum.plus(a[i].times(b[i]));
        return sum;
    }

    public static Expr sumOfSquares(Graph graph, Expr[] values) {
        return values.length == 0 ? graph.constant(0) : dot(values, values);
    }

    /** Of two symmetric matrices, which are packed. */
    public static Expr traceOfProduct(Graph graph, Expr[] a, Expr[] b) {
        Expr sum = graph.constant(0);
        for (int i = 0, at = 0; at < a.length; i++) {
            for (int j = 0; j <= i; j++, at++)
                sum = sum.plus(a[at].times(i == j ? 1 : 2).times(b[at]));
        }
        return sum;
    }

    /** The log of a triangular matrix's determinant. */
    public static Expr logDiagonal(Graph graph, Expr[][] matrix) {
        Expr sum = graph.constant(0);
        for (int j = 0; j < matrix.length; j++) sum = sum.plus(matrix[j][j].log());
        return sum;
    }

    public static Expr[][] transposed(Expr[][] matrix) {
        Expr[][] result = new Expr[matrix.length][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < matrix.length; j++) result[i][j] = matrix[j][i];
        }
        return result;
    }

    /** The lower triangle of a b', row by row. */
    public static Expr[] packedOuter(Expr[] a, Expr[] b) {
        Expr[] packed = new Expr[a.length * (a.length + 1) / 2];
        for (int i = 0, at = 0; i < a.length; i++) {
            for (int j = 0; j <= i; j++) packed[at++] = a[i].times(b[j]);
        }
        return packed;
    }

    /** The lower triangle of M M', row by row. */
    public static Expr[] packedSquare(Expr[][] matrix) {
        Expr[] packed = new Expr[matrix.length * (matrix.length + 1) / 2];
        for (int i = 0, at = 0; i < matrix.length; i++) {
            for (int j = 0; j <= i; j++) packed[at++] = dot(matrix[i], matrix[j]);
        }
        return packed;
    }

    public static Expr[] slice(Expr[] values, int first, int count) {
        return Arrays.copyOfRange(values, first, first + count, Expr[].class);
    }

    public static Expr[][] times(Expr[][] a, Expr[][] b) {
        Expr[][] columns = transposed(b);
        Expr[][] product = new Expr[a.length][];
        for (int i = 0; i < a.length; i++) product[i] = times(columns, a[i]);
        return product;
    }

    /** The lower triangle, row by row. */
    public static Expr[] packed(Expr[][] matrix) {
        Expr[][] rows = new Expr[matrix.length][];
        for (int i = 0; i < rows.length; i++) rows[i] = slice(matrix[i], 0, i + 1);
        return concat(rows);
    }

    /** The lower triangular matrix with these rows. */
    public static Expr[][] lower(Expr[] packed) {
        Expr[][] matrix = symmetric(packed);
        for (int i = 0; i < matrix.length; i++)
            Arrays.fill(matrix[i], i + 1, matrix.length, packed[0].graph.constant(0));
        return matrix;
    }

    /** The lower factor of a matrix that is positive definite but for rounding. */
    public static Expr[][] cholesky(Expr[][] matrix) {
        return cholesky(matrix, of(matrix.length, j -> matrix[j][j].times(1e-14)));
    }

    /** The symmetric matrix whose lower triangle is given row by row. */
    public static Expr[][] symmetric(Expr[] packed) {
        int size = (int) Math.sqrt(2.0 * packed.length);
        Expr[][] matrix = new Expr[size][size];
        for (int i = 0, at = 0; i < size; i++) {
            for (int j = 0; j <= i; j++, at++) {
                matrix[i][j] = packed[at];
                matrix[j][i] = packed[at];
            }
        }
        return matrix;
    }

    /** The lower factor L of a matrix L L'. A pivot under its floor, or NaN, is replaced by the floor. */
    public static Expr[][] cholesky(Expr[][] matrix, Expr[] pivotFloors) {
        int size = matrix.length;
        Expr[][] factor = size == 0 ? matrix : zeros(matrix[0][0].graph, size);
        for (int j = 0; j < size; j++) {
            Expr pivot = matrix[j][j].minus(dot(factor[j], factor[j]));
            Expr sound = pivot.above(pivotFloors[j]);
            Expr root = sound.select(pivot, pivotFloors[j]).sqrt();
            for (int i = j + 1; i < size; i++) {
                factor[i][j] = sound.select(
                        matrix[i][j].minus(dot(factor[i], factor[j])).times(root.reciprocal()), 0);
            }
            factor[j][j] = root;
        }
        return factor;
    }

    /** Of a positive definite matrix; both are packed. */
    public static Expr[] inverse(Expr[] packed) {
        return packedSquare(transposed(inverseOfLower(cholesky(symmetric(packed)))));
    }

    public static Expr[][] inverseOfLower(Expr[][] lower) {
        int size = lower.length;
        Expr[][] inverse = size == 0 ? lower : zeros(lower[0][0].graph, size);
        for (int i = 0; i < size; i++) {
            inverse[i][i] = lower[i][i].reciprocal();
            for (int j = 0; j < i; j++) {
                Expr sum = lower[i][j].times(inverse[j][j]);
                for (int k = j + 1; k < i; k++) sum = sum.plus(lower[i][k].times(inverse[k][j]));
                inverse[i][j] = sum.times(inverse[i][i]).negated();
            }
        }
        return inverse;
    }
}

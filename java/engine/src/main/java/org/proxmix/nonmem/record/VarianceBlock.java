package org.proxmix.nonmem.record;

import java.util.Arrays;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.text.Line;

/**
 * One block of OMEGA or SIGMA; each entry of a diagonal record is a block by itself.
 *
 * @param first the number of its first row in the whole matrix, from 0
 * @param original that of the block which it is the SAME as, or else its own
 * @param raised the share by which its variances were raised to make it positive definite
 * @param names those that were given to its rows, or empty ones
 * @param labels likewise, with comments
 */
public record VarianceBlock(
        int first,
        int original,
        double[][] covariance,
        double raised,
        boolean fixed,
        List<String> names,
        List<String> labels,
        Line line) {
    /** Rounding to three digits can take this much from a matrix that was nearly singular. */
    private static final double MOST_RAISED = 0.02;

    private static final double LEAST_RAISED = 1e-6;

    public int size() {
        return covariance.length;
    }

    public boolean isRepeat() {
        return original != first;
    }

    /** Its rows whose variance is not 0. */
    public int[] varying() {
        return Matrices.indices(size(), i -> covariance[i][i] > 0);
    }

    public static int rows(List<VarianceBlock> blocks) {
        return blocks.isEmpty()
                ? 0
                : blocks.get(blocks.size() - 1).first()
                        + blocks.get(blocks.size() - 1).size();
    }

    /** That which has a row of the whole matrix. */
    public static VarianceBlock containing(List<VarianceBlock> blocks, int row) {
        for (VarianceBlock block : blocks) {
            if (row < block.first() + block.size()) return block;
        }
        throw new IllegalArgumentException("there is no row " + row);
    }

    /** An entry of the whole matrix. */
    public static double entry(List<VarianceBlock> blocks, int row, int column) {
        VarianceBlock block = containing(blocks, row);
        int own = column - block.first();
        return own >= 0 && own < block.size() ? block.covariance()[row - block.first()][own] : 0;
    }

    /** Refuses it unless it is a covariance matrix, or was one before it was rounded. */
    public VarianceBlock with(double[][] other, String place) {
        for (double share = 0; share < MOST_RAISED; share = Math.max(LEAST_RAISED, 2 * share)) {
            double[][] matrix = Matrices.copy(other);
            boolean sound = true;
            for (int i = 0; i < other.length; i++) {
                matrix[i][i] *= 1 + share;
                sound &= other[i][i] > 0 || Matrices.dot(other[i], other[i]) == 0;
            }
            VarianceBlock block = new VarianceBlock(
                    first,
                    original,
                    matrix,
                    Math.max(share, Arrays.deepEquals(other, covariance) ? raised : 0),
                    fixed,
                    names,
                    labels,
                    line);
            if (sound && Cholesky.tryOf(Matrices.select(matrix, block.varying())) != null) return block;
        }
        throw new InputException(
                place,
                other.length == 1
                        ? "a variance is negative"
                        : "the block of rows " + (first + 1) + " to " + (first + other.length)
                                + " is not positive definite",
                other.length == 1 ? "Make it positive" : "Make its covariances smaller");
    }
}

package org.proxmix.nonmem.record;

import org.proxmix.math.Cholesky;
import org.proxmix.api.InputException;
import org.proxmix.nonmem.text.Line;
import java.util.List;
import org.proxmix.math.Matrices;

/**
 * One block of OMEGA or SIGMA; each entry of a diagonal record is a block by itself.
 *
 * @param first the number of its first row in the whole matrix, from 0
 * @param original that of the block which it is the SAME as, or else its own
 * @param names those that were given to its rows, or empty ones
 * @param labels likewise, with comments
 */
public record VarianceBlock(int first, int original, double[][] covariance, boolean fixed, List<String> names, List<String> labels, Line line) {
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
        return blocks.isEmpty() ? 0 : blocks.get(blocks.size() - 1).first() + blocks.get(blocks.size() - 1).size();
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

    /** Refuses it unless it is a covariance matrix. */
    public VarianceBlock with(double[][] other, String place) {
        VarianceBlock block = new VarianceBlock(first, original, other, fixed, names, labels, line);
        boolean sound = Cholesky.tryOf(Matrices.select(other, block.varying())) != null;
        for (int i = 0; i < other.length; i++) sound &= other[i][i] > 0 || Matrices.dot(other[i], other[i]) == 0;
        if (sound) return block;
        throw new InputException(
                place,
                other.length == 1 ? "a variance is negative" : "the block of rows " + (first + 1) + " to " + (first + other.length) + " is not positive definite",
                other.length == 1 ? "Make it positive" : "Make its covariances smaller");
    }
}

package org.proxmix.objective;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.math.Matrices;

/**
 * Bounds on a vector x, and a penalty on it: for each group of m entries, sqrt(m) times the length of slope * x, which for
 * one entry is the lasso; and ridge * x^2 / 2.
 */
public final class Constraints {
    public final double[] start;
    public final double[] lower;
    public final double[] upper;
    public final double[] slopes;
    public final double[] ridges;
    /** Equal among the entries of a group; negative for an entry on its own. */
    final long[] groups;

    Constraints(double[] start) {
        this.start = start;
        lower = new double[start.length];
        upper = new double[start.length];
        slopes = new double[start.length];
        ridges = new double[start.length];
        groups = new long[start.length];
        for (int k = 0; k < start.length; k++) {
            lower[k] = Double.NEGATIVE_INFINITY;
            upper[k] = Double.POSITIVE_INFINITY;
            groups[k] = -1L - k;
        }
    }

    /** Whether the objective is quadratic in an entry. */
    public boolean isPlain(int k) {
        return slopes[k] == 0 && Double.isInfinite(lower[k]) && Double.isInfinite(upper[k]);
    }

    /** The groups of the given entries, as places in that list. */
    public List<int[]> blocks(int[] entries) {
        Map<Long, int[]> blocks = new LinkedHashMap<>();
        for (int place = 0; place < entries.length; place++) {
            int[] members = blocks.getOrDefault(groups[entries[place]], new int[0]);
            members = Arrays.copyOf(members, members.length + 1);
            members[members.length - 1] = place;
            blocks.put(groups[entries[place]], members);
        }
        return List.copyOf(blocks.values());
    }

    public List<int[]> blocks() {
        return blocks(Matrices.indices(start.length, k -> true));
    }

    private double length(int[] block, double[] x) {
        double squares = 0;
        for (int k : block) squares += Math.pow(slopes[k] * x[k], 2);
        return Math.sqrt(squares);
    }

    public double lasso(double[] x) {
        double sum = 0;
        for (int[] block : blocks()) sum += Math.sqrt(block.length) * length(block, x);
        return sum;
    }

    /** The gradient of {@link #lasso} at the start; 0 in groups that are zero. */
    public double[] lassoGradient() {
        double[] gradient = new double[start.length];
        for (int[] block : blocks()) {
            double length = length(block, start);
            for (int k : block)
                gradient[k] = length == 0 ? 0 : Math.sqrt(block.length) * slopes[k] * slopes[k] * start[k] / length;
        }
        return gradient;
    }

    public double ridge(double[] x) {
        double sum = 0;
        for (int k = 0; k < x.length; k++) sum += ridges[k] * x[k] * x[k] / 2;
        return sum;
    }

    /** Whether a group is at zero, with a gradient too weak to move it. */
    public boolean rests(int[] block, double[] gradient) {
        double squares = 0;
        for (int k : block) {
            if (slopes[k] == 0 || start[k] != 0) return false;
            if (gradient[k] > 0 ? upper[k] > 0 : lower[k] < 0) squares += Math.pow(gradient[k] / slopes[k], 2);
        }
        return squares <= block.length;
    }
}

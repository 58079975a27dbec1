package org.proxmix.optimize;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Constraints;

/**
 * Maximizes g'd - d'Ad / 2 - penalty(x + d) over the move d, within bounds. The plain entries, in which that is
 * quadratic, are profiled out, which removes their collinearity with the rest.
 */
public final class Quadratic {
    private static final int MOST_CYCLES = 1000;

    /** Proximal steps in one iteration of the normalized update. */
    private static final int INNER_STEPS = 5;

    /** The share of an entry's curvature that profiling leaves at least. */
    private static final double LEAST_CURVATURE = 1e-10;

    /** Of the log-likelihood, at which cyclic descent stops. */
    private static final double NEGLIGIBLE_GAIN = 1e-12;

    private final Constraints constraints;
    private final int[] plain;
    private final int[] restrained;
    private final List<int[]> blocks;
    /** The best move of the plain entries is plainMove - coupling' d, for a move d of the restrained ones. */
    private final double[] plainMove;

    private final double plainGain;
    private final double[][] coupling;
    private final double[] start;
    private final double[] gradient;
    private final double[][] curvature;

    /** It takes over the gradient and the curvature. */
    public Quadratic(double[] fullGradient, double[][] fullCurvature, Constraints constraints) {
        this.constraints = constraints;
        for (int k = 0; k < fullGradient.length; k++) {
            fullGradient[k] -= constraints.ridges[k] * constraints.start[k];
            fullCurvature[k][k] += constraints.ridges[k];
        }
        plain = Matrices.indices(fullGradient.length, constraints::isPlain);
        restrained = Matrices.indices(fullGradient.length, k -> !constraints.isPlain(k));
        blocks = restrained.length == 0 ? List.of() : constraints.blocks(restrained);
        start = Matrices.select(constraints.start, restrained);
        double[][] block = Matrices.select(fullCurvature, plain);
        double[] diagonal = Matrices.diagonal(block);
        for (int i = 0; i < diagonal.length; i++) diagonal[i] = diagonal[i] > 0 ? diagonal[i] : 1;
        Cholesky factor = Cholesky.damped(block, diagonal, 0);
        plainMove = factor.solve(Matrices.select(fullGradient, plain));
        plainGain = Matrices.dot(plainMove, Matrices.select(fullGradient, plain));
        coupling = new double[restrained.length][];
        gradient = Matrices.select(fullGradient, restrained);
        curvature = Matrices.select(fullCurvature, restrained);
        for (int k = 0; k < restrained.length; k++) {
            double[] row = Matrices.select(fullCurvature[restrained[k]], plain);
            coupling[k] = factor.solve(row);
            gradient[k] -= Matrices.dot(row, plainMove);
            for (int l = 0; l <= k; l++) {
                curvature[k][l] -= Matrices.dot(row, coupling[l]);
                curvature[l][k] = curvature[k][l];
            }
            // A candidate that repeats a listed effect has nothing left; it stays at zero.
            curvature[k][k] = Math.max(
                    curvature[k][k], LEAST_CURVATURE * fullCurvature[restrained[k]][restrained[k]] + Double.MIN_NORMAL);
        }
    }

    /** The maximum, by cyclic descent over the groups. */
    public double[] maximize() {
        double[] x = start.clone();
        double[] slope = gradient.clone();
        for (int cycle = 0; cycle < MOST_CYCLES; cycle++) {
            double gain = 0;
            for (int[] block : blocks)
                gain = Math.max(gain, apply(block, proximal(block, x, slope, 1 / bound(block, block)), x, slope));
            if (gain < NEGLIGIBLE_GAIN) break;
        }
        return move(x, 1);
    }

    /**
     * One proximal gradient step, in which each coordinate has its own step and threshold (Fort, Ollier and Samson,
     * 26). The step is the reciprocal of Gershgorin's bound on the curvature among the coordinates that can move.
     */
    public double[] proximalStep(double size) {
        double[] x = start.clone();
        stepAll(x, gradient.clone(), size);
        return move(x, size);
    }

    /**
     * Some proximal steps, each of min(longest / |gradient|, 1 / L), in coordinates where one unit's information is 1.
     *
     * @param plainToo whether the plain entries lack an explicit maximum, and are limited in the same way
     */
    public double[] normalizedSteps(double longest, int units, boolean plainToo) {
        double[] x = start.clone();
        double[] slope = gradient.clone();
        for (int step = 0; step < INNER_STEPS; step++) {
            double squares = 0;
            for (int k = 0; k < x.length; k++) squares += slope[k] * slope[k] / curvature[k][k];
            stepAll(x, slope, Math.min(1, longest / Math.sqrt(squares / units)));
        }
        return move(x, plainToo ? Math.min(1, INNER_STEPS * longest / Math.sqrt(plainGain / units)) : 1);
    }

    private void stepAll(double[] x, double[] slope, double size) {
        BitSet moving = new BitSet();
        for (int[] block : blocks) {
            double[] trial = proximal(block, x, slope, 1);
            for (int m = 0; m < block.length; m++) moving.set(block[m], x[block[m]] != 0 || trial[m] != 0);
        }
        int[] among = moving.stream().toArray();
        List<double[]> targets = new ArrayList<>();
        for (int[] block : blocks) targets.add(proximal(block, x, slope, size / Math.max(1, bound(block, among))));
        for (int b = 0; b < targets.size(); b++) apply(blocks.get(b), targets.get(b), x, slope);
    }

    /** The largest sum of a member's absolute correlations with some entries. */
    private double bound(int[] block, int[] among) {
        double largest = 0;
        for (int k : block) {
            double sum = 0;
            for (int l : among)
                sum += Math.abs(curvature[k][l]) / Math.sqrt(curvature[k][k]) / Math.sqrt(curvature[l][l]);
            largest = Math.max(largest, sum);
        }
        return largest;
    }

    /** A block's values after a gradient step of so many times the inverse curvature, shrunk and put within bounds. */
    private double[] proximal(int[] block, double[] x, double[] slope, double size) {
        // In a group, u = slope * x needs one step for all members.
        double common = Double.POSITIVE_INFINITY;
        for (int k : block)
            common = Math.min(common, size * Math.pow(constraints.slopes[restrained[k]], 2) / curvature[k][k]);
        double[] values = new double[block.length];
        double squares = 0;
        for (int m = 0; m < block.length; m++) {
            int k = block[m];
            double unit = constraints.slopes[restrained[k]];
            values[m] = x[k] + slope[k] * (unit == 0 ? size / curvature[k][k] : common / (unit * unit));
            squares += Math.pow(unit * values[m], 2);
        }
        double kept = common == 0 ? 1 : Math.max(0, 1 - common * Math.sqrt(block.length / squares));
        for (int m = 0; m < block.length; m++) {
            int entry = restrained[block[m]];
            values[m] = Math.max(constraints.lower[entry], Math.min(constraints.upper[entry], kept * values[m])) + 0.0;
        }
        return values;
    }

    /** Sets a block's values, and returns the size of the change. */
    private double apply(int[] block, double[] values, double[] x, double[] slope) {
        double change = 0;
        for (int m = 0; m < block.length; m++) {
            int k = block[m];
            double move = values[m] - x[k];
            if (move == 0) continue;
            x[k] = values[m];
            for (int l = 0; l < x.length; l++) slope[l] -= move * curvature[k][l];
            change += curvature[k][k] * move * move;
        }
        return change;
    }

    private double[] move(double[] x, double plainShare) {
        double[] move = new double[plain.length + restrained.length];
        for (int i = 0; i < plain.length; i++) move[plain[i]] = plainShare * plainMove[i];
        for (int k = 0; k < x.length; k++) {
            move[restrained[k]] = x[k] - start[k];
            for (int i = 0; i < plain.length; i++) move[plain[i]] -= coupling[k][i] * move[restrained[k]];
        }
        return move;
    }
}

package org.proxmix.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** The amounts that one dosing interval leads back to, by Newton's method. */
final class SteadyState {
    private SteadyState() {}

    /** A state that only collects keeps its value in {@code rest}. */
    static double[] of(Dynamics model, boolean[] off, double[] rest, UnaryOperator<double[]> interval) {
        List<Integer> cycling = cycling(model, off, rest.length);
        int n = cycling.size();
        double[] state = rest.clone();
        for (int i = 0; i < off.length; i++) if (off[i]) state[i] = 0;
        for (int round = 0; round < 40; round++) {
            double[] after = interval.apply(state);
            RealVector gap = new ArrayRealVector(n);
            double size = 1e-3;
            for (int i = 0; i < n; i++) {
                gap.setEntry(i, after[cycling.get(i)] - state[cycling.get(i)]);
                size = Math.max(size, Math.abs(after[cycling.get(i)]));
            }
            if (size > 1e7) break;
            if (n == 0) return state;
            RealVector step = round < 2
                    ? gap
                    : newton(cycling, state, after, 1e-5 * size, interval).solve(gap);
            for (int i = 0; i < n; i++) state[cycling.get(i)] += step.getEntry(i);
            if (round >= 2 && step.getLInfNorm() < 1e-7 * size) return state;
        }
        throw new Undefined("there is no steady state");
    }

    /** The identity, less the derivative of an interval's end by its start. */
    private static DecompositionSolver newton(
            List<Integer> cycling, double[] state, double[] after, double h, UnaryOperator<double[]> interval) {
        RealMatrix matrix = MatrixUtils.createRealIdentityMatrix(cycling.size());
        for (int j = 0; j < cycling.size(); j++) {
            double[] moved = state.clone();
            moved[cycling.get(j)] += h;
            double[] end = interval.apply(moved);
            for (int i = 0; i < cycling.size(); i++)
                matrix.addToEntry(i, j, (after[cycling.get(i)] - end[cycling.get(i)]) / h);
        }
        DecompositionSolver solver = new LUDecomposition(matrix, 1e-4).getSolver();
        if (!solver.isNonSingular()) throw new Undefined("there is no steady state");
        return solver;
    }

    /** The compartments that are on, and on which some loop of feedback depends. */
    private static List<Integer> cycling(Dynamics model, boolean[] off, int states) {
        double[] point = new double[states];
        Arrays.setAll(point, i -> 1.3 + 0.37 * i);
        double[] base = new double[states];
        model.slopes(0, point, base);
        double[][] moved = new double[states][states];
        List<Integer> cycling = new ArrayList<>();
        for (int j = 0; j < off.length; j++) {
            double[] other = point.clone();
            other[j] *= 1.7;
            model.slopes(0, other, moved[j]);
            if (!off[j]) cycling.add(j);
        }
        for (int round = 0; round < states; round++) {
            List<Integer> left = List.copyOf(cycling);
            cycling.removeIf(j -> left.stream().allMatch(i -> moved[j][i] == base[i]));
        }
        return cycling;
    }
}

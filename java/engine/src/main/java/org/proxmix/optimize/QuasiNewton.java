package org.proxmix.optimize;

import java.util.ArrayDeque;
import java.util.Arrays;
import org.proxmix.math.Cholesky;
import java.util.function.Consumer;
import java.util.Deque;
import org.proxmix.objective.Evaluation;
import org.proxmix.math.Matrices;
import org.jspecify.annotations.Nullable;
import org.proxmix.objective.Objective;
import org.proxmix.objective.Penalization;
import org.proxmix.math.Spectrum;
import org.proxmix.parameter.Theta;
import org.proxmix.model.Transform;

/**
 * Climbs an objective that has no noise and an exact gradient, but only a rough information. Each step is a {@link NewtonStep} on
 * that information, corrected by BFGS updates for the latest steps. The true information comes from differences of gradients, and
 * only at the top.
 */
public final class QuasiNewton {
    private static final int MOST_STEPS = 500;
    /** Decrements: at which variances may go on toward zero, and at which the climb ends. */
    private static final double ROUGH = 0.05;

    private static final double FINE = 2e-5;
/** It also ends after so many steps in a row that gain less than that, as at a kink or a jump. */
private static final int MOST_IDLE_STEPS = 4;
    /** With a decrement above this by the true information, the climb goes on from that, at most so many times. */
    private static final double CONFIRMED = 5e-3;

    private static final int MOST_RESTARTS = 5;
    /** A step that fails is shortened at most so many times, each to within these shares of its length. */
    private static final int MOST_RETREATS = 12;

    private static final double LEAST_SHARE = 0.1;
    private static final double MOST_SHARE = 0.5;
    /** A step with less curvature than this share of the expected is damped to it (Powell 1978). */
    private static final double LEAST_CURVATURE = 0.1;
    /** What is added to a true information, over the square of each unit, so that flat directions take finite steps. */
private static final double LEAST_INFORMATION = 1e-3;
/** Of the differences, in standard errors. */
    private static final double DIFFERENCE = 2e-3;
    /** No difference is longer than this share of an entry's {@link #unit}. */
    private static final double LONGEST_DIFFERENCE = 2e-3;

    /** A move of theta, and how the gradient fell over it. */
    private record Secant(double[] move, double[] fall) {}

    private final Objective objective;
private final boolean afresh;
    private final Consumer<Evaluation> listener;
    private final Deque<Secant> secants = new ArrayDeque<>();
    /** The true information, once it has been found. */
    private double @Nullable [][] measured;

    private int steps;

    /**
     * Prepares a climb.
     *
     * @param afresh whether the objective is adapted to each point that is tried
     * @param listener hears of each step
     */
    public QuasiNewton(Objective objective, boolean afresh, Consumer<Evaluation> listener) {
        this.afresh = afresh;
        this.objective = objective;
        this.listener = listener;
    }

    /** From a finite evaluation. The one that is returned still has the rough information. */
    public Evaluation climb(Evaluation start) {
        return climb(climb(start, Boundary.WIDE, ROUGH), Boundary.TIGHT, FINE);
    }

    /** Finds the true information near the top, and climbs on while that shows a way. */
    public Optimum confirm(Evaluation near) {
        Evaluation current = near;
        for (int restarts = 0; ; restarts++) {
            Optimum found = measure(afresh ? objective.adaptedAt(current.theta()) : current);
            if (!(found.decrement() > CONFIRMED) || restarts == MOST_RESTARTS) return found;
            secants.clear();
            measured = Spectrum.of(found.evaluation().information(), Matrices.diagonal(corrected(current))).with(Math::abs);
            Evaluation next = climb(current, Boundary.TIGHT, FINE);
            if (next.logLikelihood() - current.logLikelihood() < FINE) return found;
            current = next;
        }
    }

    private Evaluation climb(Evaluation start, Boundary boundary, double tolerance) {
        Evaluation current = start;
        for (int idle = 0; idle < MOST_IDLE_STEPS && steps < MOST_STEPS; steps++) {
            NewtonStep step = new NewtonStep(current.withInformation(corrected(current)), Penalization.NONE, boundary);
            if (step.decrement() <= tolerance) break;
            Evaluation next = search(current, step);
            if (next == null) {
                if (secants.isEmpty()) break;
                secants.clear();
                continue;
            }
            secants.add(new Secant(Matrices.plus(next.theta().values(), -1, current.theta().values()), Matrices.plus(current.gradient(), -1, next.gradient())));
            if (secants.size() > 2 * current.theta().free().length + 2) secants.remove();
            idle = next.logLikelihood() - current.logLikelihood() < tolerance / 2 ? idle + 1 : 0;
current = next; listener.accept(current);
        }
        return current;
    }

    /** The first point along a step that is higher, or null. Each retreat goes to the top of a parabola. */
    private @Nullable Evaluation search(Evaluation from, NewtonStep step) {
        Theta theta = from.theta();
        double damping = step.trustworthy(0, 1);
        double[] move = Matrices.plus(step.take(damping, 1).values(), -1, theta.values());
        double slope = Matrices.dot(from.gradient(), move);
        double length = 1;
        for (int i : theta.free()) length = Math.min(length, unit(theta, i) / Math.abs(move[i]));
        for (int retreats = 0; retreats <= MOST_RETREATS && slope * length > FINE / 100; retreats++) {
            Theta trial = theta.with(Matrices.plus(theta.values(), length, move));
Evaluation next = afresh ? objective.adaptedAt(trial) : objective.at(trial);
            double gain = next.logLikelihood() - from.logLikelihood();
            if (next.isFinite() && gain > 0) return next;
            double share = slope * length / (slope * length - gain) / 2;
            length *= share > LEAST_SHARE ? Math.min(MOST_SHARE, share) : LEAST_SHARE;
        }
        return null;
    }

    /** A large change of an entry: 1 on a log scale, and otherwise its own size or what moves its parameter by 1. */
    private static double unit(Theta theta, int entry) {
        if (theta.parameter(entry) < 0) return 1;
        int typical = theta.typical(theta.parameter(entry));
        boolean ownScale = theta.scale(typical) == Transform.NORMAL;
        double size = ownScale ? Math.max(1, Math.abs(theta.values()[typical])) : 1;
        double spread = Math.sqrt(theta.gram(entry, entry) / theta.subjects());
        return Math.max(spread > 0 ? size / spread : size, theta.scale(entry) == Transform.NORMAL ? Math.abs(theta.values()[entry]) : 0);
    }

    /** The information after the updates. Before them, each entry is taken to be known to within its unit. */
    private double[][] corrected(Evaluation at) {
        Theta theta = at.theta();
        double[][] matrix = Matrices.copy(measured == null ? at.information() : measured);
        for (int i = 0; i < matrix.length; i++) matrix[i][i] += (measured == null ? 1 : LEAST_INFORMATION) / Math.pow(unit(theta, i), 2);
        for (Secant secant : secants) {
            double[] expected = Matrices.times(matrix, secant.move());
            double before = Matrices.dot(expected, secant.move());
            double found = Matrices.dot(secant.fall(), secant.move());
            double share = found >= LEAST_CURVATURE * before ? 1 : (1 - LEAST_CURVATURE) * before / (before - found);
            double[] fall = Matrices.plus(expected, share, Matrices.plus(secant.fall(), -1, expected));
            double after = Matrices.dot(fall, secant.move());
            for (int i = 0; i < matrix.length && before > 0; i++)
                matrix[i] = Matrices.plus(Matrices.plus(matrix[i], fall[i] / after, fall), -expected[i] / before, expected);
        }
        return matrix;
    }

    /**
     * The same evaluation with its true information. The differences follow directions that the rough information L L' makes
     * independent, the columns of L^-T, so that noise does not swamp a ridge.
     */
    public Optimum measure(Evaluation at) {
        Theta theta = at.theta();
        int[] free = theta.free();
        double[][] rough = Matrices.select(corrected(at), free);
        Cholesky factor = Cholesky.damped(rough, Matrices.diagonal(rough), 0);
        double[][] whitened = Matrices.identity(free.length);
        Arrays.setAll(whitened, k -> factor.whiten(whitened[k]));
        double[][] directions = Matrices.transposed(whitened);
        double[][] found = new double[free.length][];
        for (int k = 0; k < free.length; k++) found[k] = Matrices.times(directions, fall(at, free, directions[k]));
        double[][] lower = new double[free.length][free.length];
        for (int k = 0; k < free.length; k++) {
            for (int l = 0; l <= k; l++) {
                lower[k][l] = factor.lower(k, l);
                found[k][l] = (found[k][l] + found[l][k]) / 2;
                found[l][k] = found[k][l];
            }
        }
        double[][] block = Matrices.congruent(lower, found);
        double[][] information = new double[theta.size()][theta.size()];
        for (int k = 0; k < free.length; k++) {
            for (int l = 0; l < free.length; l++) information[free[k]][free[l]] = block[k][l];
        }
        Evaluation exact = at.withInformation(information);
        return new Optimum(exact, exact.isFinite() ? new NewtonStep(exact, Penalization.NONE, Boundary.TIGHT).decrement() : Double.NaN);
    }

    /** How fast the gradient falls in a direction. Beyond a bound the objective may have no value; then the other side serves. */
    private double[] fall(Evaluation at, int[] free, double[] direction) {
        double length = DIFFERENCE;
        for (int k = 0; k < free.length; k++) length = Math.min(length, LONGEST_DIFFERENCE * unit(at.theta(), free[k]) / Math.abs(direction[k]));
        for (double signed : new double[] {length, -length}) {
            double[] values = at.theta().values().clone();
            for (int k = 0; k < free.length; k++) values[free[k]] += signed * direction[k];
            Evaluation there = objective.at(at.theta().with(values));
            if (there.isFinite())
                return Matrices.plus(new double[free.length], 1 / signed, Matrices.select(Matrices.plus(at.gradient(), -1, there.gradient()), free));
        }
        double[] unknown = new double[free.length];
        Arrays.fill(unknown, Double.NaN);
        return unknown;
    }
}

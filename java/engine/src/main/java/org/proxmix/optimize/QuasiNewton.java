package org.proxmix.optimize;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Transform;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;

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
    /** It also ends after so many steps in a row that gain less than that, or under the second share of the decrement, as at a jump. */
    private static final int MOST_IDLE_STEPS = 3;

    private static final double STALLED = 0.03;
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
    /** The moves that are tried away from a saddle, in standard errors. */
    private static final double[] SADDLE_SHARES = {1, -1, 0.25, -0.25};

    /** Up to this decrement, a top that no step can improve is taken for a kink. Beyond it, the gradient is not to be trusted. */
    private static final double KINK = 4;

    /** A move of theta, and how the gradient fell over it. */
    private record Secant(double[] move, double[] fall) {}

    private final Objective objective;

    private final Consumer<Evaluation> listener;
    private final Deque<Secant> secants = new ArrayDeque<>();
    /** The true information, once it has been found. */
    private double @Nullable [][] measured;

    private int steps;

    /** The listener hears of each step. */
    public QuasiNewton(Objective objective, Consumer<Evaluation> listener) {
        this.objective = objective;
        this.listener = listener;
    }

    /** From a finite evaluation. The one that is returned still has the rough information. */
    public Evaluation climb(Evaluation start) {
        return climb(near(start), Boundary.TIGHT, FINE);
    }

    /** The same, but only near enough to compare maxima. */
    public Evaluation near(Evaluation start) {
        return climb(start, Boundary.WIDE, ROUGH);
    }

    /** Finds the true information near the top, and climbs on while that shows a way. */
    public Optimum confirm(Evaluation near) {
        Evaluation current = near;
        for (int restarts = 0; ; restarts++) {
            Optimum found = measure(current);
            if (Double.isNaN(found.decrement()) || restarts == MOST_RESTARTS) return found;
            double[] diagonal = Matrices.diagonal(corrected(current));
            Evaluation higher = offSaddle(found.evaluation(), diagonal);
            if (higher == null && found.decrement() <= CONFIRMED) return found;
            secants.clear();
            measured = higher != null
                    ? null
                    : Spectrum.of(found.evaluation().information(), diagonal).with(Math::abs);
            Evaluation next = climb(higher == null ? current : higher, Boundary.TIGHT, FINE);
            double gain = 2 * (next.logLikelihood() - current.logLikelihood());
            if (gain < CONFIRMED) return found.decrement() <= KINK ? new Optimum(found.evaluation(), gain) : found;
            if (higher == null && gain < ROUGH && found.decrement() <= KINK)
                return new Optimum(
                        objective
                                .at(next.theta())
                                .withInformation(found.evaluation().information()),
                        gain);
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
            secants.add(new Secant(
                    Matrices.plus(next.theta().values(), -1, current.theta().values()),
                    Matrices.plus(current.gradient(), -1, next.gradient())));
            if (secants.size() > 2 * current.theta().free().length + 2) secants.remove();
            double gain = 2 * (next.logLikelihood() - current.logLikelihood());
            idle = gain < tolerance || (gain < ROUGH && gain < STALLED * step.decrement()) ? idle + 1 : 0;
            current = next;
            listener.accept(current);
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
            Evaluation next = objective.at(trial);
            double gain = next.logLikelihood() - from.logLikelihood();
            if (next.isFinite() && gain > 0) return next;
            double share = slope * length / (slope * length - gain) / 2;
            length *= share > LEAST_SHARE ? Math.min(MOST_SHARE, share) : LEAST_SHARE;
        }
        return null;
    }

    /** A large change of an entry: 1 on a log scale, and otherwise its own size or what moves its parameter by 1. */
    static double unit(Theta theta, int entry) {
        if (theta.parameter(entry) < 0) return 1;
        int typical = theta.typical(theta.parameter(entry));
        boolean ownScale = theta.scale(typical) == Transform.NORMAL;
        double size = ownScale ? Math.max(1, Math.abs(theta.values()[typical])) : 1;
        double spread = Math.sqrt(theta.gram(entry, entry) / theta.subjects());
        return Math.max(
                spread > 0 ? size / spread : size,
                theta.scale(entry) == Transform.NORMAL ? Math.abs(theta.values()[entry]) : 0);
    }

    /** The information after the updates. Before them, each entry is taken to be known to within its unit. */
    private double[][] corrected(Evaluation at) {
        Theta theta = at.theta();
        double[][] matrix = Matrices.copy(measured == null ? at.information() : measured);
        for (int i = 0; i < matrix.length; i++)
            matrix[i][i] += (measured == null ? 1 : LEAST_INFORMATION) / Math.pow(unit(theta, i), 2);
        for (Secant secant : secants) {
            double[] expected = Matrices.times(matrix, secant.move());
            double before = Matrices.dot(expected, secant.move());
            double found = Matrices.dot(secant.fall(), secant.move());
            double share = found >= LEAST_CURVATURE * before ? 1 : (1 - LEAST_CURVATURE) * before / (before - found);
            double[] fall = Matrices.plus(expected, share, Matrices.plus(secant.fall(), -1, expected));
            double after = Matrices.dot(fall, secant.move());
            for (int i = 0; i < matrix.length && before > 0; i++)
                matrix[i] =
                        Matrices.plus(Matrices.plus(matrix[i], fall[i] / after, fall), -expected[i] / before, expected);
        }
        return matrix;
    }

    /** The same evaluation with its true information. */
    public Optimum measure(Evaluation at) {
        Evaluation exact = at.withInformation(new GradientDifferences(objective, at, corrected(at)).information());
        if (!exact.isFinite()) return new Optimum(exact, Double.NaN);
        double[][] bounded = Spectrum.of(exact.information(), Matrices.diagonal(corrected(at)))
                .with(Math::abs);
        for (int i = 0; i < bounded.length; i++) bounded[i][i] += LEAST_INFORMATION / Math.pow(unit(at.theta(), i), 2);
        return new Optimum(
                exact, new NewtonStep(exact.withInformation(bounded), Penalization.NONE, Boundary.TIGHT).decrement());
    }

    /** A higher point along the direction in which the objective curves up the most, or null. */
    private @Nullable Evaluation offSaddle(Evaluation at, double[] diagonal) {
        Theta theta = at.theta();
        int[] moving = Arrays.stream(theta.free())
                .filter(i -> !Boundary.TIGHT.holds(at, i))
                .toArray();
        double[][] information = Matrices.select(at.information(), moving);
        if (Cholesky.tryOf(information) != null) return null;
        Spectrum spectrum = Spectrum.of(information, Matrices.select(diagonal, moving));
        int least = moving.length - 1;
        double[] move = new double[theta.size()];
        double length = 1 / Math.sqrt(Math.abs(spectrum.values()[least]));
        for (int k = 0; k < moving.length; k++) {
            move[moving[k]] = spectrum.vectors()[least][k] / spectrum.scales()[k];
            length = Math.min(length, unit(theta, moving[k]) / Math.abs(move[moving[k]]));
        }
        for (double share : SADDLE_SHARES) {
            Evaluation next = objective.at(theta.withinBounds(Matrices.plus(theta.values(), share * length, move)));
            if (next.isFinite() && next.logLikelihood() - at.logLikelihood() > CONFIRMED) return next;
        }
        return null;
    }
}

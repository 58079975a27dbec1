package org.proxmix.optimize;

import java.util.Arrays;
import org.proxmix.api.Progress;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;

/**
 * Damped Newton steps on any {@link Objective}. They close the distance that EM leaves along poorly identified directions.
 * The damping is Levenberg and Marquardt's, in the metric of the complete-data information.
 */
public final class Newton {
    /**
     * How far to climb.
     *
     * @param tolerance the decrement at which to stop
     */
    public record Goal(Boundary boundary, double tolerance) {}

    /** Enough to compare models. */
    public static final Goal ROUGH = new Goal(Boundary.WIDE, 0.1);

    /** Enough to report: a tenth of a standard error. */
    public static final Goal FINE = new Goal(Boundary.NARROW, 0.01);

    private static final int MOST_STEPS = 50;

    /** Steps within one standard error of the maximum, after which what remains is Monte Carlo noise. */
    private static final int MOST_SMALL_STEPS = 8;

    /** A step that fails is tried again at this share of its length, before it is damped. */
    private static final double RETREAT = 0.3;

    /** Steps may double in length while their gain is within this share of what was expected. */
    private static final double AS_EXPECTED = 0.25;

    /** A step after which the approximation keeps less than this share of its efficiency is worth adapting it to. */
    private static final double KEPT_EFFICIENCY = 0.6;

    /** A step has failed if it loses more than so many Monte Carlo standard errors, or with none, more than rounding does. */
    private static final double NOISE = 3;

    private static final double ROUNDING = 1e-9;

    /** Dampings: one that counts as none, the first after a failure, one that casts doubt on the approximation, and one that leaves no step. */
    private static final double NO_DAMPING = 1e-3;

    private static final double FIRST_DAMPING = 1e-2;
    private static final double DOUBTFUL_DAMPING = 0.05;
    private static final double MOST_DAMPING = 1e3;

    /** What a failure multiplies the damping by, and a success divides it by. */
    private static final double DAMPING_RATIO = 8;

    private final Progress progress;
    private final boolean moves;

    /** One that does not move only measures the distance that remains. */
    public Newton(Progress progress, boolean moves) {
        this.progress = progress;
        this.moves = moves;
    }

    private static Optimum assess(Objective objective, Evaluation at, Goal goal) {
        return new Optimum(
                at, at.isFinite() ? new NewtonStep(at, objective.penalty(), goal.boundary()).decrement() : Double.NaN);
    }

    /** Where one more step leads from near a maximum, found without evaluating there. */
    public Theta lastStep(Optimum near, Penalization penalty) {
        if (!moves || !(near.decrement() <= ROUGH.tolerance())) return near.theta();
        NewtonStep step = new NewtonStep(near.evaluation(), penalty, ROUGH.boundary());
        return step.take(step.trustworthy(0, 1), 1);
    }

    /** Steps from one of the objective's evaluations until the goal is met, or no step helps. */
    public Optimum climb(Objective objective, Evaluation start, Goal goal) {
        if (!moves) return assess(objective, start, goal);
        Penalization penalty = objective.penalty();
        Theta inside = goal.boundary().clamp(start);
        Evaluation current =
                Arrays.equals(inside.values(), start.theta().values()) ? start : objective.adaptedAt(inside);
        double damping = 0;
        double previous = Double.POSITIVE_INFINITY;
        int smallSteps = 0;
        boolean failed = false;
        boolean retreats = false;
        double reach = 1;
        for (int steps = 0; steps < MOST_STEPS && damping < MOST_DAMPING && current.isFinite(); steps++) {
            NewtonStep step = new NewtonStep(current, penalty, goal.boundary());
            double decrement = step.decrement();
            smallSteps += decrement < 1 ? 1 : 0;
            if (decrement <= goal.tolerance() || (decrement < 1 && smallSteps > MOST_SMALL_STEPS)) break;
            progress.update("Newton steps", steps, 0);
            double trusted = step.trustworthy(damping, reach);
            // Near the top, a decrement that does not fall means overshooting on a noisy Hessian.
            double length = retreats ? RETREAT : decrement < 1 && decrement > previous / 2 ? 0.5 : 1;
            previous = decrement;
            Evaluation next = objective.at(step.take(trusted, length));
            if (next.efficiency() < KEPT_EFFICIENCY * current.efficiency() && gain(current, next, penalty) > 0)
                next = objective.adaptedAt(next.theta());
            double gain = gain(current, next, penalty);
            failed = !(next.isFinite()
                    && gain > -NOISE * Math.sqrt(2 * Math.min(current.variance(), next.variance())) - ROUNDING);
            // Damping stops all progress along a ridge, where a shorter step may do.
            retreats = failed && !retreats && trusted < NO_DAMPING;
            if (!failed) {
                boolean asExpected = Math.abs(gain / step.expected(trusted, length) - 1) < AS_EXPECTED;
                reach = asExpected && trusted > damping ? 2 * reach : Math.max(1, reach / 2);
                current = next;
                damping = trusted < NO_DAMPING ? 0 : trusted / DAMPING_RATIO;
            } else if (!retreats) {
                if (trusted >= DOUBTFUL_DAMPING) current = objective.adaptedAt(current.theta());
                damping = Math.max(FIRST_DAMPING, DAMPING_RATIO * trusted);
                reach = 1;
            }
        }
        // A failed step may have adapted the objective elsewhere.
        return assess(objective, failed ? objective.at(current.theta()) : current, goal);
    }

    private static double gain(Evaluation from, Evaluation to, Penalization penalty) {
        return to.logLikelihood() - penalty.value(to.theta()) - from.logLikelihood() + penalty.value(from.theta());
    }
}

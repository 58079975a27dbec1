package org.proxmix.estimate;

import java.util.Arrays;
import org.proxmix.api.Progress;
import org.proxmix.kernel.ImportanceSampler;
import org.proxmix.kernel.Integral;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;

/**
 * Closes the distance that EM leaves along poorly identified directions, by damped Newton steps on the likelihood
 * itself. All the integrals of one climb share their random numbers, so that it climbs one smooth surface.
 */
final class Newton {
    /**
     * How far to climb.
     *
     * @param tolerance the decrement at which to stop
     * @param shifts the random numbers of the integrals
     */
    record Goal(Charge charge, Boundary boundary, double tolerance, int shifts) {}

    /** Decrements: enough to compare models, and enough to report. */
    static final double ROUGH = 0.1;

    static final double FINE = 0.01;

    private static final int MOST_STEPS = 50;
    /** Steps within one standard error of the maximum, after which what remains is Monte Carlo noise. */
    private static final int MOST_SMALL_STEPS = 8;

    private static final int MOST_ADAPTATIONS = 8;

    /** A step that fails is tried again at this share of its length, before it is damped. */
    private static final double RETREAT = 0.3;

    /** Steps may double in length while their gain is within this share of what was expected. */
    private static final double AS_EXPECTED = 0.25;

    private final ImportanceSampler sampler;
    private final Progress progress;
    private int adaptations;

    Newton(ImportanceSampler sampler, Progress progress) {
        this.sampler = sampler;
        this.progress = progress;
    }

    /**
     * Improves the proposals until that stops paying. Proposals learn only from samples that are
     * not used again: fitted to the very points that then judge them, they would bias the likelihood.
     */
    void learn(Theta theta, int points) {
        double before = 0;
        for (int round = 0; round < MOST_ADAPTATIONS; round++) {
            Integral trial = sampler.integrate(theta, points, -1 - adaptations++);

            sampler.adopt(theta);
            if (trial.isEfficient() || (isUsable(trial) && trial.efficiency() < 1.3 * before)) break;
            before = trial.efficiency();
        }
    }

    Integral adapt(Theta theta, int points, int shifts) {
        learn(theta, points);
        return sampler.integrate(theta, points, shifts);
    }

    static boolean isUsable(Integral integral) {
        boolean finite = Double.isFinite(integral.logLikelihood()) && Matrices.allFinite(integral.gradient());
        for (double[] row : integral.information()) finite &= Matrices.allFinite(row);
        return finite;
    }

    static Optimum assess(Integral integral, Goal goal) {
        return new Optimum(integral, isUsable(integral) ? new NewtonStep(integral, goal).decrement() : Double.NaN);
    }

    /** Steps until the goal is met, or no step helps. The last integral taken is the one returned. */
    Optimum climb(Integral start, Goal goal) {
        Theta inside = goal.boundary().clamp(start);
        Integral current = Arrays.equals(inside.values(), start.theta().values())
                ? start
                : adapt(inside, start.points(), goal.shifts());
        double damping = 0;
        double previous = Double.POSITIVE_INFINITY;
        int smallSteps = 0;
        boolean stale = false;
        boolean retreats = false;
        double reach = 1;
        for (int steps = 0; steps < MOST_STEPS && damping < 1e3 && isUsable(current); steps++) {
            NewtonStep step = new NewtonStep(current, goal);
            double decrement = step.decrement();
            smallSteps += decrement < 1 ? 1 : 0;
            if (decrement <= goal.tolerance() || (decrement < 1 && smallSteps > MOST_SMALL_STEPS)) break;
            progress.update("Newton steps", steps, 0);
            double trusted = step.trustworthy(damping, reach);
            // Near the top, a decrement that does not fall means overshooting on a noisy Hessian.
            double length = retreats ? RETREAT : decrement < 1 && decrement > previous / 2 ? 0.5 : 1;
            previous = decrement;

            Integral next = sampler.integrate(step.take(trusted, length), current.points(), goal.shifts());
            if (next.efficiency() < 0.6 * current.efficiency() && gain(current, next, goal) > 0)
                next = adapt(next.theta(), next.points(), goal.shifts());
            double noise = 3 * Math.sqrt(2 * Math.min(current.variance(), next.variance()));
            stale = !(isUsable(next) && gain(current, next, goal) > -noise - 1e-9);
            // Damping stops all progress along a ridge, where a shorter step may do.
            retreats = stale && !retreats && trusted < 1e-3;
            if (!stale) {
                boolean asExpected =
                        Math.abs(gain(current, next, goal) / step.expected(trusted, length) - 1) < AS_EXPECTED;
                reach = asExpected && trusted > damping ? 2 * reach : Math.max(1, reach / 2);
                current = next;
                damping = trusted < 1e-3 ? 0 : trusted / 8;
            } else if (!retreats) {
                // The fault may lie with the proposals at the present point.
                if (trusted >= 0.05) current = adapt(current.theta(), current.points(), goal.shifts());
                damping = Math.max(1e-2, 8 * trusted);
                reach = 1;
            }
        }

        return assess(stale ? sampler.integrate(current.theta(), current.points(), goal.shifts()) : current, goal);
    }

    private static double gain(Integral from, Integral to, Goal goal) {
        return to.logLikelihood()
                - goal.charge().value(to.theta())
                - from.logLikelihood()
                + goal.charge().value(from.theta());
    }
}

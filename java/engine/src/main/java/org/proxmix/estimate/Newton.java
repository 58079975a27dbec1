package org.proxmix.estimate;

import java.util.Arrays;
import org.proxmix.api.Progress;
import org.proxmix.kernel.ImportanceSampler;
import org.proxmix.kernel.Integral;
import org.proxmix.language.Transform;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;

/**
 * Closes the distance that EM leaves along poorly identified directions, by damped Newton steps on the likelihood
 * itself. All its integrals share their random numbers, so that it climbs one smooth surface.
 */
final class Newton {
    private static final int MOST_STEPS = 60;
    private static final int MOST_ADAPTATIONS = 12;

/** Per latent variable; a perfectly fitted proposal reaches about 0.86. */
private static final double GOOD_EFFICIENCY = 0.75;

    private final ImportanceSampler sampler;
    private final Progress progress;
private int adaptations;

    Newton(ImportanceSampler sampler, Progress progress) {
        this.sampler = sampler;
        this.progress = progress;
    }

    /**
     * Improves the proposals until that stops paying, and then integrates. Proposals learn only from samples that are
     * not used again: fitted to the very points that then judge them, they would bias the likelihood.
     */
    Integral adapt(Theta theta, int points, int shifts) {
        double before = 0;
        for (int round = 0; round < MOST_ADAPTATIONS; round++) {
            Integral trial = sampler.integrate(theta, points, -1 - adaptations++);
            sampler.adopt(theta);
            boolean good = trial.efficiency() > Math.pow(GOOD_EFFICIENCY, theta.structure().latentCount());
            if (good || (isUsable(trial) && trial.efficiency() < 1.15 * before)) break;
            before = trial.efficiency();
        }
        return sampler.integrate(theta, points, shifts);
    }

    static boolean isUsable(Integral integral) {
        boolean finite = Double.isFinite(integral.logLikelihood()) && Matrices.allFinite(integral.gradient());
        for (double[] row : integral.information()) finite &= Matrices.allFinite(row);
        return finite;
    }

    static Optimum assess(Integral integral, Lasso lasso) {
        return new Optimum(integral, isUsable(integral) ? new NewtonStep(integral, lasso).decrement() : Double.NaN);
    }

    /** Steps until the decrement is under the tolerance, or no step helps. */
    Optimum climb(Integral start, Lasso lasso, double tolerance, int shifts) {
        Integral current = start;
        double damping = 0;
        for (int steps = 0; steps < MOST_STEPS && damping < 1e3 && isUsable(current); steps++) {
            NewtonStep step = new NewtonStep(current, lasso);
            double decrement = step.decrement();
            if (decrement <= tolerance) return new Optimum(current, decrement);
            progress.update("Newton steps", steps, 0);
            damping = step.trustworthy(damping);
            Integral next = sampler.integrate(step.take(damping), current.points(), shifts);
            if (next.efficiency() < 0.7 * current.efficiency() && gain(current, next, lasso) > 0) next = adapt(next.theta(), next.points(), shifts);
            double noise = 3 * Math.sqrt(2 * Math.min(current.variance(), next.variance()));
            if (isUsable(next) && gain(current, next, lasso) > -noise - 1e-9) {
                current = next;
                damping = damping < 1e-3 ? 0 : damping / 8;
            } else {
                // The fault may lie with the proposals at the present point.
                if (damping >= 0.05) current = adapt(current.theta(), current.points(), shifts);
                damping = Math.max(1e-2, 8 * damping);
            }
        }
        return assess(sampler.integrate(current.theta(), current.points(), shifts), lasso);
    }

    private static double gain(Integral from, Integral to, Lasso lasso) {
        return to.logLikelihood() - lasso.value(to.theta()) - from.logLikelihood() + lasso.value(from.theta());
    }

    /** Raises variances that the loop left so near zero that their derivatives are mostly noise. */
    Integral liftVariances(Integral start) {
        Integral current = start;
        for (int round = 0; round < MOST_ADAPTATIONS && isUsable(current); round++) {
            Theta theta = current.theta();
            double[] values = theta.values().clone();
            for (int j = 0; j < theta.structure().latentCount(); j++) {
                int omega = theta.structure().omegaOf(j);
                boolean tiny = theta.structure()
                                        .parameters()
                                        .get(theta.structure().parameterOf(j))
                                        .transform()
                                == Transform.NORMAL
                        || theta.omega(j) < 0.3;
                if (!theta.isFixed(omega) && tiny && Boundary.clearance(current, j) < 0.5) values[omega] += 0.5;
            }
            if (Arrays.equals(values, theta.values())) break;
            current = adapt(theta.with(values), current.points(), 0);
        }
        return current;
    }
}

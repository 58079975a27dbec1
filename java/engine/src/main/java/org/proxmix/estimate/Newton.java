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

    private final ImportanceSampler sampler;
    private final Progress progress;

    Newton(ImportanceSampler sampler, Progress progress) {
        this.sampler = sampler;
        this.progress = progress;
    }

    /** Integrates until the proposals stop improving. */
    Integral adapt(Theta theta, int points) {
        double before = 0;
        for (int round = 1; ; round++) {
            Integral integral = sampler.integrate(theta, points, 0);
            sampler.adopt(theta);
            if (round == MOST_ADAPTATIONS
                    || (isUsable(integral) && integral.efficiency() < 1.15 * before)
                    || integral.efficiency() > 0.6) return integral;
            before = integral.efficiency();
        }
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
            double gain = next.logLikelihood()
                    - lasso.value(next.theta())
                    - current.logLikelihood()
                    + lasso.value(current.theta());
            if (isUsable(next) && gain > -2 * Math.sqrt(2 * Math.min(current.variance(), next.variance())) - 1e-9) {
                sampler.adopt(next.theta());
                current = next;
                damping = damping < 1e-3 ? 0 : damping / 8;
            } else {
                damping = Math.max(1e-3, 8 * damping);
                // The rejection may be the fault of a lucky draw at the present point.
                current = sampler.integrate(current.theta(), current.points(), shifts);
                sampler.adopt(current.theta());
            }
        }
        return assess(current, lasso);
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
            current = adapt(theta.with(values), current.points());
        }
        return current;
    }
}

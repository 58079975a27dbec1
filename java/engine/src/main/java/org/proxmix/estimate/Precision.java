package org.proxmix.estimate;

import org.proxmix.api.Options;
import org.proxmix.kernel.ImportanceSampler;
import org.proxmix.kernel.Integral;
import org.proxmix.model.Theta;

/** Integrates with fresh and ever more samples until the likelihood is precise, polishing as it goes. */
final class Precision {
    private static final int MOST_ATTEMPTS = 3;

    /** The samples of all subjects together, in one shift of the lattice, beyond which the target is given up. */
    private static final long BUDGET = 1L << 21;

    private static final long BUDGET_OF_LARGE_STUDIES = 1L << 24;

    private final ImportanceSampler sampler;
    private final Newton newton;
    private final Options options;
    private final Charge charge;
    private final double target;
    private final long budget;

    /** The target is a Monte Carlo error of -2 log-likelihood. A costly likelihood gets fewer samples. */
    Precision(ImportanceSampler sampler, Newton newton, Options options, Charge charge, double target, boolean costly) {
        budget = costly ? BUDGET / 4 : BUDGET;
        this.sampler = sampler;
        this.newton = newton;
        this.options = options;
        this.charge = charge;
        this.target = target;
    }

    Optimum reach(Optimum rough) {
        int subjects = rough.theta().subjects();
        int used = rough.integral().points();
        long affordable = Math.max(
                Long.highestOneBit(budget / subjects),
                Math.min(1024, Long.highestOneBit(BUDGET_OF_LARGE_STUDIES / subjects)));
        int most = (int) Math.min(ImportanceSampler.MOST_POINTS, Math.max(4L * used, affordable));
        Optimum best = rough;
        for (int shifts = 1, attempts = 0; ; shifts++) {
            Integral before = best.integral();
            // Twice the points cut the error to between a half and a third.
            used = Math.min(
                    most,
                    used
                            * (shifts == 1 || !best.unsettled().isEmpty() || before.devianceError() > 2.5 * target
                                    ? 4
                                    : 2));
            options.progress().update("Likelihood and standard errors", shifts, 0);
            if (shifts > 1) sampler.adopt(best.theta());
            Integral integral = sampler.integrate(attempts == 0 ? stepped(best) : best.theta(), used, shifts);
            double error = integral.devianceError();
            if (error > target && used < most) {
                // Steps shorter than the noise would only chase it.
                best = climb(
                        integral,
                        new Newton.Goal(charge, Boundary.WIDE, Math.max(Newton.ROUGH, 20 * error * error), shifts));
                continue;
            }
            best = climb(integral, new Newton.Goal(charge, Boundary.NARROW, Newton.FINE, shifts));
            if (!charge.isActive() && !Double.isNaN(best.decrement()))
                best = new Optimum(best.integral(), best.decrement(), Settling.unsettled(before, best.integral()));
            if (!best.unsettled().isEmpty() && used < most) continue;
            // One sample in a region that the proposals miss can spoil a climb; they learn from it, and the next does
            // better.
            boolean spoilt = (best.integral().devianceError() > 2 * target
                            && !best.integral().isEfficient())
                    || (options.polish() && best.decrement() > 5 * Newton.FINE);
            if (!spoilt || ++attempts == MOST_ATTEMPTS) return best;
        }
    }

    /** The next integral may as well be taken after the small step that is known already. */
    private Theta stepped(Optimum optimum) {
        if (!options.polish() || !(optimum.decrement() <= Newton.ROUGH)) return optimum.theta();
        NewtonStep step = new NewtonStep(optimum.integral(), new Newton.Goal(charge, Boundary.WIDE, Newton.ROUGH, 0));
        return step.take(step.trustworthy(0, 1), 1);
    }

    private Optimum climb(Integral integral, Newton.Goal goal) {
        return options.polish() ? newton.climb(integral, goal) : Newton.assess(integral, goal);
    }
}

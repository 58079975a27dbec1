package org.proxmix.estimate;

import java.util.Arrays;
import java.util.List;
import org.proxmix.api.Options;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.integral.ExactLikelihood;
import org.proxmix.math.Matrices;
import org.proxmix.model.Prior;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.objective.Penalization;
import org.proxmix.objective.Penalized;
import org.proxmix.objective.WithPrior;
import org.proxmix.optimize.Boundary;
import org.proxmix.optimize.Newton;
import org.proxmix.optimize.Optimum;
import org.proxmix.optimize.RoughErrors;
import org.proxmix.parameter.Theta;

/** Integrates with fresh and ever more samples until the likelihood is precise, polishing as it goes. */
final class FinalIntegration {
    /** The Monte Carlo standard error of -2 log-likelihood to reach with up to so many subjects; beyond, it is held per subject. */
    private static final double DEVIANCE_ERROR = 0.07;

    private static final double USUAL_SUBJECTS = 1000;
    private static final int MOST_ATTEMPTS = 3;

    /** The samples of all subjects together, in one shift of the lattice, beyond which the target is given up. */
    private static final long BUDGET = 1L << 21;

    /** A large study may take more, up to the second for each subject. */
    private static final long BUDGET_OF_LARGE_STUDIES = 1L << 24;

    private static final int POINTS_IN_LARGE_STUDIES = 1024;

    /** Twice the points cut the error to between a half and a third, so one this many times the target needs four times the points. */
    private static final double FAR_FROM_TARGET = 2.5;

    /** Steps shorter than the noise would only chase it, so a climb stops at a decrement of so many times the squared error. */
    private static final double NOISY_DECREMENT = 20;

    /** A loose solver will do if it moves the likelihood by this share of the target, and each estimate by the second in standard errors. */
    private static final double SOLVER_SHARE = 0.2;

    private static final double SOLVER_SHIFT = 0.01;

    /**
     * Of two integrals' variances of an estimate. The earlier is the noisier, so the later one's error is well under this. With fewer than
     * ample samples, they must agree to the second.
     */
    private static final double LARGEST_RATIO = 1.5;

    private static final double CLOSE_RATIO = 1.1;

    /** The solver's error is the same at any sample, so few show it. */
    private static final int SOLVER_POINTS = 16;

    /** Where samples are costly, the derivatives may rest on an integral with this many times the error. */
    private static final double ENOUGH_FOR_DERIVATIVES = 3;

    private final Newton newton;
    private final Options options;
    private final Penalization penalty;
    private final double target;
    private final double forDerivatives;
    private final long affordable;
    private final int ample;
    private final boolean solvesOdes;
    private final List<Prior> priors;

    /** A likelihood that solves ODEs is costly, and gets fewer samples.  */
    FinalIntegration(Newton newton, Options options, Penalization penalty, Workspace workspace, Workload workload) {
        ample = workload.amplePoints(workload.slots(options));
        int subjects = workspace.subjects();
        priors = workspace.study().model().priors();
        this.newton = newton;
        this.options = options;
        this.penalty = penalty;
        solvesOdes = workspace.solvesOdes();
        target = DEVIANCE_ERROR * Math.sqrt(Math.max(1, subjects / USUAL_SUBJECTS));
        forDerivatives = workload.isCostly() ? ENOUGH_FOR_DERIVATIVES * target : target;
        affordable = Math.max(
                Long.highestOneBit((solvesOdes ? BUDGET / 4 : BUDGET) / subjects),
                Math.min(POINTS_IN_LARGE_STUDIES, Long.highestOneBit(BUDGET_OF_LARGE_STUDIES / subjects)));
    }

    Refined reach(ExactLikelihood rough, Optimum near) {
        ExactLikelihood sound = solvesOdes && rough.looseness() > 1 ? tightened(rough, near.theta()) : rough;
        int used = sound.points();
        int most = (int) Math.min(ExactLikelihood.MOST_POINTS, Math.max(4L * Math.max(used, ample), affordable));
        Optimum best = near;
        for (int shifts = 1, attempts = 0; ; shifts++) {
            Evaluation before = best.evaluation();
            boolean far = (shifts == 1 && used >= ample)
                    || !best.unsettled().isEmpty()
                    || before.devianceError() > FAR_FROM_TARGET * forDerivatives;
            used = Math.min(most, used * (far ? 4 : 2));
            options.progress().update("Likelihood and standard errors", shifts, 0);
            if (shifts > 1) sound.sampler().adopt(before);
            Objective objective =
                    new Penalized(WithPrior.of(sound.withSamples(used, shifts).allocated(), priors), penalty);
            Evaluation start = objective.at(attempts == 0 ? newton.lastStep(best, penalty) : best.theta());
            double error = start.devianceError();
            if (error > forDerivatives && used < most) {
                best = newton.climb(
                        objective,
                        start,
                        new Newton.Goal(
                                Boundary.WIDE, Math.max(Newton.ROUGH.tolerance(), NOISY_DECREMENT * error * error)));
                continue;
            }
            best = newton.climb(objective, start, Newton.FINE);
            if (!penalty.isActive() && !Double.isNaN(best.decrement()))
                best = new Optimum(
                        best.evaluation(),
                        best.decrement(),
                        RoughErrors.unsettled(
                                before, best.evaluation(), used < 4 * ample ? CLOSE_RATIO : LARGEST_RATIO));
            if (!best.unsettled().isEmpty() && used < most) continue;
            if (!isSpoilt(best) || ++attempts == MOST_ATTEMPTS)
                return new Refined(
                        revalued(best, sound.withSamples(used, shifts), most), target, WithPrior.of(sound, priors));
        }
    }

    /** Takes the value alone from ever more samples, until it is precise. */
    private Optimum revalued(Optimum found, ExactLikelihood last, int most) {
        Evaluation best = found.evaluation();
        int limit = forDerivatives > target ? Math.min(ExactLikelihood.MOST_POINTS, 4 * most) : 0;
        for (ExactLikelihood next = last; best.devianceError() > target && next.points() < limit; ) {
            next = next.withSamples(Math.min(limit, 4 * next.points()), next.shifts() + 1);
            options.progress().update("Likelihood", next.shifts(), 0);
            best = next.allocated().revalue(best);
        }
        return new Optimum(best, found.decrement(), found.unsettled());
    }

    /** One sample in a region that the proposals miss can spoil a climb; they learn from it, and the next does better. */
    private boolean isSpoilt(Optimum optimum) {
        return (optimum.evaluation().devianceError() > 2 * forDerivatives
                        && !ExactLikelihood.isEfficient(optimum.evaluation()))
                || (options.polish() && optimum.decrement() > 5 * Newton.FINE.tolerance());
    }

    /** With the loosest tolerance that gives the same answer as the full one. */
    private ExactLikelihood tightened(ExactLikelihood rough, Theta theta) {
        ExactLikelihood few = rough.withSamples(SOLVER_POINTS, rough.shifts());
        Evaluation tight = few.withLooseness(1).at(theta);
        for (double looseness = rough.looseness(); looseness > 2; looseness /= 3) {
            if (agrees(few.withLooseness(looseness).at(theta), tight)) return rough.withLooseness(looseness);
        }
        return rough.withLooseness(1);
    }

    private boolean agrees(Evaluation loose, Evaluation tight) {
        double[] change = Matrices.plus(loose.gradient(), -1, tight.gradient());
        return 2 * Math.abs(loose.logLikelihood() - tight.logLikelihood()) < SOLVER_SHARE * target
                && Arrays.stream(tight.theta().free())
                        .allMatch(i ->
                                Math.abs(change[i]) <= SOLVER_SHIFT * Math.sqrt(Math.abs(tight.information()[i][i])));
    }
}

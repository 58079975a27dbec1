package org.proxmix.estimate;

import java.util.List;
import java.util.Locale;

import org.proxmix.kernel.approximate.ApproximateLikelihood;
import org.proxmix.kernel.latent.Chains;
import java.util.function.Consumer;
import org.proxmix.objective.Evaluation;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Objective;
import org.proxmix.optimize.Optimum;
import org.proxmix.model.Plan;
import org.proxmix.api.Progress;
import org.proxmix.optimize.QuasiNewton;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Theta;
import org.proxmix.objective.WithPrior;
import org.proxmix.kernel.Workspace;

/** Finds the maximum of FO, FOCE, FOCEI or Laplace's approximation that the initial values lead to. */
public final class ApproximateEstimator {
    /** Of the objective: a larger change means that some subject's mode is another. */
private static final double SAME_MODES = 0.01;

    /** A search has reached its top at this decrement. */
    private static final double REACHED = 0.05;

    private final Workspace workspace;
    private final Progress progress;
    private final Plan.Step step;
    private final ApproximateLikelihood likelihood;
    private final Objective objective;

    /** For thetas with the same free entries as the given one. */
    public ApproximateEstimator(Workspace workspace, Plan.Step step, Theta shape, Progress progress) {
        this.workspace = workspace;
        this.progress = progress;
        this.step = step;
        likelihood = new ApproximateLikelihood(workspace, step, shape);
        objective = WithPrior.of(likelihood, workspace.study().model().priors());
    }

    /** With its true information. */
    public Maximum maximize(Theta start) {
        Trace trace = new Trace();
        Consumer<Evaluation> listener = reached -> {
            trace.add(reached);
            progress.update(step.title() + " steps", trace.entries().size(), 0);
        };
        Evaluation top = finite(objective.adaptedAt(start));
trace.add(top);
        Optimum followed = climb(top, false, listener);
        Evaluation kept = followed.evaluation().detached();
        // Modes that were followed from step to step may differ from those that are reached from 0.
        double gap = 2 * (kept.logLikelihood() - value(followed.theta()).logLikelihood());
        if (Math.abs(gap) <= SAME_MODES) return new Maximum(new Optimum(kept, followed.decrement()), trace);
        if (Double.isFinite(gap)) {
            Optimum fresh = climb(objective.adaptedAt(followed.theta()), true, listener);
            if (fresh.decrement() <= REACHED || !(followed.decrement() <= REACHED) || fresh.deviance() < followed.deviance()) return new Maximum(fresh, trace);
        }
        return new Maximum(new Optimum(kept, followed.decrement()), trace, List.of(
                "Some subject's random effects have more than one mode. The fit followed one that is not reached from 0, so an evaluation at these estimates, here or in NONMEM, gives "
                        + (Double.isFinite(gap) ? String.format(Locale.ROOT, "an objective that differs by %.2f", gap) : "no objective") + ". The exact likelihood counts every mode."));
    }

    private Optimum climb(Evaluation start, boolean afresh, Consumer<Evaluation> listener) {
        QuasiNewton search = new QuasiNewton(objective, afresh, listener);
        Evaluation near = search.climb(start);
        progress.update("Standard errors", 0, 0);
        return search.confirm(near);
    }

    private Evaluation value(Theta theta) {
        return WithPrior.of(likelihood::valueAt, workspace.study().model().priors()).at(theta);
    }

    /** A maximum without its true information, as a start for another method. */
    Theta approach(Theta start) {
        return new QuasiNewton(objective, false, reached -> {}).climb(finite(objective.adaptedAt(start))).theta();
    }

    /** At the given values, with the true information if it is asked for. */
    public Optimum evaluate(Theta theta, boolean informs) {
        if (informs) return new QuasiNewton(objective, false, reached -> {}).measure(finite(objective.adaptedAt(theta)));
        return new Optimum(finite(value(theta)), 0);
    }

    private Evaluation finite(Evaluation start) {
        if (start.isFinite()) return start;
        Chains chains = new Chains(workspace);
        chains.restart(start.theta());
        throw WarmUp.diagnose(workspace, chains, start.theta());
    }

    /** For differences around an optimum. */
    public Objective objective() {
        return objective;
    }
}

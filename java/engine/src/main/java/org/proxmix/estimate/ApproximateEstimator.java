package org.proxmix.estimate;

import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Progress;
import org.proxmix.input.Words;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.approximate.ApproximateLikelihood;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.model.Plan;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.objective.WithPrior;
import org.proxmix.optimize.Optimum;
import org.proxmix.optimize.QuasiNewton;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Finds the maximum of FO, FOCE, FOCEI or Laplace's approximation that the initial values lead to. */
public final class ApproximateEstimator {
    /** Of the objective: a larger change means that some subject's mode is another. */
    private static final double SAME_MODES = 0.01;

    private static final int MOST_ROUNDS = 3;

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

    /**
     * With its true information.
     *
     * @param modes where the subjects' searches start, as [latent variable][subject]; empty for 0
     * @param widely whether other starts are tried for a parameter that has run off
     */
    public Maximum maximize(Theta start, double[][] modes, boolean widely) {
        Maximum first = climb(begin(start, modes));
        if (!widely) return first;
        return new RunOffs(start).best(first, this::restart);
    }

    private Maximum restart(Maximum found, Theta start, int held) {
        Evaluation pinned = objective.adaptedAt(start.pinned(held));
        if (!pinned.isFinite()) return found;
        progress.update("Another start for " + start.name(held), 0, 0);
        Theta waited = start.with(
                new QuasiNewton(objective, reached -> {}).near(pinned).theta().values());
        Evaluation released = new QuasiNewton(objective, reached -> {}).near(objective.at(waited));
        if (!(released.isFinite() && found.deviance() + 2 * released.logLikelihood() > RunOffs.GAIN)) return found;
        Maximum other = climb(released);
        return other.deviance() < found.deviance() ? other : found;
    }

    private Maximum climb(Evaluation first) {
        Trace trace = new Trace();
        Consumer<Evaluation> listener = reached -> {
            trace.add(reached);
            progress.update(step.title() + " steps", trace.entries().size(), 0);
        };

        trace.add(first);
        QuasiNewton search = new QuasiNewton(objective, listener);
        Evaluation near = search.climb(first);
        // Modes that were followed from step to step may be worse than those that are reached from 0.
        for (int round = 0; round < MOST_ROUNDS; round++) {
            double[][] modes = near.subjects().get().modes();
            if (!(value(near.theta()).logLikelihood() - near.logLikelihood() > SAME_MODES / 2)) {
                near = from(near.theta(), modes);
                break;
            }
            near = search.climb(objective.adaptedAt(near.theta()));
        }
        progress.update("Standard errors", 0, 0);
        return compared(search.confirm(near), trace);
    }

    /** With a warning if the modes that are reached from 0 give another objective. */
    private Maximum compared(Optimum followed, Trace trace) {
        Optimum kept = new Optimum(followed.evaluation().detached(), followed.decrement());
        double gap = -2 * value(kept.theta()).logLikelihood() - kept.deviance();
        return Math.abs(gap) <= SAME_MODES
                ? new Maximum(kept, trace)
                : new Maximum(kept, trace, List.of(otherModes(gap)), true);
    }

    private static String otherModes(double gap) {
        return "Some subject's random effects have more than one mode. Searching from 0, as NONMEM does, gives "
                + (Double.isFinite(gap)
                        ? String.format(
                                Locale.ROOT,
                                "an objective that is %.2f %s",
                                Math.abs(gap),
                                gap > 0 ? "higher" : "lower")
                        : "no objective")
                + " at these estimates. result.json keeps the modes that were used, for --from. Only --likelihood exact counts every mode.";
    }

    /** With the search for each subject's mode starting at the given one. */
    private Evaluation from(Theta theta, double[][] modes) {
        likelihood.follow(modes);
        return objective.at(theta);
    }

    private Evaluation begin(Theta theta, double[][] modes) {
        return finite(modes.length == 0 ? objective.adaptedAt(theta) : from(theta, modes));
    }

    private Evaluation value(Theta theta) {
        return WithPrior.of(likelihood::valueAt, workspace.study().model().priors())
                .at(theta);
    }

    /** A maximum without its true information, as a start for another method. */
    Theta approach(Theta start) {
        return new QuasiNewton(objective, reached -> {})
                .climb(finite(objective.adaptedAt(start)))
                .theta();
    }

    /** At the given values, with the true information if it is asked for. */
    public Maximum evaluate(Theta theta, double[][] modes, boolean informs) {
        Optimum at = informs
                ? new QuasiNewton(objective, reached -> {}).measure(begin(theta, modes))
                : new Optimum(modes.length == 0 ? finite(value(theta)) : begin(theta, modes), 0);
        return modes.length == 0 ? new Maximum(at, new Trace()) : compared(at, new Trace());
    }

    private Evaluation finite(Evaluation start) {
        if (start.isFinite()) return start;
        double[] each = start.subjects().get().logLikelihoods();
        Study study = workspace.study();
        InputException cause = WarmUp.explain(study, new Predictor(workspace).population(start.theta()));
        if (cause != null) throw cause;
        List<String> ids = IntStream.range(0, each.length)
                .filter(i -> !Double.isFinite(each[i]))
                .mapToObj(i -> study.subjects().get(i).id())
                .toList();
        throw new InputException(
                study.analysis().source(),
                ids.isEmpty()
                        ? "the gradient of the objective is not finite at the initial values"
                        : step.title() + " finds no mode of the random effects of ID " + Words.list(ids)
                                + " at the initial values",
                "Check the equations for a root or a power of 0, start nearer the data, or use --likelihood exact");
    }

    /** For differences around an optimum. */
    public Objective objective() {
        return objective;
    }
}

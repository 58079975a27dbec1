package org.proxmix.infer;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.estimate.ApproximateEstimator;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Maximum;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.Refined;
import org.proxmix.estimate.Trace;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.approximate.ApproximateLikelihood;
import org.proxmix.model.Plan;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Program;
import org.proxmix.study.Study;

/** Carries out a {@link Plan} on a resident study: estimates by one likelihood, and reports by the same or by another. */
public final class Fitter {
    /** The searches for modes start from 0. */
    public static final double[][] NO_MODES = {};

    private final Workspace workspace;
    private final Method method;
    private final Plan plan;
    private final Options options;
    private final boolean scans;
    private @Nullable Estimator exact;

    /** One for scans keeps each subject's information. */
    public Fitter(Workspace workspace, Method method, Options options, boolean scans) {
        this.workspace = workspace;
        this.method = method;
        this.options = options;
        this.scans = scans;
        plan = method.plan();
    }

    /** The chains that suit a method; a scan always samples. */
    public static int chainsFor(Study study, Method method, Options options, Engine engine, boolean scans) {
        Plan plan = method.plan();
        if (scans || method.samples()) return Estimator.chainsFor(study, options, engine);
        if (plan.estimation() == null && plan.errors() == null) return 1;
        return ApproximateLikelihood.chainsFor(
                study.start(),
                plan.evaluation(),
                engine.name().equals("cuda") ? engine.slotsToFill() / Program.LANES : options.threads());
    }

    public Estimator exact() {
        if (exact == null) exact = new Estimator(workspace, method, options, scans);
        return exact;
    }

    /** A finished fit, and the way to it. */
    public record Fitted(Inference inference, Trace trace) {}

    /**
     * Does all that the plan asks.
     *
     * @param modes where an approximation starts to search for the subjects' modes, as [latent variable][subject]
     * @param widely whether other maxima are looked for
     * @param estimated hears when the search is over, and the conclusions begin
     */
    public Fitted fit(Theta start, double[][] modes, boolean widely, Runnable estimated) {
        Plan.Step step = Objects.requireNonNullElse(plan.estimation(), plan.evaluation());
        if (!step.isExact()) {
            ApproximateEstimator estimator = new ApproximateEstimator(workspace, step, start, options.progress());
            Maximum found = plan.estimation() == null
                    ? estimator.evaluate(start, modes, plan.errors() != null)
                    : estimator.maximize(start, modes, widely);
            estimated.run();
            Inference inference = conclude(
                    step, new Refined(found.optimum(), 0, estimator.objective()), Penalization.NONE, found.warnings());
            return new Fitted(found.needsModes() ? inference.needingModes() : inference, found.trace());
        }
        if (plan.estimation() == null) {
            Refined at = integrate(start);
            estimated.run();
            return new Fitted(conclude(step, at, Penalization.NONE, List.of()), new Trace());
        }
        Maximum maximum = widely ? exact().maximize(start) : exact().fromAfar(start);
        estimated.run();
        return new Fitted(conclude(maximum.optimum(), Penalization.NONE, maximum.warnings()), maximum.trace());
    }

    private Refined integrate(Theta theta) {
        Estimator still = new Estimator(workspace, method, options.withPolish(false), false);
        return still.refine(still.polish(still.integrateAfresh(theta), Penalization.NONE), Penalization.NONE);
    }

    private Evaluation evaluate(Plan.Step step, Theta theta) {
        return (step.isExact()
                        ? integrate(theta).optimum()
                        : new ApproximateEstimator(workspace, step, theta, options.progress())
                                .evaluate(theta, NO_MODES, false)
                                .optimum())
                .evaluation();
    }

    /** From a rough optimum of the exact likelihood, which it first makes precise. */
    public Inference conclude(Optimum rough, Penalization penalty, List<String> warnings) {
        return conclude(Plan.Step.EXACT, exact().refine(rough, penalty), penalty, warnings);
    }

    private Inference conclude(Plan.Step step, Refined refined, Penalization penalty, List<String> warnings) {
        Study study = workspace.study();
        Inference inference = Inference.of(workspace, plan, step, refined, penalty, warnings);
        Plan.Step last = plan.evaluation();
        if (!Double.isFinite(inference.deviance().value())) return inference;
        if (!last.isLike(step)) {
            Evaluation other = evaluate(last, inference.theta());
            inference = inference.with(Deviance.of(study, last, other), Individuals.of(other));
        }
        if (last.method() != LikelihoodMethod.FO) return inference;
        // FO has no modes of its own; these are NONMEM's POSTHOC.
        Evaluation modes = evaluate(
                Plan.Step.of(last.interaction() ? LikelihoodMethod.FOCEI : LikelihoodMethod.FOCE, last.starts()),
                inference.theta());
        return inference.with(inference.deviance(), Individuals.of(modes));
    }
}

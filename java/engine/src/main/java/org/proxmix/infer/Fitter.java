package org.proxmix.infer;

import org.proxmix.estimate.ApproximateEstimator;
import org.proxmix.kernel.approximate.ApproximateLikelihood;
import org.proxmix.compute.Engine;
import org.proxmix.estimate.Estimator;
import org.proxmix.objective.Evaluation;
import org.proxmix.api.LikelihoodMethod;
import java.util.List;
import org.proxmix.estimate.Maximum;
import org.proxmix.estimate.Method;
import org.jspecify.annotations.Nullable;
import org.proxmix.optimize.Optimum;
import org.proxmix.api.Options;
import org.proxmix.objective.Penalization;
import org.proxmix.model.Plan;
import org.proxmix.program.Program;
import org.proxmix.estimate.Refined;
import org.proxmix.study.Study;
import org.proxmix.parameter.Theta;
import org.proxmix.estimate.Trace;
import org.proxmix.kernel.Workspace;

/** Carries out a {@link Plan} on a resident study: estimates by one likelihood, and reports by the same or by another. */
public final class Fitter {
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
        return ApproximateLikelihood.chainsFor(study.start(), plan.evaluation(), engine.name().equals("cuda") ? engine.slotsToFill() / Program.LANES : options.threads());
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
     * @param widely whether the exact likelihood is searched for other maxima
     * @param estimated hears when the search is over, and the conclusions begin
     */
    public Fitted fit(Theta start, boolean widely, Runnable estimated) {
        Plan.Step step = plan.estimation();
        if (step == null) {
            Refined at = evaluate(plan.evaluation(), start, plan.errors() != null);
            estimated.run();
            return new Fitted(conclude(plan.evaluation(), at, Penalization.NONE, List.of()), new Trace());
        }
        if (step.isExact()) {
            Maximum maximum = widely ? exact().maximize(start) : exact().fromAfar(start);
            estimated.run();
            return new Fitted(conclude(maximum.optimum(), Penalization.NONE, maximum.warnings()), maximum.trace());
        }
        ApproximateEstimator estimator = new ApproximateEstimator(workspace, step, start, options.progress());
        Maximum maximum = estimator.maximize(start);
        estimated.run();
        return new Fitted(conclude(step, new Refined(maximum.optimum(), 0, estimator.objective()), Penalization.NONE, maximum.warnings()), maximum.trace());
    }

    private Refined evaluate(Plan.Step step, Theta theta, boolean informs) {
        if (step.isExact()) {
            Estimator still = new Estimator(workspace, method, options.withPolish(false), false);
            return still.refine(still.polish(still.integrateAfresh(theta), Penalization.NONE), Penalization.NONE);
        }
        ApproximateEstimator estimator = new ApproximateEstimator(workspace, step, theta, options.progress());
        return new Refined(estimator.evaluate(theta, informs), 0, estimator.objective());
    }

    /** From a rough optimum of the exact likelihood, which it first makes precise. */
    public Inference conclude(Optimum rough, Penalization penalty, List<String> warnings) {
        return conclude(Plan.Step.EXACT, exact().refine(rough, penalty), penalty, warnings);
    }

    private Inference conclude(Plan.Step step, Refined refined, Penalization penalty, List<String> warnings) {
        Study study = workspace.study();
        Inference inference = Inference.of(study, plan, step, refined, penalty, warnings);
        Plan.Step last = plan.evaluation();
        if (!Double.isFinite(inference.deviance().value())) return inference;
        if (!last.isLike(step)) {
            Evaluation other = evaluate(last, inference.theta(), false).optimum().evaluation();
            inference = inference.with(Deviance.of(study, last, other), Individuals.of(other));
        }
        if (last.method() != LikelihoodMethod.FO) return inference;
        // FO has no modes of its own; these are NONMEM's POSTHOC.
        Evaluation modes = evaluate(Plan.Step.of(LikelihoodMethod.FOCE, last.starts()), inference.theta(), false).optimum().evaluation();
        return inference.with(inference.deviance(), Individuals.of(modes));
    }
}

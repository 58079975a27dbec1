package org.proxmix.infer;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.estimate.Refined;
import org.proxmix.input.Words;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.study.Study;

/**
 * A finished fit.
 *
 * @param covariance of the estimates as users see them, by entry of theta; see {@link Uncertainty#covariance}
 * @param plan what was done
 * @param needsModes see {@link org.proxmix.estimate.Maximum#needsModes}
 */
public record Inference(
        Plan plan,
        Optimum optimum,
        Deviance deviance,
        double[][] covariance,
        Individuals individuals,
        boolean converged,
        List<String> warnings,
        boolean needsModes) {

    /** The distance from the maximum, in standard errors, beyond which a fit has not converged. */
    private static final double FARTHEST = 0.3;
    /** Of a conditional standard deviation, as a multiple of the population's. */
    private static final double WIDEST = 3;

    /**
     * Draws the conclusions from a precise optimum of the given step. A penalized fit gets no standard errors. The earlier warnings are
     * kept.
     */
    static Inference of(
            Workspace workspace,
            Plan plan,
            Plan.Step step,
            Refined refined,
            Penalization penalty,
            List<String> earlier) {
        Study study = workspace.study();
        Optimum optimum = refined.optimum();
        Evaluation evaluation = optimum.evaluation();
        List<String> warnings = new ArrayList<>(earlier);
        double[][] covariance = Uncertainty.unknown(optimum.theta());
        boolean estimated = plan.estimation() != null;
        Individuals individuals = Individuals.of(evaluation);
        List<String> flat = step.method() == LikelihoodMethod.LAPLACE
                ? flatSubjects(study, optimum.theta(), individuals)
                : List.of();
        // A search that runs into such a subject has no top to reach, and ends as it would at a bound.
        boolean singular = !flat.isEmpty() && optimum.decrement() > FARTHEST * FARTHEST;
        String failure = (estimated && !singular) || Double.isNaN(optimum.decrement()) ? failure(study, optimum) : null;
        if (!flat.isEmpty())
            warnings.add(
                    0,
                    "Laplace's approximation breaks down for ID " + Words.list(flat)
                            + ", whose density is nearly flat at its mode. That lowers the objective without limit, so do not compare it with another"
                            + (estimated && singular
                                    ? "; the search ended there, and there are no standard errors"
                                    : "")
                            + ". Use --likelihood exact.");
        Deviance deviance = Deviance.of(study, step, evaluation);
        ToDoubleFunction<Theta> nearby = theta -> refined.nearby().at(theta).logLikelihood();
        double[] errors = new double[optimum.theta().size()];
        if (!Double.isNaN(optimum.decrement()) && !penalty.isActive() && plan.errors() != null && !singular) {
            Uncertainty uncertainty = new Uncertainty(
                    evaluation,
                    plan.errors(),
                    optimum.unsettled(),
                    nearby,
                    step.isExact() ? () -> evaluation.subjects().get().scores() : null);
            covariance = uncertainty.covariance();
            errors = uncertainty.errors();
            warnings.addAll(uncertainty.warnings());
            if (failure == null && estimated && uncertainty.isSaddle())
                failure = "the estimates are at a saddle point of the likelihood. Try other initial values";
        }
        if (estimated) {
            NoMaximum causes = new NoMaximum(workspace, optimum.theta(), individuals);
            failure = causes.failure(failure);
            warnings.addAll(0, causes.warnings(errors, nearby));
        }
        if (failure != null) {
            warnings.add(0, "Not converged: " + failure + ".");
        } else if (evaluation.devianceError() > 3 * refined.target()) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The Monte Carlo error of -2 log-likelihood is %.2f, because some subjects' parameters are far from normal given their data. Standard errors are less precise too.",
                    evaluation.devianceError()));
        }
        return new Inference(plan, optimum, deviance, covariance, individuals, failure == null, warnings, false);
    }

    /** With another likelihood's value, or other individual estimates, at the same theta. */
    Inference with(Deviance other, Individuals others) {
        return new Inference(plan, optimum, other, covariance, others, converged, warnings, needsModes);
    }

    /** With the warnings of an earlier search too. */
    public Inference after(List<String> earlier) {
        return new Inference(
                plan,
                optimum,
                deviance,
                covariance,
                individuals,
                converged,
                Stream.concat(warnings.stream(), earlier.stream()).distinct().toList(),
                needsModes);
    }

    Inference needingModes() {
        return new Inference(plan, optimum, deviance, covariance, individuals, converged, warnings, true);
    }

    /** Those whose random effects seem to vary far more given their data than without them. */
    private static List<String> flatSubjects(Study study, Theta theta, Individuals individuals) {
        VarianceStructure structure = theta.structure();
        return IntStream.range(0, theta.subjects())
                .filter(i -> IntStream.range(0, structure.firstOccasionLatent())
                        .anyMatch(j -> individuals.deviations()[structure.parameterOf(j)][i] > WIDEST * theta.omega(j)))
                .mapToObj(i -> study.subjects().get(i).id())
                .toList();
    }

    private static @Nullable String failure(Study study, Optimum optimum) {
        if (Double.isNaN(optimum.decrement())) {
            double[] each = optimum.evaluation().subjects().get().logLikelihoods();
            List<String> ids = new ArrayList<>();
            for (int i : Matrices.indices(each.length, subject -> !Double.isFinite(each[subject])))
                ids.add(study.subjects().get(i).id());
            return "the likelihood or its derivatives are not finite"
                    + (ids.isEmpty() ? "" : " for ID " + Words.list(ids))
                    + ". Check the equations and the initial values";
        }
        if (optimum.decrement() <= FARTHEST * FARTHEST) return null;
        Evaluation evaluation = optimum.evaluation();
        int steepest = -1;
        double most = -1;
        for (int i : optimum.theta().free()) {
            double slope =
                    Math.abs(evaluation.gradient()[i]) / Math.sqrt(evaluation.completeInformation()[i]);
            if (!(slope <= most) && !optimum.theta().isCandidate(i)) {
                most = slope;
                steepest = i;
            }
        }
        return String.format(
                Locale.ROOT,
                "the estimates are still about %.1f standard errors from the maximum%s. Allow more iterations, try other initial values, or simplify the model",
                Math.sqrt(optimum.decrement()),
                steepest < 0
                        ? ""
                        : ", and the likelihood is steepest in "
                                + optimum.theta().name(steepest));
    }

    public Theta theta() {
        return optimum.theta();
    }

    /** NaN where there is none. */
    public double error(int entry) {
        return theta().isFixed(entry) ? Double.NaN : Math.sqrt(covariance[entry][entry]);
    }
}

package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Refined;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/**
 * A finished fit.
 *
 * @param covariance of the estimates as users see them, by entry of theta; see {@link Uncertainty#covariance}
 */
public record Inference(
        Optimum optimum, double[][] covariance, Individuals individuals, boolean converged, List<String> warnings) {

    /** The distance from the maximum, in standard errors, beyond which a fit has not converged. */
    private static final double FARTHEST = 0.3;

    /** Makes the likelihood precise, and draws the conclusions. A penalized fit gets no standard errors. The earlier warnings are kept. */
    public static Inference of(Estimator estimator, Optimum rough, Penalization penalty, List<String> earlier) {
        Refined refined = estimator.refine(rough, penalty);
        Optimum optimum = refined.optimum();
        Evaluation evaluation = optimum.evaluation();
        List<String> warnings = new ArrayList<>(earlier);
        double[][] covariance = Uncertainty.unknown(optimum.theta());
        String failure = failure(estimator.workspace().study(), optimum);
        Individuals individuals = Individuals.of(evaluation);
        if (!Double.isNaN(optimum.decrement()) && !penalty.isActive()) {
            Uncertainty uncertainty = new Uncertainty(
                    evaluation,
                    optimum.unsettled(),
                    theta -> refined.nearby().at(theta).logLikelihood(),
                    () -> evaluation.subjects().get().scores());
            covariance = uncertainty.covariance();

            warnings.addAll(uncertainty.warnings());
            if (failure == null && uncertainty.isSaddle())
                failure = "the estimates are at a saddle point of the likelihood. Try other initial values";
        }
        if (failure != null) {
            warnings.add(0, "Not converged: " + failure + ".");
        } else if (evaluation.devianceError() > 3 * refined.target()) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The Monte Carlo error of -2 log-likelihood is %.2f, because some subjects' parameters are far from normal given their data. Standard errors are less precise too.",
                    evaluation.devianceError()));
        }
        return new Inference(optimum, covariance, individuals, failure == null, warnings);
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

    /** The largest eigenvalue of the estimates' correlation matrix over its smallest, as in NONMEM; of those that have errors, or NaN. */
    public double conditionNumber() {
        double[][] known = Matrices.select(covariance, Matrices.indices(covariance.length, i -> error(i) > 0));
        if (known.length == 0) return Double.NaN;
        DoubleSummaryStatistics eigenvalues = Arrays.stream(
                        Spectrum.of(known, Matrices.diagonal(known)).values())
                .summaryStatistics();
        return eigenvalues.getMin() > 0 ? eigenvalues.getMax() / eigenvalues.getMin() : Double.NaN;
    }
}

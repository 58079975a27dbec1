package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.Words;
import org.proxmix.estimate.Charge;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Optimum;
import org.proxmix.kernel.Integral;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;

/**
 * A finished fit.
 *
 * @param errors standard errors by entry of theta, NaN where there is none
 */
public record Inference(
        Optimum optimum, double[] errors, Individuals individuals, boolean converged, List<String> warnings) {
    /** The distance from the maximum, in standard errors, beyond which a fit has not converged. */
    private static final double FARTHEST = 0.3;

    /** Makes the likelihood precise, and draws the conclusions. A penalized fit gets no standard errors. */
    public static Inference of(Estimator estimator, Optimum rough, Charge charge) {
        Optimum optimum = estimator.refine(rough, charge);
        Integral integral = optimum.integral();
        List<String> warnings = new ArrayList<>(estimator.warnings());
        double[] errors = new double[optimum.theta().size()];
        Arrays.fill(errors, Double.NaN);
        String failure = failure(estimator, optimum);
        Individuals individuals = Individuals.of(estimator.workspace(), estimator.sampler(), optimum.theta());
        if (!Double.isNaN(optimum.decrement()) && !charge.isActive()) {
            Uncertainty uncertainty = new Uncertainty(
                    integral,
                    optimum.unsettled(),
                    theta -> estimator.integrate(theta).logLikelihood(),
                    estimator.sampler()::predictorScores);
            errors = uncertainty.errors();
            warnings.addAll(uncertainty.warnings());
            if (failure == null && uncertainty.isSaddle())
                failure = "the estimates are at a saddle point of the likelihood. Try other initial values";
        }
        if (failure != null) {
            warnings.add(0, "Not converged: " + failure + ".");
        } else if (integral.devianceError() > 3 * estimator.devianceTarget()) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The Monte Carlo error of -2 log-likelihood is %.2f, because some subjects' parameters are far from normal given their data. Standard errors are less precise too.",
                    integral.devianceError()));
        }
        return new Inference(optimum, errors, individuals, failure == null, warnings);
    }

    private static @Nullable String failure(Estimator estimator, Optimum optimum) {
        if (Double.isNaN(optimum.decrement())) {
            double[] each = estimator.sampler().subjectLogLikelihoods();
            List<String> ids = new ArrayList<>();
            for (int i : Matrices.indices(each.length, subject -> !Double.isFinite(each[subject])))
                ids.add(estimator.workspace().study().subjects().get(i).id());
            return "the likelihood or its derivatives are not finite"
                    + (ids.isEmpty() ? "" : " for ID " + Words.list(ids))
                    + ". Check the equations and the initial values";
        }
        if (optimum.decrement() <= FARTHEST * FARTHEST) return null;
        Integral integral = optimum.integral();
        int steepest = -1;
        double most = -1;
        for (int i : optimum.theta().free()) {
            double slope = Math.abs(integral.gradient()[i]) / Math.sqrt(integral.completeInformation()[i]);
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
}

package org.proxmix.report;

import org.proxmix.tabulate.FitColumns;

import org.proxmix.model.Endpoint;
import java.util.Objects;
import org.proxmix.study.Observations;
import org.proxmix.program.SpecialFunctions;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.select.Selection;
import org.proxmix.study.Study;

/**
 * All that a fit found.
 *
 * @param tables null unless the model is a control stream
 */
public record FitResult(
        Study study,
        Inference inference,
        Trace trace,
        @Nullable Selection selection,
        Diagnostics diagnostics, @Nullable FitColumns tables) {
    /** The columns of {@code predictions.csv}, by observation. */
    Map<String, double[]> predictions() {
        return diagnostics.columns();
    }

    /** What each subject's -2 log-likelihood has and NONMEM's objective lacks: log(2 pi) for each normal observation. */
    double[] constants() {
        Observations observations = study.observations();
        double[] residuals = Objects.requireNonNull(predictions().get("IWRES"));
        double[] constants = new double[study.subjects().size()];
        for (int i = 0; i < constants.length; i++) {
            for (int k = observations.first(i); k < observations.first(i + 1); k++) {
                Endpoint endpoint = study.model().endpoints().get(observations.endpoint(k));
                // Where F_FLAG gives a likelihood, there is no residual.
                if (endpoint.response().isContinuous() && observations.censoring(k) == 0 && (endpoint.flag() == null || !Double.isNaN(residuals[k])))
                    constants[i] += SpecialFunctions.LOG_TWO_PI;
            }
        }
        return constants;
    }
}

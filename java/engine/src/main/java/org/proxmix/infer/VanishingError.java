package org.proxmix.infer;

import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Workers;
import org.proxmix.data.event.DoseClock;
import org.proxmix.input.Words;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Observations that a model can fit exactly with a residual error of 0. Their density, and so the likelihood, has no upper bound. */
final class VanishingError {
    /** Of the zeros, so many are looked at before all are. */
    private static final int FIRST_LOOK = 100;

    /** A standard deviation under this share of its observation has fallen to 0. No assay is so precise. */
    private static final double COLLAPSED = 1e-8;

    private final Study study;
    private final Observations observations;

    /** The observations of 0 whose error is 0 at a prediction of 0. */
    private final int[] zeros;

    VanishingError(Study study) {
        this.study = study;
        observations = study.observations();
        int[] all = Matrices.indices(observations.count(), k -> isMeasured(k) && observations.value(k) == 0);
        int looked = Math.min(FIRST_LOOK, all.length);
        boolean any = false;
        for (int m = 0; m < looked && !any; m++) any = isProportional(all[Workers.start(m, looked, all.length)]);
        if (!any) {
            zeros = new int[0];
            return;
        }
        // Before any dose a prediction is 0 whatever the parameters, and a model that can be fitted has an error for
        // that case.
        double[] sinceDose = DoseClock.byRow(study.records(), study.subjects());
        boolean dosed = !study.model().equations().hasStarts()
                && Arrays.stream(sinceDose).anyMatch(time -> time > 0);
        zeros = Arrays.stream(all)
                .filter(k -> (!dosed || sinceDose[observations.row(k)] > 0) && isProportional(k))
                .toArray();
    }

    private Endpoint endpoint(int observation) {
        return study.model().endpoints().get(observations.endpoint(observation));
    }

    private boolean isMeasured(int observation) {
        return endpoint(observation).response().isContinuous() && observations.censoring(observation) == 0;
    }

    private boolean isProportional(int observation) {
        Endpoint endpoint = endpoint(observation);
        RowEquations row = new RowEquations(study, observation, Map.of());
        return endpoint.response() == Response.NORMAL
                && (endpoint.flag() == null || row.number(endpoint.flag()) == 0)
                && row.vanishesWithItsMean(endpoint.value());
    }

    boolean hasZeros() {
        return zeros.length > 0;
    }

    /** For a study that {@link #hasZeros}, whatever the estimates. */
    String warning() {
        return "The likelihood has no maximum: DV is 0 on " + rows(zeros)
                + ", and the error is proportional there, so the density has no bound as the prediction falls to 0. A lag or a fast elimination can bring that about, and"
                + " the estimates are drawn toward it. Censor such values at the limit of quantification, exclude them, or give the error a fixed constant part.";
    }

    /** Why the fit has failed, if the error has fallen to 0 on some observations; otherwise null. */
    @Nullable
    String collapse(Predictor.Predictions at, Individuals individuals) {
        double[] least = new double[study.model().endpoints().size()];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        for (int k = 0; k < observations.count(); k++) {
            if (observations.value(k) != 0)
                least[observations.endpoint(k)] =
                        Math.min(least[observations.endpoint(k)], Math.abs(observations.value(k)));
        }
        int[] exact = Matrices.indices(observations.count(), k -> {
            double size = endpoint(k).response() == Response.LOGNORMAL
                    ? 1
                    : observations.value(k) == 0 ? least[observations.endpoint(k)] : Math.abs(observations.value(k));
            // A far-off prediction near 0 has a tiny proportional error too, but a large residual.
            return isMeasured(k)
                    && at.deviations()[k] < COLLAPSED * size
                    && !(Math.abs(at.weightedResiduals()[k] * at.deviations()[k]) > Math.sqrt(COLLAPSED) * size);
        });
        if (exact.length == 0) return null;
        return "the likelihood has no maximum, since the residual error falls to 0 on " + rows(exact)
                + ", which the model fits exactly. " + remedy(exact, individuals);
    }

    private String remedy(int[] exact, Individuals individuals) {
        if (Arrays.stream(exact).allMatch(k -> observations.value(k) == 0))
            return "Their DV is 0, as is the prediction before the drug arrives or after it has gone. Censor or exclude them, or give the error a fixed constant part";
        if (individuals.subpopulations().length > 0) {
            double[] subpopulations = individuals.latent()[individuals.latent().length - 1];
            double own = subpopulations[observations.subject(exact[0])];
            if (Arrays.stream(exact).allMatch(k -> subpopulations[observations.subject(k)] == own))
                return "Subpopulation " + Words.number(own)
                        + " has collapsed onto them. Give the subpopulations one error, or use fewer";
        }
        return "Check that DV holds measurements and not predictions, or fix the size of the error";
    }

    private String rows(int[] chosen) {
        return NoMaximum.rows(study, chosen);
    }
}

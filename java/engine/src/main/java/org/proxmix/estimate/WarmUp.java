package org.proxmix.estimate;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Lets the chains find their subjects' data before anything is estimated, and explains why when they cannot. */
public final class WarmUp {

    /** Sweeps before a fit: at least the first number, and at most the second. */
    private static final int SHORTEST = 5;

    private static final int LONGEST = 60;

    /** Of log omega in each further round, which makes the population about nine times wider by the last. */
    private static final double WIDENING = 0.04;

    /** The chains' proposals remember about ten sweeps, as when the loop starts. */
    private static final double FORGETTING = 0.1;

    private WarmUp() {}

    /** False if some chain never reaches a finite likelihood, even as the population is widened. */
    public static boolean reachesData(Chains chains, Sweep sweep, Theta start) {
        chains.restart(start);
        double[] widened = start.values().clone();
        for (int round = 1; round <= LONGEST; round++) {
            Sweep.Result result = sweep.once(start.with(widened.clone()), new SufficientStatistics(start), FORGETTING);
            if (round >= SHORTEST && result.allFinite()) return true;
            for (int g = 0; round >= SHORTEST && g < widened.length; g++)
                widened[g] += start.is(g, VarianceStructure.Kind.OMEGA) ? WIDENING : 0;
        }
        return false;
    }

    public static InputException diagnose(Workspace workspace, Chains chains, Theta theta) {
        Predictor predictor = new Predictor(workspace);
        for (int chain = 0; chain < chains.moving; chain++) {
            InputException cause = explain(workspace.study(), predictor.individual(theta, chains.positions(chain)));
            if (cause != null) return cause;
        }
        return new InputException(
                workspace.study().analysis().source(),
                "the likelihood is not finite near the initial values",
                "Check the equations with predict, and start nearer the data");
    }

    /** Of the first observation whose likelihood is not finite; null if there is none. */
    static @Nullable InputException explain(Study study, Predictor.Predictions predictions) {
        for (int k = 0; k < study.observations().count(); k++) {
            if (!Double.isFinite(predictions.logLikelihoods()[k]))
                return explain(
                        study,
                        k,
                        predictions.values()[k],
                        predictions.deviations()[k],
                        Fault.of(predictions.faults()[k]));
        }
        return null;
    }

    private static InputException explain(Study study, int k, double prediction, double deviation, Fault fault) {
        if (Double.isNaN(prediction) || fault != Fault.NONE) return fault.at(study, k);
        Observations observations = study.observations();
        Endpoint observation = study.model().endpoints().get(observations.endpoint(k));
        String place = study.records().table().place(observations.row(k));
        String cause = observations.describe(k) + " is " + Words.number(prediction);

        if (observation.response() == Response.NORMAL && deviation == 0 && prediction == 0) {
            return new InputException(
                    place,
                    cause + ", where a proportional error is zero too",
                    "Use error = \"combined\" or an sd that stays above 0, or exclude rows from before the drug arrives with keep");
        }
        if (observation.response() == Response.LOGNORMAL && prediction <= 0) {
            return new InputException(
                    place,
                    cause + ", but a lognormal error needs it above 0",
                    "Use error = \"combined\", or exclude the row with keep");
        }
        if (observation.response().isContinuous()
                && Double.isFinite(prediction)
                && !(deviation > 0 && Double.isFinite(deviation)))
            return new InputException(
                    place,
                    cause + ", and its standard deviation is " + Words.number(deviation),
                    "Write an sd that is above 0 on every observation");
        if (!observation.response().isContinuous() && Double.isFinite(prediction)) {
            return new InputException(
                    place,
                    cause + ", at which the observation is impossible",
                    "Keep hazards and means above 0, chances between 0 and 1, and thresholds in increasing order");
        }
        return new InputException(
                place,
                cause + ", which gives no finite likelihood",
                "Check the equations for a log or root of a negative number or a division by zero, and the initial values");
    }
}

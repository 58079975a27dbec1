package org.proxmix.estimate;

import org.proxmix.api.InputException;
import org.proxmix.data.Words;
import org.proxmix.kernel.Chains;
import org.proxmix.kernel.Fault;
import org.proxmix.kernel.Predictor;
import org.proxmix.kernel.Statistics;
import org.proxmix.kernel.Sweep;
import org.proxmix.kernel.Workspace;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Response;
import org.proxmix.model.Observations;
import org.proxmix.model.Structure;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;

/** Lets the chains find their subjects' data before anything is estimated, and explains why when they cannot. */
public final class WarmUp {
    private static final int SHORTEST = 5;
    private static final int LONGEST = 60;

    private WarmUp() {}

    /** False if some chain never reaches a finite likelihood, even as the population is widened. */
    public static boolean reachesData(Chains chains, Sweep sweep, Theta start) {
        chains.restart(start);
        double[] widened = start.values().clone();
        for (int round = 1; round <= LONGEST; round++) {
            sweep.run(start.with(widened.clone()), new Statistics(start), 0.1);
            if (round >= SHORTEST && sweep.allFinite()) return true;
            for (int g = 0; round >= SHORTEST && g < widened.length; g++)
                widened[g] += start.is(g, Structure.Kind.OMEGA) ? 0.04 : 0;
        }
        return false;
    }

    public static InputException diagnose(Workspace workspace, Chains chains, Theta theta) {
        Predictor predictor = new Predictor(workspace);
        for (int chain = 0; chain < workspace.chains(); chain++) {
            Predictor.Predictions predictions = predictor.individual(theta, chains.positions(chain));
            Observations observations = workspace.study().observations();
            for (int k = 0; k < observations.count(); k++) {
                if (!Double.isFinite(predictions.logLikelihoods()[k]))
                    return explain(
                            workspace.study(),
                            k,
                            predictions.values()[k],
                            Fault.of(predictions.faults()[k]));
            }
        }
        return new InputException(
                workspace.study().model().path().toString(),
                "the likelihood is not finite near the initial values",
                "Check the equations with predict, and start nearer the data");
    }

    private static InputException explain(Study study, int k, double prediction, Fault fault) {
        if (Double.isNaN(prediction) || fault != Fault.NONE) return fault.at(study, k);
        Observations observations = study.observations();
        ModelFile.Observation observation = study.model().observations().get(observations.endpoint(k));
        String place = study.records().table().place(observations.row(k));
        String cause = observations.describe(k) + " is " + Words.number(prediction);

        if (observation.response() == Response.PROPORTIONAL && prediction == 0) {
            return new InputException(
                    place,
                    cause + ", where a proportional error is zero too",
                    "Use error = \"combined\", or exclude rows from before the drug arrives with keep");
        }
        if (observation.response() == Response.LOGNORMAL && prediction <= 0) {
            return new InputException(
                    place,
                    cause + ", but a lognormal error needs it above 0",
                    "Use error = \"combined\", or exclude the row with keep");
        }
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

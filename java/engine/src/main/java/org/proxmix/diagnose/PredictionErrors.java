package org.proxmix.diagnose;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.proxmix.infer.Simulator;
import org.proxmix.math.Matrices;
import org.proxmix.model.Response;
import org.proxmix.model.Transform;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * NPDE (Brendel and others 2006): the rank of each observation among simulated ones, after a subject's continuous values
 * are decorrelated, as a normal quantile. The observed values join the simulated ones in the covariance, which makes the
 * ranks exactly uniform under the model, however few the simulations.
 */
final class PredictionErrors {

    /** Keeps a share off 0 and 1, where its normal quantile is infinite. */
    private static final double MARGIN = 1e-3;

    private final Study study;
    private final Observations observations;
    /** As [replicate][observation]. */
    private final double[][] simulated;

    private final SplittableRandom random;

    /** The simulated studies and the observed one. */
    private final int studies;

    PredictionErrors(Study study, List<Simulator.Replicate> simulated, SplittableRandom random) {
        this.study = study;
        observations = study.observations();
        this.simulated = simulated.stream().map(Simulator.Replicate::values).toArray(double[][]::new);
        this.random = random;
        studies = simulated.size() + 1;
    }

    static double onNormalScale(Study study, int observation, double value) {
        return study.model()
                                .endpoints()
                                .get(study.observations().endpoint(observation))
                                .response()
                        == Response.LOGNORMAL
                ? Math.log(value)
                : value;
    }

    /** NaN for events and written likelihoods. */
    double[] all() {
        double[] errors = new double[observations.count()];
        for (int i = 0; i < study.subjects().size(); i++) {
            List<double[]> earlier = new ArrayList<>();
            for (int k = observations.first(i); k < observations.first(i + 1); k++) {
                Response response =
                        study.model().endpoints().get(observations.endpoint(k)).response();
                double[] values = response.isHazard() || response == Response.LOGLIK ? null : values(k);
                // A long series is decorrelated in stretches, which the simulations can support.
                if (earlier.size() > studies / 4) earlier.clear();
                if (values != null && response.isContinuous()) decorrelate(values, earlier);
                errors[k] = values == null ? Double.NaN : Transform.PROBIT.toTransformed(share(values));
            }
        }
        return errors;
    }

    /** The simulated values and last the observed one, which if censored is drawn from those beyond its limit. Null if none is finite. */
    private double @Nullable [] values(int k) {
        double[] values = new double[studies];
        int count = simulated.length;
        boolean logarithmic =
                study.model().endpoints().get(observations.endpoint(k)).response() == Response.LOGNORMAL;
        double sum = 0;
        int finite = 0;
        for (int r = 0; r < count; r++) {
            values[r] = logarithmic ? Math.log(simulated[r][k]) : simulated[r][k];
            if (!Double.isFinite(values[r])) continue;
            sum += values[r];
            finite++;
        }
        if (finite == 0) return null;
        double limit = onNormalScale(study, k, observations.value(k));
        double side = observations.censoring(k);
        values[count] = limit;
        for (int r = 0, beyond = 0; r < count && (finite < count || side != 0); r++) {
            if (!Double.isFinite(values[r])) values[r] = sum / finite;
            else if (side * (limit - values[r]) > 0 && random.nextInt(++beyond) == 0) values[count] = values[r];
        }
        return values;
    }

    /** Gram and Schmidt's step, which over the rows is the Cholesky root of their covariance. */
    private static void decorrelate(double[] values, List<double[]> earlier) {
        double mean = Matrices.mean(values);
        for (int r = 0; r < values.length; r++) values[r] -= mean;
        for (double[] unit : earlier) {
            double shared = Matrices.dot(values, unit);
            for (int r = 0; r < values.length; r++) values[r] -= shared * unit[r];
        }
        double length = Math.sqrt(Matrices.dot(values, values));
        if (!(length > 0)) return;
        for (int r = 0; r < values.length; r++) values[r] /= length;
        earlier.add(values);
    }

    /** Where the last value lies among all, at random within its own rank and those of its equals. */
    private double share(double[] values) {
        double observed = values[values.length - 1];
        int below = 0;
        int equal = 0;
        for (double value : values) {
            below += value < observed ? 1 : 0;
            equal += value == observed ? 1 : 0;
        }
        return (below + equal * random.nextDouble(MARGIN, 1 - MARGIN)) / studies;
    }
}

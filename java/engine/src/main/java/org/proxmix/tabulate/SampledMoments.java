package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Normal;
import org.proxmix.math.Probit;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;

/** The observations' moments over draws of the random effects, for EPRED, EWRES and NPD. Arrays are by observation. */
final class SampledMoments {
    /** Keeps a chance off 0 and 1, where its quantile is infinite. */
    private static final double RAREST = 1e-12;

    final double[] means;
    /** The mean of the residual variance. */
    final double[] variances;
    /** NPD: the normal quantile of the chance of a lower value. */
    final double[] quantiles;

    /** A factor of the predictions' covariance, as [observation][draw]: each less its mean, over the root of their number. */
    final double[][] departures;

    /** The draws come in pairs of opposite signs. In a mixture, the last row of the typical values has the subpopulations. */
    SampledMoments(
            Observations observations,
            Predictor predictor,
            Theta theta,
            double[][] typical,
            int draws,
            SplittableRandom random) {
        int count = observations.count();
        means = new double[count];
        variances = new double[count];
        quantiles = new double[count];
        departures = new double[count][draws];
        double[] finite = new double[count];
        double[][] effects = {};
        for (int draw = 0; draw < draws; draw++) {
            if (draw % 2 == 0) effects = effects(theta, random);
            double[][] latent = typical.clone();
            for (int j = 0; j < effects.length; j++)
                latent[j] = Matrices.plus(typical[j], draw % 2 == 0 ? 1 : -1, effects[j]);
            Predictor.Predictions drawn = predictor.individual(theta, latent);
            for (int k = 0; k < count; k++) {
                departures[k][draw] = drawn.values()[k];
                if (!Double.isFinite(drawn.values()[k])) continue;
                finite[k]++;
                means[k] += drawn.values()[k];
                variances[k] += drawn.deviations()[k] * drawn.deviations()[k];
                quantiles[k] += Normal.above(-drawn.weightedResiduals()[k]);
            }
        }
        for (int k = 0; k < count; k++) {
            double mean = means[k] / finite[k];
            double scale = 1 / Math.sqrt(finite[k]);
            means[k] = mean;
            variances[k] /= finite[k];
            quantiles[k] = Double.isNaN(quantiles[k] / finite[k])
                    ? Double.NaN
                    : Probit.of(Math.max(RAREST, Math.min(1 - RAREST, quantiles[k] / finite[k])));
            departures[k] = Arrays.stream(departures[k])
                    .map(value -> Double.isFinite(value) ? (value - mean) * scale : 0)
                    .toArray();
        }
    }

    /** As [latent variable][subject]. */
    private static double[][] effects(Theta theta, SplittableRandom random) {
        double[][] omega = theta.covariance();
        Cholesky root = Cholesky.damped(omega, Matrices.diagonal(omega), 0);
        double[][] effects = new double[omega.length][theta.subjects()];
        for (int j = 0; j < omega.length; j++) {
            double[] normal = new double[theta.subjects()];
            Arrays.setAll(normal, subject -> random.nextGaussian());
            for (int i = j; i < omega.length; i++) effects[i] = Matrices.plus(effects[i], root.lower(i, j), normal);
        }
        return effects;
    }
}

package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.proxmix.diagnose.ConditionalResiduals;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * WRES and CWRES as NONMEM's tables have them: the residuals of the model linearized at some ETAs, times the inverse symmetric root of
 * their covariance G Omega G' + diag(v).
 */
final class WeightedResiduals {
    /** The root takes the cube of a subject's observations in time. With more than this, it is Cholesky's. */
    private static final int MOST_FOR_ROOT = 200;

    /** The mean of each observation under the linearized model. */
    final double[] means;

    private final Study study;
    private final double[][] omega;
    /** As [observation][latent variable]. */
    private final double[][] slopes;

    WeightedResiduals(Study study, Predictor predictor, Theta theta, double[][] at) {
        this.study = study;
        omega = theta.covariance();
        double[][] byLatent = ConditionalResiduals.slopes(study, predictor, theta, at);
        slopes = byLatent.length == 0 ? new double[study.observations().count()][0] : Matrices.transposed(byLatent);
        means = predictor.individual(theta, at).values();
        double[][] typical = theta.latentMeans();
        for (int k = 0; k < means.length; k++) {
            int subject = study.observations().subject(k);
            for (int j = 0; j < typical.length; j++) means[k] -= slopes[k][j] * (at[j][subject] - typical[j][subject]);
        }
    }

    /** From the residual standard deviations, by observation. Where there is none, the result is 0. */
    double[] with(double[] deviations) {
        Observations observations = study.observations();
        double[] weighted = new double[means.length];
        for (int i = 0; i < study.subjects().size(); i++) {
            int[] own = IntStream.range(observations.first(i), observations.first(i + 1))
                    .filter(k -> Double.isFinite(deviations[k] + means[k]) && Matrices.allFinite(slopes[k]))
                    .toArray();
            double[][] covariance = Matrices.congruent(
                    Arrays.stream(own).mapToObj(k -> slopes[k]).toArray(double[][]::new), omega);
            double[] residuals = new double[own.length];
            for (int m = 0; m < own.length; m++) {
                covariance[m][m] = Math.max(Matrices.TINY, covariance[m][m] + deviations[own[m]] * deviations[own[m]]);
                residuals[m] = observations.value(own[m]) - means[own[m]];
            }
            double[] whitened = whitened(covariance, residuals);
            for (int m = 0; m < own.length; m++) weighted[own[m]] = whitened[m];
        }
        return weighted;
    }

    private static double[] whitened(double[][] covariance, double[] residuals) {
        if (residuals.length > MOST_FOR_ROOT)
            return Cholesky.damped(covariance, Matrices.diagonal(covariance), 0).whiten(residuals);
        double[] ones = new double[residuals.length];
        Arrays.fill(ones, 1);
        return Matrices.times(Spectrum.of(covariance, ones).inverse(value -> 1 / Math.sqrt(value)), residuals);
    }
}

package org.proxmix.diagnose;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * CWRES (Hooker, Staatz and Karlsson 2007): the residuals of the model linearized at each subject's mode, with the error's
 * size taken there too. Each is standardized given the subject's earlier ones, which is the Cholesky root of their covariance.
 * That step takes the residual errors as independent, so correlated ones have none.
 */
public final class ConditionalResiduals {
    /** Of the central differences, in standard deviations of the random effect. */
    private static final double STEP = 0.01;

    private ConditionalResiduals() {}

    static double[] of(Study study, Predictor predictor, Theta theta, double[][] modes, Predictor.Predictions at) {
        Observations observations = study.observations();
        int size = theta.structure().latentCount();

        double[][] slopes = slopes(study, predictor, theta, modes);
        double[][] means = theta.latentMeans();
        double[][] omega = theta.covariance();
        double[] residuals = new double[observations.count()];
        double[] slope = new double[size];
        for (int i = 0; i < study.subjects().size(); i++) {
            // The mean, relative to the mode, and the covariance of the latent variables given the rows so far.
            double[] offset = new double[size];
            for (int j = 0; j < size; j++) offset[j] = means[j][i] - modes[j][i];
            double[][] covariance = Matrices.copy(omega);
            for (int k = observations.first(i); k < observations.first(i + 1); k++) {
                for (int j = 0; j < size; j++) slope[j] = slopes[j][k];
                double[] gain = Matrices.times(covariance, slope);
                double variance = Matrices.dot(slope, gain) + at.deviations()[k] * at.deviations()[k];
                double innovation = at.weightedResiduals()[k] * at.deviations()[k] - Matrices.dot(slope, offset);
                Endpoint endpoint = study.model().endpoints().get(observations.endpoint(k));
                residuals[k] = endpoint.response().isContinuous() && endpoint.correlation() == null
                        ? innovation / Math.sqrt(variance)
                        : Double.NaN;
                for (int j = 0; j < size && Double.isFinite(residuals[k]); j++) {
                    offset[j] += gain[j] * innovation / variance;
                    for (int l = 0; l < size; l++) covariance[j][l] -= gain[j] * gain[l] / variance;
                }
            }
        }
        return residuals;
    }

    /** Of the predictions on their normal scale, as [latent variable][observation]. */
    public static double[][] slopes(Study study, Predictor predictor, Theta theta, double[][] modes) {
        int size = theta.structure().latentCount();
        double[][] slopes = new double[size][];
        for (int j = 0; j < size; j++) {
            double step = STEP * theta.omega(j);
            double[] up = predictor.individual(theta, shifted(modes, j, step)).values();
            double[] down =
                    predictor.individual(theta, shifted(modes, j, -step)).values();
            slopes[j] = IntStream.range(0, up.length)
                    .mapToDouble(k -> (PredictionErrors.onNormalScale(study, k, up[k])
                                    - PredictionErrors.onNormalScale(study, k, down[k]))
                            / (2 * step))
                    .toArray();
        }
        return slopes;
    }

    private static double[][] shifted(double[][] modes, int latent, double step) {
        double[][] moved = modes.clone();
        moved[latent] = Arrays.stream(modes[latent]).map(value -> value + step).toArray();
        return moved;
    }
}

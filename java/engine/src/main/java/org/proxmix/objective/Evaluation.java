package org.proxmix.objective;

import java.util.function.Supplier;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;

/**
 * A log-likelihood at one theta, with its derivatives in all entries of theta.
 *
 * @param variance the Monte Carlo variance of the log-likelihood
 * @param information the observed information
 * @param completeInformation the diagonal that the information would have if the latent variables were observed
 * @param latentInformation for each latent variable, the mean information that one subject's data give about it
 * @param efficiency how well the objective's approximation suits this theta, up to 1; where it falls, adapting may help
 * @param subjects gives each subject's part, and evaluates again if the back end has since moved on
 */
public record Evaluation(
        Theta theta,
        double logLikelihood,
        double variance,
        double[] gradient,
        double[][] information,
        double[] completeInformation,
        double[] latentInformation,
        double efficiency,
        Supplier<SubjectResults> subjects) {
    /** The Monte Carlo standard error of minus twice the log-likelihood. */
    public double devianceError() {
        return 2 * Math.sqrt(variance);
    }

    public boolean isFinite() {
        boolean finite = Double.isFinite(logLikelihood) && Matrices.allFinite(gradient);
        for (double[] row : information) finite &= Matrices.allFinite(row);
        return finite;
    }
}

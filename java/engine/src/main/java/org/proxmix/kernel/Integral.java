package org.proxmix.kernel;

import org.proxmix.model.Theta;

/**
 * The marginal log-likelihood at one theta, with its derivatives in all entries of theta.
 *
 * @param variance the Monte Carlo variance of the log-likelihood
 * @param information the observed information, by Louis' formula
 * @param completeInformation the diagonal that the information would have if the latent variables were observed
 * @param informed for each parameter, the share of that which the data give about its typical value
 * @param efficiency the harmonic mean over subjects of the effective number of samples, as a share of those drawn
 */
public record Integral(
        Theta theta,
        int points,
        double logLikelihood,
        double variance,
        double[] gradient,
        double[][] information,
        double[] completeInformation,
        double[] informed,
        double efficiency) {
    /** The Monte Carlo standard error of minus twice the log-likelihood. */
    public double devianceError() {
        return 2 * Math.sqrt(variance);
    }
}

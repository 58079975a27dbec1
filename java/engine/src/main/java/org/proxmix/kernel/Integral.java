package org.proxmix.kernel;

import org.proxmix.model.Theta;

/**
 * The marginal log-likelihood at one theta, with its derivatives in all entries of theta.
 *
 * @param variance the Monte Carlo variance of the log-likelihood
 * @param information the observed information, by Louis' formula
 * @param completeInformation the diagonal that the information would have if the latent variables were observed
 * @param latentInformation for each latent variable, the mean information that one subject's data give about it
 * @param efficiency the harmonic mean over subjects of the effective number of samples, as a share of one site's samples
 */
public record Integral(
        Theta theta,
        int points,
        double logLikelihood,
        double variance,
        double[] gradient,
        double[][] information,
        double[] completeInformation,
        double[] latentInformation,
        double efficiency) {
    /** The Monte Carlo standard error of minus twice the log-likelihood. */
    public double devianceError() {
        return 2 * Math.sqrt(variance);
    }

    /** Whether the proposals fit about as well as they can. */
    public boolean isEfficient() {
        return efficiency > Lattice.efficiency(theta.structure().latentCount(), 0.95);
    }
}

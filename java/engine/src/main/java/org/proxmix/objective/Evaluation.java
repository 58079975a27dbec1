package org.proxmix.objective;

import java.util.function.Supplier;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;

/**
 * A log-likelihood at one theta, with its derivatives in all entries of theta.
 *
 * @param variance the Monte Carlo variance of the log-likelihood
 * @param information the observed information
 * @param scoreSquares the sum over subjects of the outer product of their gradients; empty unless the standard errors need it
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
        double[][] scoreSquares,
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

    public Evaluation withValue(double value, double itsVariance) {
        return new Evaluation(
                theta,
                value,
                itsVariance,
                gradient,
                information,
                scoreSquares,
                completeInformation,
                latentInformation,
                efficiency,
                subjects);
    }

    public Evaluation withInformation(double[][] other) {
        return new Evaluation(
                theta,
                logLikelihood,
                variance,
                gradient,
                other,
                scoreSquares,
                completeInformation,
                latentInformation,
                efficiency,
                subjects);
    }

    /** With the subjects' results read now, so that later evaluations cannot change them. It has no scores. */
    public Evaluation detached() {
        SubjectResults live = subjects.get();
        SubjectResults kept = new Kept(
                live.logLikelihoods(),
                new double[0][],
                live.modes(),
                live.deviations(),
                live.information(),
                live.covariances(),
                live.subpopulations());
        return new Evaluation(
                theta,
                logLikelihood,
                variance,
                gradient,
                information,
                scoreSquares,
                completeInformation,
                latentInformation,
                efficiency,
                () -> kept);
    }

    private record Kept(
            double[] logLikelihoods,
            double[][] scores,
            double[][] modes,
            double[][] deviations,
            double[][] information,
            double[][] covariances,
            double[][] subpopulations)
            implements SubjectResults {}
}

package org.proxmix.objective;

/** What an evaluation found for each subject. It is read from the back end on demand, so use it before the next evaluation. */
public interface SubjectResults {
    double[] logLikelihoods();

    /** The derivative of each log-likelihood in each linear predictor, as [parameter][subject]. */
    double[][] scores();

    /** The conditional modes, as [latent variable][subject]. */
    double[][] modes();

    /** The conditional standard deviations, likewise. */
    double[][] deviations();

    /** The observed information of each subject in the linear predictors, as [packed entry][subject]; empty unless it was asked for. */
    double[][] information();

    /** The conditional covariance of the latent variables, as [packed entry][subject]; an integral has it only for a control stream. */
    double[][] covariances();

    /** The probability of each subpopulation given the subject's data, as [subpopulation][subject]; empty without a mixture. */
    double[][] subpopulations();
}

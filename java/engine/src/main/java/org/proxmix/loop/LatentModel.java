package org.proxmix.loop;

/** What a model with latent variables gives the loop. Parameters and statistics are plain vectors. */
public interface LatentModel {
    /** Moves the latent variables, and returns their statistics. */
    double[] simulate(double[] theta, Step step);

    /** Maximizes the penalized complete-data objective that the statistics define. */
    double[] maximize(double[] theta, double[] statistics, Step step);

    /** Takes one proximal gradient step on that objective; a step size of 1 is the largest that is safe. */
    double[] proximalStep(double[] theta, double[] statistics, Step step);

    /** The standard error that each parameter would have if the latent variables were observed. */
    double[] completeErrors(double[] theta);

    /** The number of independent units, such as subjects. */
    int units();

    /** Whether annealing limited the last update. */
    boolean isHeldBack();
}

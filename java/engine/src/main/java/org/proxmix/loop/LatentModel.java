package org.proxmix.loop;

/** What a model with latent variables gives the loop. Parameters and statistics are plain vectors. */
public interface LatentModel {
    /** Moves the latent variables once, and returns their statistics in a new array. */
    double[] simulate(double[] theta, Step step);

    /** New parameters that improve the penalized complete-data objective which the statistics define. */
    double[] update(double[] theta, double[] statistics, Recipe.Update how, Step step);

    /** The standard error that each parameter would have if the latent variables were observed. */
    double[] completeErrors(double[] theta);

    /** The number of independent units, such as subjects. */
    int units();

    /** Whether annealing limited the last update. */
    default boolean isHeldBack() {
        return false;
    }

    /** Whether the model knows that the maximum is still far, however slowly the iterates move. */
    default boolean isFar() {
        return false;
    }
}

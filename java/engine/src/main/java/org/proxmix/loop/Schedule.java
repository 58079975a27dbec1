package org.proxmix.loop;

import java.util.OptionalInt;

/**
 * The two phases of a run. Exploration takes full steps until the iterates stop drifting; then the steps decay as a
 * power of the iterations since (Fort, Ollier and Samson, 28), until the Monte Carlo error is small.
 *
 * @param explore the length of exploration, or empty to stop by itself
 * @param tolerance the Monte Carlo error to reach, in complete-data standard errors
 */
public record Schedule(OptionalInt explore, OptionalInt smooth, double tolerance) {
    private static final double SMOOTHING_DECAY = 0.7;

    Step step(int iteration, int decayed) {
        return new Step(iteration, decayed, Math.pow(Math.max(1, decayed), -SMOOTHING_DECAY), 1);
    }
}

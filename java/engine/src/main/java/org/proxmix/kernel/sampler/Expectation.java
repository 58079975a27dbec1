package org.proxmix.kernel.sampler;

import org.proxmix.parameter.Theta;

/** Finds the statistics at a theta, by simulation or exactly. */
public interface Expectation {
    /**
     * Returns the statistics in a new array.
     *
     * @param forgetting the weight of this call in what the chains learn about their proposals, at most 0.2
     */
    double[] run(Theta theta, SufficientStatistics layout, double forgetting);
}

package org.proxmix.kernel;

import org.proxmix.model.Theta;

/** Finds the statistics at a theta, by simulation or exactly. */
public interface Expectation {
    /**
     * Returns the statistics in a new array.
     *
     * @param forgetting the weight of this call in what the chains learn about their proposals, at most 0.2
     */
    double[] run(Theta theta, Statistics layout, double forgetting);
}

package org.proxmix.kernel;

/** Keeps apart the random numbers of different programs. Results depend on this order, so add only at the end. */
public enum RandomStream {
    NONE,
    SWEEP,
    IMPORTANCE,
    SIMULATION,
    MODES,
    BATCHES,
    OBSERVATIONS,
    RESAMPLING,
    RESIDUALS,
    NEW_SUBJECTS
}

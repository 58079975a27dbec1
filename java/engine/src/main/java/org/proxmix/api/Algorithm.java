package org.proxmix.api;

/** How the population parameters are estimated. */
public enum Algorithm {
    /** Stochastic approximation EM; under a penalty it maximizes by coordinate descent. */
    SAEM,
    /** Stochastic approximation proximal gradient (Fort, Ollier and Samson). */
    SAPG
}

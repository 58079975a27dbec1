package org.proxmix.api;

/** How the parameters are estimated. Each is a way to approximate the statistics, with a way to update from them. */
public enum Algorithm {
    /** Stochastic approximation EM; under a penalty it maximizes by coordinate descent. */
    SAEM,
    /** SAEM with the independent sampler at the conditional mode (Karimi, Lavielle and Moulines). */
    FSAEM,
    /** Monte Carlo EM. */
    MCEM,
    /** Exact EM, for linear Gaussian models. */
    EM,
    /** Exact proximal gradient, for linear Gaussian models. */
    PG,
    /** Monte Carlo proximal gradient (Fort, Ollier and Samson). */
    MCPG,
    /** Stochastic approximation proximal gradient (Fort, Ollier and Samson). */
    SAPG,
    /** Accelerated Monte Carlo proximal gradient (Atchadé, Fort and Moulines). */
    FISTA,
    /** SAEM that takes normalized proximal steps in the parameters without an explicit maximum. */
    SAEGDM
}

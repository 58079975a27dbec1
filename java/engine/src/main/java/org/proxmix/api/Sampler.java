package org.proxmix.api;

/** How a subject's random effects are drawn given its data. */
public enum Sampler {
    /** Proposals from the population, and adaptive random walks in one coordinate and in all. */
    RWM,
    /** Independent proposals from the model linearized at the conditional mode. */
    IMH,
    /** Independent proposals from the Laplace approximation, with the observed curvature at the mode. */
    LAPLACE,
    /** The Metropolis-adjusted Langevin algorithm. */
    MALA,
    /** The No-U-Turn sampler. */
    NUTS,
    /** Independent proposals from a variational normal approximation. */
    VI
}

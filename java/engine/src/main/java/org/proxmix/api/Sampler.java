package org.proxmix.api;

/** How the latent variables are drawn. Unless it says otherwise, a sampler is for mixed models. */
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
    VI,
    /** For networks: each node given the others. */
    GIBBS,
    /** For networks: clusters of nodes at once, each such sweep followed by one of {@link #GIBBS}. */
    WOLFF
}

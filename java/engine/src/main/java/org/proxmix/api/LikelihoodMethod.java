package org.proxmix.api;

/** What a fit maximizes: the likelihood itself, or one of NONMEM's approximations of it. */
public enum LikelihoodMethod {
    /** The random effects are integrated out by importance sampling. */
    EXACT,
    /** First-order conditional estimation, with the interaction of random and residual effects. */
    FOCEI,
    /** The same with the residual variance taken where the random effects are 0. */
    FOCE,
    /** First order: the model is linearized where the random effects are 0. */
    FO,
    /** Laplace's approximation, with exact second derivatives. */
    LAPLACE
}

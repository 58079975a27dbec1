package org.proxmix.model;

/** How an observation is distributed, given the model's variable f. */
public enum Response {
    /** With the mean and variance that the endpoint's value gives. */
    NORMAL,
    /** The same for the log of DV. */
    LOGNORMAL,

    /** f is the mean, as it is for the next. */
    POISSON,
    BERNOULLI,
    /** The chance of at most level k is expit(threshold k - f). */
    ORDINAL,
    /** f is the hazard, from time 0 to the last row. */
    EVENT,
    /** f is the hazard, and each row a lifetime of its own. */
    LIFETIME,
    /** f is the row's log-likelihood. */
    LOGLIK;

    /** Whether it is normal on some scale. */
    public boolean isContinuous() {
        return compareTo(LOGNORMAL) <= 0;
    }

    public boolean isHazard() {
        return this == EVENT || this == LIFETIME;
    }
}

package org.proxmix.api;

/** What candidate coefficients are charged, on a scale where terms and random effects have standard deviation 1. */
public enum Penalty {
    LASSO,
    /** Half the sum of squares. It shrinks but never selects. */
    RIDGE,
    /** A mixture of the lasso and the ridge. */
    ELASTIC_NET,
    /** The lasso, with each term's weight inverse to its score in the model without candidates. */
    ADAPTIVE,
    /** The lasso on the length of a categorical covariate's coefficients, so that it enters whole. */
    GROUP
}

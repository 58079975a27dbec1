package org.proxmix.language;

import java.util.List;

/** How an observation is distributed, given the model's variable f. */
public enum Response {
    /** sd = a. */
    CONSTANT,
    /** sd = b |f|. */
    PROPORTIONAL,
    /** sd = a + b |f|. */
    COMBINED,
    /** sd = sqrt(a^2 + b^2 f^2). */
    COMBINED2,
    /** f is the median. */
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

    /** The keys of its standard deviations, which also name their estimates. */
    public List<String> scaleKeys() {
        return switch (this) {
            case CONSTANT -> List.of("add");
            case PROPORTIONAL -> List.of("prop");
            case COMBINED, COMBINED2 -> List.of("add", "prop");
            case LOGNORMAL -> List.of("logsd");
            default -> List.of();
        };
    }
}

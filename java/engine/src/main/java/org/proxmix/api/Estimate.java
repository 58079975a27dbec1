package org.proxmix.api;

import java.util.OptionalDouble;

/** One population parameter, on the scale on which users write it. */
public interface Estimate {
    double value();

    /** Empty for a fixed or penalized value, and where the information is singular. */
    OptionalDouble standardError();

    /** Of the 95% interval: from the standard error, or after a bootstrap, its percentiles. */
    OptionalDouble lower();

    OptionalDouble upper();

    boolean fixed();
}

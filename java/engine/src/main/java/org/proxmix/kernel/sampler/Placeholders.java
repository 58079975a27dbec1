package org.proxmix.kernel.sampler;

/** What moves the coefficients of placeholder parameters, such as that of a selected term which changes within subjects. */
public enum Placeholders {
    /** The loop has no statistics for them, since a selection may have many. */
    NEWTON_STEPS,
    /** For a fit without Newton steps. */
    LOOP
}

package org.proxmix.language;

import java.util.List;

/** How an observation is distributed about the model's variable f. */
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
    LOGNORMAL;

    /** The keys of its standard deviations, which also name their estimates. */
    public List<String> scaleKeys() {
        return switch (this) {
            case CONSTANT -> List.of("add");
            case PROPORTIONAL -> List.of("prop");
            case COMBINED, COMBINED2 -> List.of("add", "prop");
            case LOGNORMAL -> List.of("logsd");
        };
    }
}

package org.proxmix.estimate;

import java.util.List;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;

/**
 * An optimum, with the iterations that led to it and what the user should know of the search.
 *
 * @param needsModes whether its value holds only at its own modes, which a search from 0 does not find
 */
public record Maximum(Optimum optimum, Trace trace, List<String> warnings, boolean needsModes) {
    public Maximum(Optimum optimum, Trace trace) {
        this(optimum, trace, List.of(), false);
    }

    public Theta theta() {
        return optimum.theta();
    }

    double deviance() {
        return optimum.deviance();
    }
}

package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;

/** The iterates of a fit, in order. */
public final class Trace {
    /**
     * One iterate.
     *
     * @param phase explore, smooth, newton or final
     * @param deviance minus twice the objective there; NaN where it was not computed
     */
    public record Entry(String phase, Theta theta, double deviance) {}

    private final List<Entry> entries = new ArrayList<>();

    void add(String phase, Theta theta) {
        entries.add(new Entry(phase, theta, Double.NaN));
    }

    void add(Evaluation step) {
        entries.add(new Entry("newton", step.theta(), -2 * step.logLikelihood()));
    }

    public List<Entry> entries() {
        return Collections.unmodifiableList(entries);
    }
}

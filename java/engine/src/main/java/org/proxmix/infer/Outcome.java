package org.proxmix.infer;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What one refit on resampled or simulated data gave.
 *
 * @param values by name: the estimates, or for a selection, the selected terms' effects
 * @param failure why there is no result; empty if there is one
 * @param warnings of another machine that ran it
 */
public record Outcome(Map<String, Double> values, Map<String, Double> errors, String failure, List<String> warnings)
        implements Serializable {
    public Outcome(Map<String, Double> values, Map<String, Double> errors, String failure) {
        this(values, errors, failure, List.of());
    }

    public Outcome with(List<String> others) {
        return new Outcome(values, errors, failure, others);
    }

    public static Outcome failed(String reason) {
        return new Outcome(Map.of(), Map.of(), reason);
    }

    public boolean succeeded() {
        return failure.isEmpty();
    }
}

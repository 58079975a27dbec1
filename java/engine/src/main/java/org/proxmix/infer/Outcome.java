package org.proxmix.infer;

import java.io.Serializable;
import java.util.Map;

/**
 * What one refit on resampled or simulated data gave.
 *
 * @param values by name: the estimates, or for a selection, the selected terms' effects
 * @param failure why there is no result; empty if there is one
 */
public record Outcome(Map<String, Double> values, Map<String, Double> errors, String failure) implements Serializable {
    public static Outcome failed(String reason) {
        return new Outcome(Map.of(), Map.of(), reason);
    }

    public boolean succeeded() {
        return failure.isEmpty();
    }
}

package org.proxmix.covariate;

import org.jspecify.annotations.Nullable;

/**
 * The values of a data column, or the 0/1 indicator of one of its levels.
 *
 * @param byRow null unless the value changes within some subject
 * @param firstChange where it first does so
 */
public record Covariate(String name, double[] bySubject, double @Nullable [] byRow, String firstChange) {
    public boolean varies() {
        return byRow != null;
    }

    public boolean isNeverNegative() {
        for (double value : byRow == null ? bySubject : byRow) {
            if (value < 0) return false;
        }
        return true;
    }
}

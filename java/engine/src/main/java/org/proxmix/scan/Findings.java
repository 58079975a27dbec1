package org.proxmix.scan;

import java.io.Serializable;
import java.util.Arrays;
import org.proxmix.candidate.Census;

/** The counts and the tests of some rows. */
final class Findings implements Serializable {
    private static final long serialVersionUID = 1;

    final Census census;

    /** As [test][row]; NaN where there is none. */
    final float[][] effects;

    final float[][] errors;
    final float[][] deviates;

    Findings(int tests, int rows) {
        census = new Census(rows);
        effects = new float[tests][rows];
        errors = new float[tests][rows];
        deviates = new float[tests][rows];
        for (float[] values : deviates) Arrays.fill(values, Float.NaN);
    }

    void set(int test, int row, ScoreTest.Result result) {
        effects[test][row] = (float) result.effect();
        errors[test][row] = (float) result.error();
        deviates[test][row] = (float) result.z();
    }

    /** Copies these into all the rows, from a first one on. */
    void copyInto(Findings all, int first) {
        int count = census.carriers.length;
        System.arraycopy(census.frequencies, 0, all.census.frequencies, first, count);
        System.arraycopy(census.carriers, 0, all.census.carriers, first, count);
        System.arraycopy(census.uncommon, 0, all.census.uncommon, first, count);
        System.arraycopy(census.missing, 0, all.census.missing, first, count);
        for (int t = 0; t < effects.length; t++) {
            System.arraycopy(effects[t], 0, all.effects[t], first, count);
            System.arraycopy(errors[t], 0, all.errors[t], first, count);
            System.arraycopy(deviates[t], 0, all.deviates[t], first, count);
        }
    }
}

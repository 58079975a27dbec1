package org.proxmix.loop;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.proxmix.math.Matrices;

/** Mini-batches in which each unit takes part independently, so that their size is binomial (Kuhn, Matias and Rebafka). */
public final class Batches {
    private Batches() {}

    /** The chosen units in increasing order. Skipping by geometric gaps costs time only for those chosen. */
    public static int[] choose(int units, double share, SplittableRandom random) {
        if (share >= 1) return Matrices.indices(units, unit -> true);
        // Room for a few more than are expected.
        int[] chosen = new int[(int) (1.1 * share * units) + 16];
        int count = 0;
        double scale = -1 / Math.log1p(-share);
        for (double unit = Math.floor(scale * random.nextExponential());
                unit < units;
                unit += 1 + Math.floor(scale * random.nextExponential())) {
            if (count == chosen.length) chosen = Arrays.copyOf(chosen, 2 * count);
            chosen[count++] = (int) unit;
        }
        return Arrays.copyOf(chosen, count);
    }
}

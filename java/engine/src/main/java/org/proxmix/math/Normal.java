package org.proxmix.math;

import java.util.Arrays;
import org.apache.commons.math3.special.Erf;

/** The tails of the standard normal distribution. */
public final class Normal {
    /** The table has so many entries for each unit, which makes it good to six digits, and ends where the tail is still a double. */
    private static final int STEPS = 128;

    private static final int END = 30;

    /** Halvings of the range of a quantile, to the precision of the table. */
    private static final int BISECTIONS = 40;

    /** The log of the two-sided tail, plus z^2 / 2. */
    private static final double[] SMOOTH = new double[STEPS * END + 1];

    static {
        Arrays.setAll(SMOOTH, k -> Math.log(2 * above((double) k / STEPS)) + Math.pow((double) k / STEPS, 2) / 2);
    }

    private Normal() {}

    public static double above(double z) {
        return Erf.erfc(z / Math.sqrt(2)) / 2;
    }

    /** The log of the chance of a larger size. It is quick, and never underflows: far out, it is that of Mills' expansion. */
    public static double logP(double z) {
        double size = Math.abs(z);
        if (!(size < END)) return -z * z / 2 - Math.log(size * Math.sqrt(Math.PI / 2)) - 1 / (z * z);
        int k = (int) (size * STEPS);
        return SMOOTH[k] + (size * STEPS - k) * (SMOOTH[k + 1] - SMOOTH[k]) - z * z / 2;
    }

    /** The size that is exceeded with that chance. */
    public static double critical(double chance) {
        double low = 0;
        double high = END;
        for (int k = 0; k < BISECTIONS; k++) {
            double middle = (low + high) / 2;
            if (logP(middle) > Math.log(chance)) low = middle;
            else high = middle;
        }
        return low;
    }

    /** The value with that share under it. */
    public static double quantile(double share) {
        return Math.sqrt(2) * Erf.erfInv(2 * share - 1);
    }
}

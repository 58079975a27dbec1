package org.proxmix.select;

import org.proxmix.math.Normal;

/**
 * An effect and its 95% interval, given that it was selected. An estimate z ~ N(mu, 1) is reported only if |z| is over a threshold c, so
 * these invert its distribution under that condition (Zhong and Prentice 2008): the effect is median-unbiased.
 */
public record WinnersCurse(double effect, double lower, double upper) {
    public static final WinnersCurse NONE = new WinnersCurse(Double.NaN, Double.NaN, Double.NaN);

    private static final double TAIL = 0.025;

    /** Standard errors beyond the estimate within which every answer lies, and halvings of that range. */
    private static final double REACH = 4;

    private static final int BISECTIONS = 50;

    /** The share is the threshold over the likelihood ratio statistic, which carries the threshold over to the estimate. */
    public static WinnersCurse of(double estimate, double error, double share) {
        if (!(error > 0 && share >= 0)) return NONE;
        double z = Math.abs(estimate / error);
        double threshold = z * Math.sqrt(Math.min(1, share));
        double unit = Math.copySign(error, estimate);
        double near = unit * mean(z, threshold, TAIL);
        double far = unit * mean(z, threshold, 1 - TAIL);
        return new WinnersCurse(unit * mean(z, threshold, 0.5), Math.min(near, far), Math.max(near, far));
    }

    /** The mu under which a reported estimate exceeds z with that chance. */
    private static double mean(double z, double threshold, double chance) {
        double low = -REACH;
        double high = z + REACH;
        for (int k = 0; k < BISECTIONS; k++) {
            double mu = (low + high) / 2;
            if (Normal.above(z - mu) / (Normal.above(threshold - mu) + Normal.above(threshold + mu)) < chance) low = mu;
            else high = mu;
        }
        return low;
    }
}

package org.proxmix.math;

import java.util.SplittableRandom;

/** Draws among weighted choices. */
public final class Categorical {
    private Categorical() {}

    /** Turns log weights into weights whose largest is 1, and returns their sum. */
    public static double exponentiate(double[] weights) {
        double largest = weights[0];
        for (double weight : weights) largest = Math.max(largest, weight);
        double total = 0;
        for (int k = 0; k < weights.length; k++) {
            weights[k] = Math.exp(weights[k] - largest);
            total += weights[k];
        }
        return total;
    }

    public static int draw(double[] weights, double total, SplittableRandom random) {
        double rest = random.nextDouble() * total;
        for (int k = weights.length - 1; k > 0; k--) {
            rest -= weights[k];
            if (rest < 0) return k;
        }
        return 0;
    }
}

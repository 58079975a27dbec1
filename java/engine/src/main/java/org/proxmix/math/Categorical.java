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

    /** From probabilities as [category][unit], each unit's most probable category, counted from 1. */
    public static double[] likeliest(double[][] probabilities) {
        double[] likeliest = new double[probabilities[0].length];
        for (int i = 0; i < likeliest.length; i++) {
            int best = 0;
            for (int k = 1; k < probabilities.length; k++)
                best = probabilities[k][i] > probabilities[best][i] ? k : best;
            likeliest[i] = best + 1;
        }
        return likeliest;
    }
}

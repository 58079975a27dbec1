package org.proxmix.family.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.proxmix.math.Matrices;

/** Estimates, from samples, the largest eigenvalue of the scaled covariance of some statistics: the L of a safe step 1 / L. */
final class Curvature {
    private static final int POWER_STEPS = 2;

    private final Potts model;
    private final double[] scales;
    private double[] direction;

    /** Each statistic is divided by its scale. */
    Curvature(Potts model, double[] scales) {
        this.model = model;
        this.scales = scales;
        direction = new double[model.size()];
    }

    /** Among the fields and the given pairs. It starts from the direction that the last call found. */
    double largest(byte[][] samples, IntPredicate movingPair) {
        List<int[]> pairs = new ArrayList<>();
        for (int j = 1; j < model.nodes(); j++) {
            for (int k = 0; k < j; k++) {
                if (movingPair.test(Potts.pair(j, k))) pairs.add(new int[] {j, k, Potts.pair(j, k)});
            }
        }
        for (int[] pair : pairs) direction[pair[2]] += 0.1 / Math.sqrt(pairs.size());
        direction[model.field(0, samples[0][0])] += 0.1;
        double length = 1;
        for (int step = 0; step <= POWER_STEPS; step++) {
            direction = multiply(samples, pairs);
            length = Math.sqrt(Matrices.dot(direction, direction));
            for (int i = 0; i < direction.length; i++) direction[i] /= Math.max(length, 1e-100);
        }
        return length;
    }

    private double[] multiply(byte[][] samples, List<int[]> pairs) {
        double[] weights = new double[direction.length];
        Arrays.setAll(weights, i -> direction[i] / scales[i]);
        double[] projections = new double[samples.length];
        for (int i = 0; i < samples.length; i++) {
            byte[] sample = samples[i];
            for (int[] pair : pairs) projections[i] += sample[pair[0]] == sample[pair[1]] ? weights[pair[2]] : 0;
            for (int j = 0; j < sample.length; j++)
                projections[i] += weights[model.field(j, sample[j])] * model.feature(sample[j]);
        }
        double mean = Matrices.mean(projections);
        double[] product = new double[direction.length];
        for (int i = 0; i < samples.length; i++) {
            byte[] sample = samples[i];
            double weight = (projections[i] - mean) / samples.length;
            for (int[] pair : pairs) product[pair[2]] += sample[pair[0]] == sample[pair[1]] ? weight : 0;
            for (int j = 0; j < sample.length; j++)
                product[model.field(j, sample[j])] += weight * model.feature(sample[j]);
        }
        for (int i = 0; i < product.length; i++) product[i] /= scales[i];
        return product;
    }
}

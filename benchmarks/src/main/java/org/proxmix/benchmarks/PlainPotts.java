package org.proxmix.benchmarks;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.proxmix.family.network.Potts;
import org.proxmix.math.Matrices;

/** Algorithms 3 to 5 of Atchadé, Fort and Moulines as printed: one Wolff chain, fixed steps and growing batches, from zero. */
final class PlainPotts {
    private final Potts model;
    private final double[] observed;
    private final double lambda;
    private final SplittableRandom random = new SplittableRandom(1);
    private final byte[] state;

    PlainPotts(Potts model, byte[][] data, double lambda) {
        this.model = model;
        this.lambda = lambda;
        observed = model.statistics(data);
        state = new byte[model.nodes()];
        for (int j = 0; j < state.length; j++) state[j] = (byte) random.nextInt(model.states());
    }

    /** Batch n has 100 + n^growth draws. The observer sees each iterate. */
    void run(boolean accelerated, double growth, int iterations, Consumer<double[]> observer) {
        double step = 1.0 / model.nodes() / (accelerated ? model.states() : 1);
        double[] theta = new double[model.size()];
        double[] probe = theta;
        double time = 1;
        for (int n = 1; n <= iterations; n++) {
            double[] gradient =
                    Matrices.plus(observed, -1, model.statistics(draw(probe, 100 + (int) Math.pow(n, growth))));
            double[] next = Matrices.plus(probe, step, gradient);
            for (int i = 0; i < model.pairs(); i++) next[i] = Math.max(0, next[i] - step * lambda);
            double later = (1 + Math.sqrt(1 + 4 * time * time)) / 2;
            probe = accelerated ? Matrices.plus(next, (time - 1) / later, Matrices.plus(next, -1, theta)) : next;
            time = later;
            theta = next;
            observer.accept(theta);
        }
    }

    private byte[][] draw(double[] theta, int count) {
        int[][] neighbours = new int[state.length][];
        double[][] bonds = new double[state.length][];
        for (int node = 0; node < state.length; node++) {
            int j = node;
            IntToDoubleFunction weight = k -> k == j ? 0 : theta[Potts.pair(Math.max(j, k), Math.min(j, k))];
            neighbours[j] = Matrices.indices(state.length, k -> weight.applyAsDouble(k) > 0);
            bonds[j] = Arrays.stream(neighbours[j])
                    .mapToDouble(k -> -Math.expm1(-weight.applyAsDouble(k)))
                    .toArray();
        }
        byte[][] draws = new byte[count][];
        int[] cluster = new int[state.length];
        for (int m = 0; m < count; m++) {
            boolean[] inside = new boolean[state.length];
            cluster[0] = random.nextInt(state.length);
            inside[cluster[0]] = true;
            int size = 1;
            double field = 0;
            for (int next = 0; next < size; next++) {
                int j = cluster[next];
                field += theta[model.field(j, 0)];
                for (int n = 0; n < neighbours[j].length; n++) {
                    int k = neighbours[j][n];
                    if (inside[k] || state[k] != state[j] || random.nextDouble() >= bonds[j][n]) continue;
                    inside[k] = true;
                    cluster[size++] = k;
                }
            }
            int proposed = (state[cluster[0]] + random.nextInt(1, model.states())) % model.states();
            if (-random.nextExponential() < (proposed - state[cluster[0]]) * field) {
                for (int c = 0; c < size; c++) state[cluster[c]] = (byte) proposed;
            }
            draws[m] = state.clone();
        }
        return draws;
    }
}

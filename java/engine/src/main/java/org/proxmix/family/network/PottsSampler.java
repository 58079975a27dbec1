package org.proxmix.family.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;

/** Markov moves that keep a Potts distribution. Threads may share one. */
public final class PottsSampler {
    private final int states;
    private final int[][] neighbours;
    private final double[][] couplings;

    /** The chance of a bond between two neighbours that agree; 0 where they repel. */
    private final double[][] bonds;

    /** The exponentials of the fields up to a factor, as [node][state]. */
    private final double[][] weights;

    /** The chance that a sweep grows a cluster from each node. It is less in a large group, whose nodes share their clusters. */
    private final double[] seeding;

    public PottsSampler(Potts model, double[] theta) {
        int nodes = model.nodes();
        states = model.states();
        neighbours = new int[nodes][];
        couplings = new double[nodes][];
        bonds = new double[nodes][];
        weights = new double[nodes][states];
        for (int node = 0; node < nodes; node++) {
            int j = node;
            IntToDoubleFunction coupling = k -> k == j ? 0 : theta[Potts.pair(Math.max(j, k), Math.min(j, k))];
            neighbours[j] = Matrices.indices(nodes, k -> coupling.applyAsDouble(k) != 0);
            couplings[j] = Arrays.stream(neighbours[j]).mapToDouble(coupling).toArray();
            bonds[j] = Arrays.stream(couplings[j])
                    .map(each -> Math.max(0, -Math.expm1(-each)))
                    .toArray();
            Arrays.setAll(weights[j], state -> theta[model.field(j, state)] * model.feature(state));
        }

        for (double[] own : weights) Categorical.exponentiate(own);
        seeding = new double[nodes];
        for (int node = 0; node < nodes; node++) {
            if (seeding[node] > 0) continue;
            List<Integer> group = new ArrayList<>(List.of(node));
            seeding[node] = 1;
            for (int m = 0; m < group.size(); m++) {
                for (int k : neighbours[group.get(m)]) {
                    if (seeding[k] == 0) group.add(k);
                    seeding[k] = 1;
                }
            }
            for (int member : group) seeding[member] = 1 / Math.sqrt(group.size());
        }
    }

    /** Draws each node in turn, given the others. */
    public void gibbs(byte[] sample, SplittableRandom random) {
        double[] chances = new double[states];
        for (int j = 0; j < sample.length; j++) {
            Arrays.fill(chances, 0);
            double largest = 0;
            for (int n = 0; n < neighbours[j].length; n++) chances[sample[neighbours[j][n]]] += couplings[j][n];
            for (int k : neighbours[j]) largest = Math.max(largest, chances[sample[k]]);
            double alone = Math.exp(-largest);
            double total = 0;
            for (int state = 0; state < states; state++) {
                chances[state] = weights[j][state] * (chances[state] == 0 ? alone : Math.exp(chances[state] - largest));
                total += chances[state];
            }
            sample[j] = (byte) Categorical.draw(chances, total, random);
        }
    }

    /**
     * Grows Wolff's cluster from some nodes, and draws its state given the fields. Couplings that repel form no
     * bonds, and act as fields.
     */
    public void wolff(byte[] sample, SplittableRandom random) {
        int[] cluster = new int[sample.length];
        boolean[] inside = new boolean[sample.length];
        double[] chances = new double[states];
        for (int seed = 0; seed < sample.length; seed++) {
            if (random.nextDouble() >= seeding[seed]) continue;
            int size = grow(seed, sample, cluster, inside, random);
            byte state = (byte) Categorical.draw(chances, weigh(sample, cluster, size, inside, chances), random);
            for (int m = 0; m < size; m++) {
                sample[cluster[m]] = state;
                inside[cluster[m]] = false;
            }
        }
    }

    private int grow(int seed, byte[] sample, int[] cluster, boolean[] inside, SplittableRandom random) {
        int size = 1;
        cluster[0] = seed;
        inside[seed] = true;
        for (int m = 0; m < size; m++) {
            int j = cluster[m];
            for (int n = 0; n < neighbours[j].length; n++) {
                int k = neighbours[j][n];
                if (inside[k] || sample[k] != sample[j] || random.nextDouble() >= bonds[j][n]) continue;
                inside[k] = true;
                cluster[size++] = k;
            }
        }
        return size;
    }

    /** Fills in the weights of a cluster's states, and returns their sum. */
    private double weigh(byte[] sample, int[] cluster, int size, boolean[] inside, double[] chances) {
        Arrays.fill(chances, 1);
        double total = 1;
        for (int m = 0; m < size; m++) {
            int j = cluster[m];
            for (int n = 0; n < neighbours[j].length; n++) {
                if (couplings[j][n] < 0 && !inside[neighbours[j][n]])
                    chances[sample[neighbours[j][n]]] *= Math.exp(couplings[j][n]);
            }
            // Rescaling keeps a large cluster's product from underflowing.
            double scale = 1 / total;
            total = 0;
            for (int state = 0; state < states; state++) {
                chances[state] *= scale * weights[j][state];
                total += chances[state];
            }
        }
        return total;
    }
}

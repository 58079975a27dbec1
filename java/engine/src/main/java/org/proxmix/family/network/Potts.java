package org.proxmix.family.network;

import org.proxmix.math.Matrices;

/**
 * The layout of a Potts model's parameters and statistics: the pairs j > k row by row, then the fields. A pair's statistic
 * is 1 if its nodes agree. A node has a field for each state, or one that multiplies its state's value.
 *
 * @param values of the states, for linear fields; otherwise empty
 */
public record Potts(int nodes, int states, double[] values) {
    public static int pair(int later, int earlier) {
        return Matrices.packedLength(later - 1) + earlier;
    }

    public int pairs() {
        return pair(nodes, 0);
    }

    public int size() {
        return pairs() + nodes * (values.length == 0 ? states : 1);
    }

    /** The place of the field that acts on a node's state. */
    public int field(int node, int state) {
        return pairs() + (values.length == 0 ? node * states + state : node);
    }

    /** What that field multiplies. */
    double feature(int state) {
        return values.length == 0 ? 1 : values[state];
    }

    /** The mean statistics of some samples. */
    public double[] statistics(byte[][] samples) {
        double[] means = new double[size()];
        int words = (samples.length + 7) / 8;
        // Eight samples to a word, as [node][word].
        long[][] packed = new long[nodes][words];
        for (int i = 0; i < samples.length; i++) {
            for (int j = 0; j < nodes; j++) {
                packed[j][i / 8] |= (long) samples[i][j] << (8 * (i % 8));
                means[field(j, samples[i][j])] += feature(samples[i][j]) / samples.length;
            }
        }
        for (int j = 1; j < nodes; j++) {
            for (int k = 0; k < j; k++) {
                int differing = 0;
                // States are below 128, so adding 127 sets a byte's top bit unless the byte is 0.
                for (int w = 0; w < words; w++)
                    differing +=
                            Long.bitCount(((packed[j][w] ^ packed[k][w]) + 0x7f7f7f7f7f7f7f7fL) & 0x8080808080808080L);
                means[pair(j, k)] = 1 - (double) differing / samples.length;
            }
        }
        return means;
    }
}

package org.proxmix.family.blocks;

import java.util.Arrays;
import org.proxmix.math.Matrices;

/** Each node's block, with the counts that follow from it. They are of ordered pairs, so an undirected edge counts twice. */
public final class Partition {
    final Network network;
    final int blocks;
    final int[] blockOf;
    final int[] sizes;

    /** As [from block][to block]. */
    final long[][] edges;

    public Partition(Network network, int blocks, int[] blockOf) {
        this.network = network;
        this.blocks = blocks;
        this.blockOf = blockOf.clone();
        sizes = new int[blocks];
        edges = new long[blocks][blocks];
        for (int node = 0; node < blockOf.length; node++) {
            sizes[blockOf[node]]++;
            for (int other : network.outward[node]) edges[blockOf[node]][blockOf[other]]++;
        }
    }

    /** Moves a node, given its numbers of neighbours in each block. One at a time, no pair is counted twice. */
    void move(int node, int target, int[] outward, int[] inward) {
        int source = blockOf[node];
        if (source == target) return;
        for (int l = 0; l < blocks; l++) {
            edges[source][l] -= outward[l];
            edges[target][l] += outward[l];
            edges[l][source] -= inward[l];
            edges[l][target] += inward[l];
        }
        sizes[source]--;
        sizes[target]++;
        blockOf[node] = target;
    }

    void countNeighbours(int[] neighbours, int[] byBlock) {
        Arrays.fill(byBlock, 0);
        for (int other : neighbours) byBlock[blockOf[other]]++;
    }

    double pairs(int from, int to) {
        return (double) sizes[from] * (sizes[to] - (from == to ? 1 : 0));
    }

    /** The sizes, then the edges, then the pairs. */
    public double[] statistics() {
        double[] statistics = new double[blocks + 2 * blocks * blocks];
        for (int q = 0; q < blocks; q++) {
            statistics[q] = sizes[q];
            for (int l = 0; l < blocks; l++) {
                statistics[blocks + q * blocks + l] = (double) edges[q][l];
                statistics[blocks + (blocks + q) * blocks + l] = pairs(q, l);
            }
        }
        return statistics;
    }

    /** The integrated classification likelihood (Daudin, Picard and Robin 2008); higher is better. */
    double icl() {
        double nodes = network.size();
        double share = network.directed ? 1 : 0.5;
        double sum = 0;
        for (int q = 0; q < blocks; q++) {
            sum += countLogShare(sizes[q], nodes);
            for (int l = 0; l < blocks; l++)
                sum += share
                        * (countLogShare((double) edges[q][l], pairs(q, l))
                                + countLogShare(pairs(q, l) - (double) edges[q][l], pairs(q, l)));
        }
        double chances = network.directed ? (double) blocks * blocks : Matrices.packedLength(blocks);
        return sum - (blocks - 1) * Math.log(nodes) / 2 - chances * Math.log(share * nodes * (nodes - 1)) / 2;
    }

    private static double countLogShare(double count, double total) {
        return count == 0 ? 0 : count * Math.log(count / total);
    }

    /** A chi-squared statistic for the hypothesis that two blocks send and receive edges alike. */
    double difference(int first, int second) {
        double sum = 0;
        for (int l = 0; l < blocks; l++)
            sum += contrast(edges[first][l], pairs(first, l), edges[second][l], pairs(second, l))
                    + contrast(edges[l][first], pairs(l, first), edges[l][second], pairs(l, second));
        return sum;
    }

    private static double contrast(long count, double trials, long otherCount, double otherTrials) {
        return Math.pow((double) count * otherTrials - (double) otherCount * trials, 2)
                / ((double) (count + otherCount) * trials * otherTrials + 1);
    }
}

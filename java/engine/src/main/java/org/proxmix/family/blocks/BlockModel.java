package org.proxmix.family.blocks;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.proxmix.loop.Batches;
import org.proxmix.loop.LatentModel;
import org.proxmix.loop.Recipe;
import org.proxmix.loop.Step;
import org.proxmix.math.Categorical;

/** The block model as the loop sees it. Theta is the blocks' proportions, then the chance of an edge as [from][to]. */
public final class BlockModel implements LatentModel {
    /** A count added to every cell, so that no chance reaches 0 or 1 and traps the chain. */
    private static final double FLOOR = 1e-3;

    final Partition partition;
    private final int blocks;
    private final double batch;
    private final SplittableRandom random;

    /** It moves the given partition. */
    public BlockModel(Partition partition, double batch, SplittableRandom random) {
        this.partition = partition;
        this.batch = batch;
        this.random = random;
        blocks = partition.blocks;
    }

    public double[] start() {
        return maximize(partition.statistics());
    }

    @Override
    public double[] simulate(double[] theta, Step step) {
        sweep(theta, Batches.choose(units(), batch, random), null);
        return partition.statistics();
    }

    /** Draws each node's block given all the others, and adds those chances to any tally, as [node][block]. */
    void sweep(double[] theta, int[] nodes, double @Nullable [][] tally) {
        boolean directed = partition.network.directed;
        double[] logShares = new double[blocks];
        double[][] logOdds = new double[blocks][blocks];
        double[][] logAbsence = new double[blocks][blocks];
        for (int q = 0; q < blocks; q++) {
            logShares[q] = Math.log(theta[q]);
            for (int l = 0; l < blocks; l++) {
                double chance = theta[blocks + q * blocks + l];
                logOdds[q][l] = Math.log(chance / (1 - chance));
                logAbsence[q][l] = Math.log1p(-chance) + (directed ? Math.log1p(-theta[blocks + l * blocks + q]) : 0);
            }
        }
        int[] outward = new int[blocks];
        int[] inward = directed ? new int[blocks] : outward;
        double[] weights = new double[blocks];
        for (int node : nodes) {
            partition.countNeighbours(partition.network.outward[node], outward);
            if (directed) partition.countNeighbours(partition.network.inward[node], inward);
            for (int q = 0; q < blocks; q++) {
                double sum = logShares[q] - logAbsence[q][partition.blockOf[node]];
                for (int l = 0; l < blocks; l++)
                    sum += outward[l] * logOdds[q][l]
                            + partition.sizes[l] * logAbsence[q][l]
                            + (directed ? inward[l] * logOdds[l][q] : 0);
                weights[q] = sum;
            }
            double total = Categorical.exponentiate(weights);
            for (int q = 0; tally != null && q < blocks; q++) tally[node][q] += weights[q] / total;
            partition.move(node, Categorical.draw(weights, total, random), outward, inward);
        }
    }

    @Override
    public double[] update(double[] theta, double[] statistics, Recipe.Update how, Step step) {
        return maximize(statistics);
    }

    private double[] maximize(double[] statistics) {
        double[] theta = new double[blocks + blocks * blocks];
        for (int i = 0; i < theta.length; i++)
            theta[i] = (statistics[i] + FLOOR)
                    / (i < blocks ? units() + blocks * FLOOR : statistics[i + blocks * blocks] + 2 * FLOOR);
        return theta;
    }

    /** The blocks of a few nodes come and go, and are not waited for. */
    @Override
    public double[] completeErrors(double[] theta) {
        double[] errors = new double[theta.length];
        for (int i = 0; i < errors.length; i++) {
            int from = (i - blocks) / blocks;
            int to = i % blocks;
            double trials = i < blocks ? units() : theta[from] * theta[to] * units() * units();
            errors[i] = units() * (i < blocks ? theta[i] : Math.min(theta[from], theta[to])) < 3
                    ? Double.POSITIVE_INFINITY
                    : Math.sqrt(theta[i] * (1 - theta[i]) / trials) + 1 / trials;
        }
        return errors;
    }

    @Override
    public int units() {
        return partition.network.size();
    }
}

package org.proxmix.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;
import org.proxmix.compute.Workers;
import org.proxmix.family.network.Potts;
import org.proxmix.family.network.PottsModel;
import org.proxmix.family.network.PottsSampler;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Matrices;
import org.proxmix.plot.Chart;

/** Atchadé, Fort and Moulines, section 5.2: 500 samples with 20 states, linear fields and edges from 4 to 8. */
final class AtchadeExperiments {
    private static final int SAMPLES = 500;
    private static final int ITERATIONS = 400;
    private static final List<String> MEASURES =
            List.of("relative error", "true positive rate", "false discovery rate");

    private AtchadeExperiments() {}

    static void run() {
        List<Chart> charts = new ArrayList<>();
        for (int nodes : new int[] {50, 100, 200}) charts.addAll(run(nodes));
        Papers.figure("atchade", charts);
    }

    private static List<Chart> run(int nodes) {
        SplittableRandom random = new SplittableRandom(nodes);
        Potts model = new Potts(
                nodes, 20, IntStream.rangeClosed(1, 20).asDoubleStream().toArray());
        double[] truth = new double[model.size()];
        Arrays.setAll(
                truth,
                i -> i >= model.pairs()
                        ? random.nextDouble(-1, 1)
                        : random.nextDouble() < (nodes == 50 ? 0.02 : 0.01) ? random.nextDouble(4, 8) : 0);
        PottsSampler sampler = new PottsSampler(model, truth);
        byte[][] data = new byte[SAMPLES][nodes];
        for (int sweep = 0; sweep < 200; sweep++) {
            for (byte[] sample : data) {
                sampler.wolff(sample, random);
                sampler.gibbs(sample, random);
            }
        }
        double[] agreement = model.statistics(data);
        Papers.claim(
                nodes + " nodes: true edges whose nodes agree in every sample",
                Matrices.indices(model.pairs(), i -> truth[i] != 0 && agreement[i] == 1).length + " of "
                        + Matrices.indices(model.pairs(), i -> truth[i] != 0).length);
        // A constant step; a sweep of the 100 chains is the paper's first batch, and batches grow to about five.
        Options common = Options.defaults()
                .withNonNegative(true)
                .withChains(100)
                .withStep(new PowerLaw(1, 0))
                .withSweeps(new PowerLaw(1, 0.3))
                .withIterations(ITERATIONS / 4, 3 * ITERATIONS / 4);
        List<Chart> charts = MEASURES.stream()
                .map(measure -> new Chart(nodes + " nodes", "iteration", measure))
                .toList();
        List<String> names = List.of("plain", "accelerated", "averaged");
        for (int m = 0; m < names.size(); m++) {
            double[][] scores = new double[ITERATIONS][];
            try (Workers workers = new Workers(common.threads())) {
                PottsModel latent =
                        new PottsModel(model, data, 0.8 * Math.sqrt(Math.log(nodes) / SAMPLES), common, workers);
                Loop.run(
                        latent,
                        Schedule.of(
                                m == 1 ? Algorithm.FISTA : Algorithm.MCPG,
                                m == 2 ? common.withAveraging(Averaging.UNIFORM) : common,
                                1),
                        latent.start(),
                        (step, theta, statistics) -> scores[step.iteration()] = score(model, theta, truth));
            }
            for (int c = 0; c < charts.size(); c++)
                Papers.series(charts.get(c), names.get(m), m, 1, Matrices.transposed(scores)[c]);
            Papers.claim(
                    nodes + " nodes, " + names.get(m) + ": error, true positive rate, false discovery rate",
                    Arrays.stream(scores[ITERATIONS - 1])
                            .mapToObj(Papers::round)
                            .collect(Collectors.joining(", ")));
        }
        return charts;
    }

    private static double[] score(Potts model, double[] theta, double[] truth) {
        double[] error = Matrices.plus(theta, -1, truth);
        double hits = Matrices.indices(model.pairs(), i -> theta[i] != 0 && truth[i] != 0).length;
        double found = Matrices.indices(model.pairs(), i -> theta[i] != 0).length;
        return new double[] {
            Math.sqrt(Matrices.dot(error, error) / Matrices.dot(truth, truth)),
            hits / Matrices.indices(model.pairs(), i -> truth[i] != 0).length,
            (found - hits) / Math.max(1, found)
        };
    }
}

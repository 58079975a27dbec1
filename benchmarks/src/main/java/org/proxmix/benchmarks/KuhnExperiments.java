package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;
import org.proxmix.api.Sampler;
import org.proxmix.family.blocks.BlockModel;
import org.proxmix.family.blocks.Network;
import org.proxmix.family.blocks.Partition;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.loop.Step;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;

/** Kuhn, Matias and Rebafka, sections 4.3 and 4.4. */
final class KuhnExperiments {
    private static final double[] BATCHES = {0.1, 0.2, 0.5, 1};

    private static final int RUNS = 200;

    private KuhnExperiments() {}

    static void run() {
        Papers.figure(
                "kuhn",
                Stream.concat(EpochExperiments.charts().stream(), Stream.of(variances(), cost()))
                        .toList());
    }

    private static Options longRun(double batch) {
        return Options.defaults()
                .withBatch(batch)
                .withIterations(300, 6000)
                .withSmoothing(new PowerLaw(1, -0.6))
                .withThreads(1);
    }

    private static Network graph(int nodes) {
        SplittableRandom random = new SplittableRandom(1);
        double[][] chances = {{0.25, 0.1}, {0.1, 0.2}};
        long[] edges = LongStream.range(0, (long) nodes * nodes)
                .map(cell -> Network.pair((int) (cell / nodes), (int) (cell % nodes)))
                .filter(edge -> random.nextDouble() < chances[block((int) (edge >> 32))][block((int) edge)])
                .toArray();
        return new Network(Collections.nCopies(nodes, ""), edges, true);
    }

    private static int block(int node) {
        return node % 5 < 3 ? 0 : 1;
    }

    private static BlockModel atTruth(Network graph, int nodes, double batch, long seed) {
        return new BlockModel(
                new Partition(
                        graph,
                        2,
                        IntStream.range(0, nodes).map(KuhnExperiments::block).toArray()),
                batch,
                new SplittableRandom(seed));
    }

    private static Chart variances() {
        Network graph = graph(100);
        Path frailty = Designs.frailty(128, 5, 1);
        Map<String, DoubleFunction<double[]>> models = new LinkedHashMap<>();
        models.put(
                "block model",
                batch -> IntStream.range(0, RUNS)
                        .parallel()
                        .mapToDouble(run -> {
                            BlockModel model = atTruth(graph, 100, batch, run);
                            return Loop.run(
                                            model,
                                            Schedule.of(Algorithm.SAEM, longRun(batch), 1),
                                            model.start(),
                                            (step, values, statistics) -> {})
                                    .estimate()[5];
                        })
                        .toArray());
        models.put(
                "frailty model",
                batch -> IntStream.range(0, RUNS)
                        .parallel()
                        .mapToDouble(run -> {
                            try (Rig rig = new Rig(
                                    frailty,
                                    longRun(batch).withSampler(Sampler.IMH).withSeed(run))) {
                                Theta end = rig.run(rig.start(), Penalization.NONE, (step, values, statistics) -> {});
                                return end.coefficientNamed("b1");
                            }
                        })
                        .toArray());
        Chart chart = new Chart("Limit variance", "batch a", "relative to batch 1").logarithmic(true, true);
        chart.dashed(BATCHES, Arrays.stream(BATCHES).map(a -> (2 - a) / a).toArray(), Chart.GREY)
                .key("(2 - a) / a", Chart.GREY);
        int colour = 0;
        for (Map.Entry<String, DoubleFunction<double[]>> model : models.entrySet()) {
            double[] spreads = Arrays.stream(BATCHES)
                    .map(batch -> Matrices.spread(model.getValue().apply(batch)))
                    .toArray();
            double[] ratios = Arrays.stream(spreads)
                    .map(spread -> Math.pow(spread / spreads[BATCHES.length - 1], 2))
                    .toArray();
            chart.line(BATCHES, ratios, Chart.colour(colour)).key(model.getKey(), Chart.colour(colour++));
            Papers.claim(
                    "the variance in the " + model.getKey() + " grows 19, 9 and 3 times at batch 0.1, 0.2 and 0.5",
                    list(ratios));
        }
        return chart;
    }

    private static String list(double[] ratios) {
        return Papers.rounded(Arrays.copyOf(ratios, BATCHES.length - 1));
    }

    private static Chart cost() {
        Network graph = graph(1000);
        double[] medians = Arrays.stream(BATCHES)
                .map(batch -> {
                    BlockModel model = atTruth(graph, 1000, batch, 1);
                    double[] theta = model.start();
                    return IntStream.range(0, 1001)
                            .mapToDouble(k -> {
                                long start = System.nanoTime();
                                model.simulate(theta, new Step(k, 0, 1));
                                return (double) (System.nanoTime() - start);
                            })
                            .sorted()
                            .toArray()[500];
                })
                .toArray();
        double[] ratios = Arrays.stream(medians)
                .map(time -> time / medians[BATCHES.length - 1])
                .toArray();
        Papers.claim(
                "a block-model step at batch a costs between a and a (2 − a) of a full one",
                list(ratios) + " at 0.1, 0.2 and 0.5");
        return new Chart("Cost of a block-model step", "batch a", "relative to batch 1")
                .dashed(BATCHES, BATCHES, Chart.GREY)
                .dashed(BATCHES, Arrays.stream(BATCHES).map(a -> a * (2 - a)).toArray(), Chart.GREY)
                .line(BATCHES, ratios, Chart.BLUE)
                .key("measured", Chart.BLUE)
                .key("a and a (2 - a)", Chart.GREY);
    }
}

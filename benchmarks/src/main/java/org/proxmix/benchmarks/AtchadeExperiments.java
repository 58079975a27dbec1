package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.family.network.Potts;
import org.proxmix.family.network.PottsSampler;
import org.proxmix.math.Matrices;
import org.proxmix.plot.Chart;

/** Atchadé, Fort and Moulines, section 5.2: 500 samples with 20 states, linear fields and edges from 4 to 8. */
final class AtchadeExperiments {
    private static final int SAMPLES = 500;
    private static final int ITERATIONS = 500;

    /** At 100 nodes, where the paper sees the accelerated scheme diverge. */
    private static final int LONG_RUN = 1500;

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
        Papers.claim(
                nodes + " nodes: those that never vary",
                String.valueOf(Matrices.indices(
                                nodes, j -> Arrays.stream(data).allMatch(sample -> sample[j] == data[0][j]))
                        .length));
        double lambda = 0.8 * Math.sqrt(Math.log(nodes) / SAMPLES);
        List<Chart> charts = MEASURES.stream()
                .map(measure -> new Chart(nodes + " nodes", "iteration", measure))
                .toList();
        Map<String, List<double[]>> scores = new LinkedHashMap<>();
        BiConsumer<String, double[]> note = (name, theta) ->
                scores.computeIfAbsent(name, unused -> new ArrayList<>()).add(score(model, theta, truth));
        double[] mean = new double[model.size()];
        int[] count = {0};
        int iterations = nodes == 100 ? LONG_RUN : ITERATIONS;
        new PlainPotts(model, data, lambda).run(false, 1, ITERATIONS, theta -> {
            note.accept("plain", theta);
            Matrices.moveToward(mean, 1.0 / ++count[0], theta);
            note.accept("averaged", mean);
        });
        new PlainPotts(model, data, lambda).run(true, 1.5, iterations, theta -> note.accept("accelerated", theta));
        new PlainPotts(model, data, lambda)
                .run(true, 0, iterations, theta -> note.accept("fixed-batch accelerated", theta));
        int colour = 0;
        for (Map.Entry<String, List<double[]>> scheme : scores.entrySet()) {
            double[][] byMeasure =
                    Matrices.transposed(scheme.getValue().subList(0, ITERATIONS).toArray(double[][]::new));
            for (int c = 0; c < charts.size(); c++)
                Papers.series(charts.get(c), scheme.getKey(), colour, 1, byMeasure[c]);
            colour++;
            Papers.claim(
                    nodes + " nodes, the paper's " + scheme.getKey() + " scheme: " + String.join(", ", MEASURES),
                    IntStream.rangeClosed(1, scheme.getValue().size() / ITERATIONS)
                            .mapToObj(part -> Papers.rounded(scheme.getValue().get(part * ITERATIONS - 1)))
                            .collect(Collectors.joining("; then ")));
        }
        Path file = Designs.write(
                Designs.folder().resolve("samples.csv"),
                row(nodes, j -> "v" + j) + "\n"
                        + Designs.lines(SAMPLES, i -> row(nodes, j -> String.valueOf(data[i][j] + 1))));
        Options options = Options.defaults().withNonNegative(true).withLinearFields(true);
        converged("the lasso", file, options.withLambda(lambda), model, truth, agreement);
        converged("the default", file, options, model, truth, agreement);
        return charts;
    }

    private static String row(int nodes, IntFunction<String> cell) {
        return IntStream.range(0, nodes).mapToObj(cell).collect(Collectors.joining(","));
    }

    private static void converged(
            String name, Path file, Options options, Potts model, double[] truth, double[] agreement) {
        Output fit = Proxmix.network(file, options);
        double[] theta = new double[model.size()];
        for (List<Object> edge : fit.table("edges.csv").stream().skip(1).toList())
            theta[
                            Potts.pair(
                                    Integer.parseInt(edge.get(1).toString().substring(1)),
                                    Integer.parseInt(edge.get(0).toString().substring(1)))] =
                    (Double) edge.get(2);
        Map<?, ?> fields = (Map<?, ?>) Results.at(fit.toJson(), "fields");
        for (int j = 0; j < model.nodes(); j++)
            theta[model.field(j, 0)] =
                    ((Number) ((List<?>) Objects.requireNonNull(fields.get("v" + j))).get(0)).doubleValue();
        int[] groups = Matrices.indices(model.nodes(), node -> true);
        BitSet twins = new BitSet();
        forPairs(model, (j, k) -> {
            int joining = groups[j];
            int kept = groups[k];
            if (truth[Potts.pair(j, k)] != 0)
                Arrays.setAll(groups, node -> groups[node] == joining ? kept : groups[node]);
            if (agreement[Potts.pair(j, k)] == 1) List.of(j, k).forEach(twins::set);
        });
        int[] falseEdges = {0, 0, 0};
        forPairs(model, (j, k) -> {
            if (theta[Potts.pair(j, k)] == 0 || truth[Potts.pair(j, k)] != 0) return;
            falseEdges[groups[j] == groups[k] ? 0 : 1]++;
            falseEdges[2] += twins.get(j) || twins.get(k) ? 1 : 0;
        });
        Papers.claim(
                model.nodes() + " nodes, " + name + (fit.converged() ? ", converged" : ", not converged") + " in "
                        + Papers.round(Results.seconds(fit, "total")) + " s",
                Papers.rounded(score(model, theta, truth))
                        + "; false edges within the true groups, between them, and at a node that never differs from another: "
                        + Arrays.toString(falseEdges));
    }

    private static void forPairs(Potts model, BiConsumer<Integer, Integer> action) {
        for (int j = 1; j < model.nodes(); j++) {
            for (int k = 0; k < j; k++) action.accept(j, k);
        }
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

package org.proxmix.benchmarks;

import java.awt.geom.Line2D;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.input.Words;
import org.proxmix.plot.Chart;

/** Kuhn, Matias and Rebafka, sections 4.1 and 4.2: the first epochs, by the size of the batch. */
final class EpochExperiments {
    /** Gives the iterates of V. */
    private interface Run {
        double[] trace(double batch, int iterations, long seed);
    }

    private static final double[] BATCHES = {0.1, 0.5, 1};
    private static final int EPOCHS = 50;
    private static final int RUNS = 10;
    private static final int EXPLORE = 50;
    private static final int SIDE = 16;

    /** The corners of a 5, as column and row. */
    private static final double[][] STROKE = {{11, 3}, {5, 3}, {5, 7}, {9, 7}, {11, 9}, {10, 12}, {4, 12}};

    private EpochExperiments() {}

    static List<Chart> charts() {
        SplittableRandom random = new SplittableRandom(1);
        Path model = Designs.study(
                Designs.ORAL_MODEL,
                Designs.singleDose(
                        1000, 320, IntStream.rangeClosed(1, 10).asDoubleStream().toArray(), i -> {
                            double ka = 1.8 * Math.exp(0.04 * random.nextGaussian());
                            double volume = 30 * Math.exp(0.02 * random.nextGaussian());
                            double clearance = 3.5 * Math.exp(0.06 * random.nextGaussian());
                            return time ->
                                    random.nextGaussian(Designs.oral(320, time, ka, volume, clearance), Math.sqrt(2));
                        }),
                "");
        List<PlainSubject> subjects = PlainSubject.oral(model, 320, false);
        BiFunction<Double, Boolean, Run> plain = (omega, batchOnly) -> (batch, iterations, seed) -> new PlainSaem(
                        subjects,
                        new double[] {1, 20, 2},
                        omega,
                        new PlainSaem.Plan(PlainSaem.Kernel.FIXED_WALK, 0, EXPLORE, 0.6, batch, batchOnly),
                        seed)
                .trace(1, iterations)[0];
        return List.of(
                epochs("as printed, omega 1", plain.apply(1.0, false)),
                epochs("batch alone, omega 1", plain.apply(1.0, true)),
                epochs("as printed, omega 0.1", plain.apply(0.1, false)),
                epochs("batch alone, omega 0.1", plain.apply(0.1, true)),
                epochs("our kernel", (batch, iterations, seed) -> {
                    try (Rig rig = new Rig(
                            model,
                            Options.defaults()
                                    .withBatch(batch)
                                    .withIterations(iterations, 0)
                                    .withSeed(seed)
                                    .withThreads(1))) {
                        // The first sweep moves every subject, and so takes a whole epoch.
                        double[] trace = rig.trace("V");
                        int first = (int) Math.round(1 / batch);
                        return IntStream.range(0, iterations)
                                .mapToDouble(k -> trace[Math.max(0, k + 1 - first)])
                                .toArray();
                    }
                }),
                template());
    }

    /** The error of the running mean of V, as in the paper. */
    private static Chart epochs(String name, Run run) {
        Chart chart = new Chart("Mean of V: " + name, "epochs", "error").logarithmic(false, true);
        double[][] errors = new double[BATCHES.length][];
        for (int b = 0; b < BATCHES.length; b++) {
            double batch = BATCHES[b];
            errors[b] = new double[(int) Math.round(EPOCHS / batch)];
            int iterations = errors[b].length;
            for (double[] trace : IntStream.rangeClosed(1, RUNS)
                    .parallel()
                    .mapToObj(seed -> run.trace(batch, iterations, seed))
                    .toList()) {
                Arrays.parallelPrefix(trace, Double::sum);
                for (int k = 0; k < iterations; k++) errors[b][k] += Math.abs(trace[k] / (k + 1) - 30) / RUNS;
            }
            Papers.series(chart, "batch " + Words.number(batch), b, batch, errors[b]);
        }
        double reached = errors[0][(int) Math.round(5 / BATCHES[0]) - 1];
        Papers.claim(
                "the precision of 5 epochs at batch 0.1 takes 25 at batch 1; " + name,
                Papers.firstUnder(errors[BATCHES.length - 1], reached) + " epochs, for an error of "
                        + Papers.round(reached));
        return chart;
    }

    private static double ink(double x, double y) {
        double nearest = Double.POSITIVE_INFINITY;
        for (int s = 1; s < STROKE.length; s++)
            nearest = Math.min(
                    nearest, Line2D.ptSegDistSq(STROKE[s - 1][0], STROKE[s - 1][1], STROKE[s][0], STROKE[s][1], x, y));
        return Math.exp(-nearest / 2);
    }

    /** Twenty images, each shifted, sheared and stretched, with noise. */
    private static Path fives(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        String header = IntStream.range(0, SIDE * SIDE)
                .mapToObj(pixel -> "p" + pixel)
                .collect(Collectors.joining(",", "", "\n"));
        return Designs.write(
                Designs.folder().resolve("fives.csv"),
                header
                        + Designs.lines(20, image -> {
                            double[] warp = DoubleStream.generate(random::nextGaussian)
                                    .limit(5)
                                    .toArray();
                            return IntStream.range(0, SIDE * SIDE)
                                    .mapToObj(pixel -> {
                                        int x = pixel % SIDE;
                                        int y = pixel / SIDE;
                                        double value = ink(
                                                x + 0.8 * warp[0] + 0.1 * (warp[1] * (x - 8) + warp[2] * (y - 8)),
                                                y + 0.8 * warp[3] + 0.1 * warp[4] * (y - 8));
                                        return String.valueOf(Math.round(
                                                255 * Math.max(0, Math.min(1, random.nextGaussian(value, 0.05)))));
                                    })
                                    .collect(Collectors.joining(","));
                        }));
    }

    private static Chart template() {
        List<Path> studies =
                IntStream.rangeClosed(1, RUNS).mapToObj(EpochExperiments::fives).toList();
        Chart chart = new Chart("Template", "epochs", "residual variance over the mean image's");
        double[][] all = new double[BATCHES.length][6];
        for (int b = 0; b < BATCHES.length; b++) {
            double[] left = all[b];
            for (int epochs = 1; epochs <= left.length; epochs++) {
                for (int s = 0; s < studies.size(); s++) {
                    String json = Proxmix.template(
                                    studies.get(s),
                                    Options.defaults()
                                            .withBatch(BATCHES[b])
                                            .withIterations((int) Math.round(epochs / BATCHES[b]), 0)
                                            .withSeed(s))
                            .toJson();
                    left[epochs - 1] += (Double) Results.at(json, "residualVariance")
                            / (Double) Results.at(json, "varianceAboutMean")
                            / studies.size();
                }
            }
            Papers.series(chart, "batch " + Words.number(BATCHES[b]), b, 1, left);
            Papers.claim(
                    "the template's residual variance after 1 to 6 epochs at batch " + Words.number(BATCHES[b]),
                    Papers.rounded(left));
        }
        // If only an image's own moves counted, its residual after k of them would be that of k whole epochs.
        double[] whole = all[BATCHES.length - 1];
        Papers.claim(
                "the same at batch 0.1, predicted from how often each image moves",
                Papers.rounded(IntStream.rangeClosed(1, 3)
                        .mapToDouble(epochs -> {
                            BinomialDistribution moves = new BinomialDistribution(10 * epochs, 0.1);
                            return IntStream.rangeClosed(0, 10 * epochs)
                                    .mapToDouble(k ->
                                            moves.probability(k) * (k == 0 ? 1 : whole[Math.min(k, whole.length) - 1]))
                                    .sum();
                        })
                        .toArray()));
        return chart;
    }
}

package org.proxmix.family.network;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Sampler;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;

/** Four nodes with three states, whose 81 configurations can be listed. */
class NetworkTest {
    private static final byte[][] ALL = IntStream.range(0, 81)
            .mapToObj(n -> new byte[] {(byte) (n % 3), (byte) (n / 3 % 3), (byte) (n / 9 % 3), (byte) (n / 27)})
            .toArray(byte[][]::new);
    private static final Potts BY_STATE = new Potts(4, 3, new double[0]);
    private static final double[] TRUTH = {1.5, 0, 1, -1.2, 0, 0.3, 0.4, 0, -0.3, 0, 0.5, 0, 0, 0, 0.2, -0.6, 0, 0};

    @TempDir
    Path folder;

    private static double[] features(Potts model, byte[] x) {
        double[] features = new double[model.size()];
        for (int j = 0, at = 0; j < 4; j++) {
            for (int k = 0; k < j; k++) features[at++] = x[j] == x[k] ? 1 : 0;
            if (model.values().length == 0) features[6 + 3 * j + x[j]] = 1;
            else features[6 + j] = x[j];
        }
        return features;
    }

    private static double[] chances(Potts model, double[] theta) {
        double[] weights = Arrays.stream(ALL)
                .mapToDouble(x -> Math.exp(Matrices.dot(theta, features(model, x))))
                .toArray();
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(weight -> weight / total).toArray();
    }

    /** A chi-squared test on independent chains, with a false-alarm rate of 1 in 10,000. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void samplersMatchTheExactDistribution(boolean wolff) {
        PottsSampler sampler = new PottsSampler(BY_STATE, TRUTH);
        SplittableRandom random = new SplittableRandom(1);
        long[] counts = new long[81];
        for (int chain = 0; chain < 30_000; chain++) {
            byte[] x = new byte[4];
            for (int sweep = 0; sweep < 25; sweep++) {
                if (wolff) sampler.wolff(x, random);
                else sampler.gibbs(x, random);
            }
            counts[x[0] + 3 * x[1] + 9 * x[2] + 27 * x[3]]++;
        }
        assertTrue(new ChiSquareTest().chiSquareTest(chances(BY_STATE, TRUTH), counts) > 1e-4);
    }

    /** An edge's standard error is about 0.07. */
    @ParameterizedTest
    @CsvSource({
        "SAPG,WOLFF,NONE,false,false,10",
        "MCPG,GIBBS,WEIGHTED,false,false,10",
        "FISTA,WOLFF,NONE,false,false,10",
        "SAPG,WOLFF,UNIFORM,true,false,10",
        "SAPG,GIBBS,NONE,false,true,0.9"
    })
    void theFitIsTheExactPenalizedOptimum(
            Algorithm algorithm,
            Sampler sampler,
            Averaging averaging,
            boolean nonNegative,
            boolean linear,
            double bound) {
        Potts model = linear ? new Potts(4, 3, new double[] {0, 1, 2}) : BY_STATE;
        double[] observed = new double[model.size()];
        Path data = draw(TRUTH, 1000, model, observed);
        double[] exact = ascend(model, observed, (i, moved) -> {
            double shrunk = i < 6 ? Math.signum(moved) * Math.max(0, Math.abs(moved) - 0.5 * 0.04) : moved;
            return Math.max(i < 6 && nonNegative ? 0 : -bound, Math.min(bound, shrunk));
        });
        Output fit = Proxmix.network(
                data,
                Options.defaults()
                        .withLambda(0.04)
                        .withAlgorithm(algorithm)
                        .withSampler(sampler)
                        .withAveraging(averaging)
                        .withNonNegative(nonNegative)
                        .withLinearFields(linear)
                        .withBound(bound));
        assertTrue(fit.converged());
        assertArrayEquals(Arrays.copyOf(exact, 6), weights(fit), 0.03);
    }

    /** A strong chain, whose ends the lasso joins; a triangle; a square whose forest takes a false diagonal; and no edges. */
    @ParameterizedTest
    @ValueSource(strings = {"3 0 3 0 0 3", "1.2 1 -0.9 0 0 0", "0 1.5 1.5 1.5 1.5 0", "0 0 0 0 0 0"})
    void theDefaultIsTheExactFitOfTheTrueEdges(String edges) {
        double[] truth = TRUTH.clone();
        for (int i = 0; i < 6; i++) truth[i] = Double.parseDouble(edges.split(" ", -1)[i]);
        double[] observed = new double[BY_STATE.size()];
        Output fit = Proxmix.network(draw(truth, 3000, BY_STATE, observed), Options.defaults());
        double[] exact = ascend(BY_STATE, observed, (i, moved) -> i < 6 && truth[i] == 0 ? 0 : moved);
        assertEquals(List.of(), fit.warnings());
        assertEquals(
                Arrays.stream(truth, 0, 6).filter(weight -> weight != 0).count(),
                fit.table("edges.csv").size() - 1);
        assertArrayEquals(Arrays.copyOf(exact, 6), weights(fit), 0.05);
    }

    /** Writes exact samples, and fills in their mean statistics. */
    private Path draw(double[] theta, int samples, Potts model, double[] observed) {
        SplittableRandom random = new SplittableRandom(2);
        double[] truth = chances(BY_STATE, theta);
        StringBuilder data = new StringBuilder("n0,n1,n2,n3\n");
        for (int i = 1; i <= samples; i++) {
            byte[] x = ALL[Categorical.draw(truth, 1, random)];
            data.append(x[0] + "," + x[1] + "," + x[2] + "," + x[3] + "\n");
            Matrices.moveToward(observed, 1.0 / i, features(model, x));
        }
        return Fixtures.write(folder, "samples.csv", data);
    }

    /** Exact gradient steps of 0.5, each followed by a map of the entries. */
    private static double[] ascend(Potts model, double[] observed, BiFunction<Integer, Double, Double> proximal) {
        double[] exact = new double[model.size()];
        for (int iteration = 0; iteration < 2000; iteration++) {
            double[] chances = chances(model, exact);
            double[] moved = Matrices.plus(exact, 0.5, observed);
            for (int n = 0; n < ALL.length; n++)
                moved = Matrices.plus(moved, -0.5 * chances[n], features(model, ALL[n]));
            for (int i = 0; i < exact.length; i++) exact[i] = proximal.apply(i, moved[i]);
        }
        return exact;
    }

    private static double[] weights(Output fit) {
        double[] found = new double[6];
        for (List<Object> edge : fit.table("edges.csv").stream().skip(1).toList())
            found[
                    Potts.pair(
                            edge.get(1).toString().charAt(1) - '0',
                            edge.get(0).toString().charAt(1) - '0')] = (Double) edge.get(2);
        return found;
    }

    @Test
    void conservedColumnsOfAnAlignmentMakeNoEdge() {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder fasta = new StringBuilder();
        for (int i = 0; i < 300; i++) {
            char shared = "ACDE-".charAt(random.nextInt(5));
            fasta.append(">s" + i + " a, b\nGG" + shared + "\n" + "ACDE".charAt(random.nextInt(4))
                    + Character.toLowerCase(shared) + "\n");
        }
        Path file = Fixtures.write(folder, "family.fasta", fasta);
        Output fit = Proxmix.network(file, Options.defaults().withPath(true));
        assertEquals(
                List.of(List.of("from", "to"), List.of("3", "5")),
                fit.table("edges.csv").stream().map(row -> row.subList(0, 2)).toList());
        Fixtures.assertWarns(fit, "agree in every sample: 3 - 5.");
        double[] weights = Fixtures.column(fit, "path.csv", "weight");
        assertTrue(weights.length > 8 && weights[0] < weights[weights.length - 1] / 2);
        assertEquals(
                fit.table("edges.csv"),
                Proxmix.network(file, Options.defaults().withPath(true).withThreads(1))
                        .table("edges.csv"));
        assertRefused(() -> Proxmix.network(file, Options.defaults().withLinearFields(true)), "not all numbers");
        assertRefused(() -> Proxmix.network(file, Options.defaults().withAlgorithm(Algorithm.SAEM)), "sapg");
        assertRefused(
                () -> Proxmix.network(Fixtures.write(folder, "short.fa", ">a\nAC\n>b\nA\n"), Options.defaults()),
                "line 3",
                "Align");
    }
}

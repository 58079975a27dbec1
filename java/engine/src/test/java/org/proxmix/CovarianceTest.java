package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.kernel.Workspace;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Correlations that are started or fixed, and the covariance of the estimates, in a linear model with closed forms. */
class CovarianceTest {
    @TempDir
    Path folder;

    private static final int SUBJECTS = 60;
    private static final Options OPTIONS = Options.defaults().withReport(false);

    /** Each subject's intercept and slope are observed at times 0 and 1. */
    private final double[][] values = new double[SUBJECTS][];

    private Path line(String correlated) {
        SplittableRandom random = new SplittableRandom(8);
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < SUBJECTS; i++) {
            double first = random.nextGaussian();
            values[i] =
                    new double[] {3 + 2 * first + 0.3 * random.nextGaussian(), 1 + 0.3 * first + random.nextGaussian()};
            data.append(i + ",0," + values[i][0] + "\n" + i + ",1," + values[i][1] + "\n");
        }
        return Fixtures.study(
                folder,
                Fixtures.model(
                                "y = if(t == 0, a, b)",
                                "a = { init = 1, distribution = 'normal' }; b = { init = 1, distribution = 'normal' }",
                                "error = 'constant'\nadd = { init = 0.3, fixed = true }")
                        .replace("[model]", "[model]\ncorrelated = " + correlated),
                data);
    }

    private double deviance(double[] mean, double first, double second, double correlation) {
        double covariance = correlation * first * second;
        MultivariateNormalDistribution normal = new MultivariateNormalDistribution(mean, new double[][] {
            {first * first + 0.09, covariance}, {covariance, second * second + 0.09}
        });
        return Arrays.stream(values)
                .mapToDouble(pair -> -2 * Math.log(normal.density(pair)))
                .sum();
    }

    @ParameterizedTest
    @CsvSource({"SAEM, true", "EM, false"})
    void aFixedCorrelationStaysAndTheRestIsItsMaximum(Algorithm algorithm, boolean polish) {
        Fit fit = Proxmix.fit(
                line("[{ parameters = ['b', 'a'], init = [-0.6], fixed = true }]"),
                OPTIONS.withAlgorithm(algorithm).withPolish(polish));
        double[] mean = {
            Arrays.stream(values).mapToDouble(pair -> pair[0]).average().orElseThrow(),
            Arrays.stream(values).mapToDouble(pair -> pair[1]).average().orElseThrow()
        };
        double least = Double.POSITIVE_INFINITY;
        for (double first = 2; first < 3.5; first += 0.01) {
            for (double second = 0.8; second < 1.8; second += 0.01)
                least = Math.min(least, deviance(mean, first, second, -0.6));
        }
        assertEquals(-0.6, fit.estimates().get("corr(b,a)").value());
        assertTrue(fit.estimates().get("corr(b,a)").fixed());
        assertEquals(
                least,
                deviance(
                        mean,
                        fit.estimates().get("omega(a)").value(),
                        fit.estimates().get("omega(b)").value(),
                        -0.6),
                0.03);
        // Three Monte Carlo errors.
        assertEquals(least, fit.minus2LogLik(), 0.21);
        assertEquals(fit.minus2LogLik() + 2 * 4, fit.aic(), 1e-9);
    }

    @Test
    void startsAreTheLowerTriangleByRowsInTheOrderWritten() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                                "y = a + b + c",
                                "a = { init = 1 }; b = { init = 1 }; c = { init = 1 }",
                                "error = 'constant'")
                        .replace(
                                "[model]",
                                "[model]\ncorrelated = [{ parameters = ['c', 'a', 'b'], init = [0.5, -0.3, 0.2] }]"),
                "ID,TIME,DV\n1,1,1\n2,1,2\n");
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, new JavaEngine(), 1, 1)) {
            Theta start = workspace.study().start();
            assertClose(new double[] {1, 0.2, 0.5}, start.covariance()[0], 1e-12);
            assertClose(new double[] {0.5, -0.3, 1}, start.covariance()[2], 1e-12);
            assertEquals(-0.3, start.natural()[start.indexOf("corr(c,b)")], 1e-12);
            assertClose(start.values(), start.withNatural(start.natural()).values(), 1e-9);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "[{ parameters = ['a', 'b'], init = [1.2] }] | between -1 and 1",
                "[{ parameters = ['a', 'b'], init = [0.1, 0.2] }] | must be 1 correlation",
                "[{ parameters = ['a', 'b'], fixed = true }] | 'init'",
                "[{ parameters = ['a', 'b'], start = [0.1] }] | no key 'start'"
            })
    void refusals(String correlated, String words) {
        Fixtures.assertRefused(() -> Proxmix.check(line(correlated), OPTIONS), words, "line 4");
    }

    @Test
    void theMeansVaryAsTheSampleCovarianceOverItsSize() {
        Fit fit = Proxmix.fit(line("[['a', 'b']]"), OPTIONS);
        List<String> names = List.copyOf(fit.estimates().keySet());
        double[][] covariance = fit.covariance();
        double[][] sample = new Covariance(values, false)
                .getCovarianceMatrix()
                .scalarMultiply(1.0 / SUBJECTS)
                .getData();
        // The information has a Monte Carlo error of about a percent.
        for (int i = 0; i < 2; i++) assertClose(sample[i], Arrays.copyOf(covariance[i], 2), 0.03);
        assertEquals(names, fit.table("covariance.csv").get(0).subList(1, names.size() + 1));
        assertEquals(
                names,
                fit.table("covariance.csv").stream()
                        .skip(1)
                        .map(row -> row.get(0))
                        .toList());
        assertArrayEquals(new double[names.size()], covariance[names.indexOf("add(y)")]);
        int free = names.size() - 1;
        double[][] correlation = new double[free][free];
        for (int i = 0; i < free; i++) {
            assertEquals(fit.estimates().get(names.get(i)).standardError().orElseThrow(), Math.sqrt(covariance[i][i]));
            for (int j = 0; j < free; j++)
                correlation[i][j] = covariance[i][j] / Math.sqrt(covariance[i][i] * covariance[j][j]);
        }
        double condition = new SingularValueDecomposition(new Array2DRowRealMatrix(correlation)).getConditionNumber();
        assertTrue(
                fit.summary().contains("Condition number " + TextTable.significant(condition, 3) + "\n"),
                fit.summary());
    }
}

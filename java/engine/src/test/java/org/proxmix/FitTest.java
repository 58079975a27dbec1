package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Matrices;

class FitTest {
    private static final Options DEFAULTS = Options.defaults();
    private static final String BLOCK = "correlated = [['a', 'b']]";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "JAVA"})
    void reachesTheExactMaximumOfACorrelatedLinearModel(Backend backend) {
        LinearStudy study = new LinearStudy(50, 2, 1, 0.6, 1);
        Path model = study.write(
                folder,
                BLOCK,
                "a = { init = 100, distribution = 'normal', effects = ['x1'] }; b = { init = 0.1, distribution = 'normal', effects = ['x2', 'x1'] }");
        Fit fit = Proxmix.fit(model, DEFAULTS.withBackend(backend));
        study.assertMaximum(fit, 0.12);
        assertEquals(fit.minus2LogLik() + 2 * 9, fit.aic(), 1e-9);
        assertEquals(fit.minus2LogLik() + 9 * Math.log(50), fit.bic(), 1e-9);
    }

    @Test
    void theLeanStorageOfLargeStudiesReachesTheMaximum() {
        LinearStudy study = new LinearStudy(400, 2, 0.3, 0, 4);
        Options many = DEFAULTS.withChains(Workspace.MANY_SLOTS / 400 + 1)
                .withIterations(20, 5)
                .withReport(false);
        study.assertMaximum(Proxmix.fit(study.write(folder), many), 0.12);
    }

    @Test
    void theLoopAloneReachesTheMaximumUnderFixedValues() {
        LinearStudy study = new LinearStudy(50, 2, 1, 0.6, 2);
        Path model = study.write(
                folder,
                BLOCK,
                "a = { init = 10, fixed = true, distribution = 'normal', effects = ['x1'], omega = { init = 3, fixed = true } }; "
                        + "b = { init = 2, distribution = 'normal', effects = [{ term = 'x2', init = -0.3, fixed = true }] }");
        Fit fit = Proxmix.fit(model, DEFAULTS.withPolish(false));
        study.assertMaximum(fit, 0.3);
        assertEquals(
                List.of(10.0, 3.0, -0.3),
                Stream.of("a", "omega(a)", "b~x2")
                        .map(name -> fit.estimates().get(name).value())
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a = { init = 5, distribution = 'normal' }",
                "a = { init = 5, distribution = 'normal', random = false }"
            })
    void parametersMayLackARandomEffect(String intercept) {
        LinearStudy study = new LinearStudy(40, 2, 0.3, 0, 3);
        study.assertMaximum(
                Proxmix.fit(
                        study.write(
                                folder,
                                "",
                                intercept
                                        + "; b = { init = 9, distribution = 'normal', random = false, effects = ['x2'] }"),
                        DEFAULTS),
                0.12);
    }

    @Test
    void individualEstimatesAreTheBestLinearPredictors() {
        LinearStudy study = new LinearStudy(30, 2, 0, 0, 4);
        Fit fit = Proxmix.fit(
                study.write(
                        folder,
                        "",
                        "a = { init = 5, distribution = 'normal' }; b = { init = 1, distribution = 'normal', random = false }"),
                DEFAULTS);
        Map<String, Double> theta = LinearStudy.valuesOf(fit);
        double noise = Math.pow(theta.get("add(y)"), 2) / LinearStudy.TIMES.length;
        double weight = 1 / (1 + noise / Math.pow(theta.get("omega(a)"), 2));
        double[] expected = Arrays.stream(study.values)
                .mapToDouble(y -> weight
                        * (Matrices.mean(y) - theta.get("a") - theta.get("b") * Matrices.mean(LinearStudy.TIMES)))
                .toArray();
        assertArrayEquals(expected, Fixtures.column(fit, "individuals.csv", "eta(a)"), 0.01 * Math.sqrt(noise));
        assertEquals(Math.sqrt(weight * noise), Fixtures.column(fit, "individuals.csv", "sd(a)")[7], 0.01);
        assertEquals(
                100 * (1 - Math.sqrt(weight)),
                Double.parseDouble(fit.table("estimates.csv").get(3).get(4).toString()),
                0.5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 10})
    void startsTenTimesOffReachTheSameAnswer(double factor) {
        Path example = Fixtures.EXAMPLES.resolve("theophylline");
        Fit near = Proxmix.fit(example.resolve("model.toml"), DEFAULTS);
        String parameters =
                "ka = { init = " + factor + " }; V = { init = " + 20 * factor + " }; CL = { init = " + factor + " }";
        Fit far = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model("y = pk(ka, V, CL)", parameters, "error = 'constant'"),
                        Fixtures.read(example.resolve("data.csv"))),
                DEFAULTS);
        assertEquals(near.minus2LogLik(), far.minus2LogLik(), 0.05);
        assertEquals(
                near.estimates().get("ka").value(), far.estimates().get("ka").value(), 0.03);
        assertTrue(far.warnings().toString().contains("Flip-flop"));
    }

    @Test
    void aStartOnTheWrongSideOfTheFlipFlopIsOverruledByTheData() {
        String parameters =
                "ka = { init = 0.1, omega = 0.1 }; V = { init = 2, omega = 0.1, effects = ['log(WT/70)'] }; CL = { init = 3, omega = 0.1 }";
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model("y = pk(ka, V, CL)", parameters, "error = 'lognormal'\nlogsd = 0.1"),
                        Fixtures.oralData(200, 5)),
                DEFAULTS);
        assertEquals(
                1.5,
                fit.estimates().get("ka").value(),
                3 * fit.estimates().get("ka").standardError().orElseThrow());
    }

    @Test
    void aVarianceAtZeroIsFlagged() {
        LinearStudy study = new LinearStudy(40, 2, 0, 0, 6);
        // Removing each subject's own slope leaves less variability than the noise alone would give.
        double[] centred = Arrays.stream(LinearStudy.TIMES)
                .map(t -> t - Matrices.mean(LinearStudy.TIMES))
                .toArray();
        for (int i = 0; i < 40; i++)
            study.values[i] = Matrices.plus(
                    study.values[i],
                    1 - 0.9 * Matrices.dot(study.values[i], centred) / Matrices.dot(centred, centred),
                    centred);
        Fit fit = Proxmix.fit(study.write(folder), DEFAULTS);
        assertTrue(fit.converged());
        assertTrue(fit.warnings().toString().contains("omega(b) is at its boundary"), fit.warnings()::toString);
        assertTrue(fit.estimates().get("omega(b)").standardError().isEmpty());
        Map<String, Double> atZero = LinearStudy.valuesOf(fit);
        atZero.remove("omega(b)");
        assertEquals(-2 * study.logLikelihood(atZero), fit.minus2LogLik(), 0.3);
    }

    @Test
    void aSingularInformationBlamesItsParameters() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = F * pk(ka, V, k)",
                        "ka = { init = 1 }; V = { init = 25 }; k = { init = 0.1 }; F = { init = 0.8, random = false }",
                        "error = 'lognormal'"),
                Fixtures.oralData(40, 7));
        Fit fit = Proxmix.fit(model, DEFAULTS);
        assertTrue(fit.warnings().toString().contains("do not determine V, F"), fit.warnings()::toString);
        assertTrue(fit.estimates().get("F").standardError().isEmpty());
        assertTrue(fit.estimates().get("k").standardError().isPresent());
    }

    @Test
    void tooFewIterationsAreReportedAsNotConverged() {
        Fit fit = Proxmix.fit(
                Fixtures.EXAMPLES.resolve("theophylline/model.toml"),
                DEFAULTS.withIterations(3, 1).withPolish(false));
        assertFalse(fit.converged());
        assertTrue(fit.warnings().get(0).contains("standard errors from the maximum"));
    }

    @Test
    void categoricalEffectsCompareWithTheFirstLevel() {
        StringBuilder data = new StringBuilder("ID,TIME,DV,ARM\n");
        for (int i = 0; i < 30; i++) {
            for (int j = 0; j < 2; j++)
                data.append(i + "," + j + "," + (10 * (i % 3) + i / 3 + j) + ","
                        + List.of("low", "high", "mid").get(i % 3) + "\n");
        }
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = a",
                                "a = { init = 1, distribution = 'normal', effects = ['ARM'] }",
                                "error = 'constant'"),
                        data),
                DEFAULTS);
        assertEquals(15, fit.estimates().get("a").value(), 0.1);
        assertEquals(-10, fit.estimates().get("a~ARM=low").value(), 0.1);
        assertEquals(10, fit.estimates().get("a~ARM=mid").value(), 0.1);
    }

    /** Moments of 4,000 subjects, within four standard errors. */
    @Test
    void simulationHasTheModelsMoments() {
        String data = "ID,TIME\n"
                + IntStream.range(0, 8000)
                        .mapToObj(i -> i / 2 + "," + i % 2 + "\n")
                        .collect(Collectors.joining());
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a + t",
                        "a = { init = 5, omega = 2, distribution = 'normal' }",
                        "error = 'constant'\nadd = 0.5"),
                data);
        double[] values = Fixtures.column(Proxmix.simulate(model, DEFAULTS), "data.csv", "DV");
        double[] first =
                IntStream.range(0, 4000).mapToDouble(i -> values[2 * i]).toArray();
        double[] change = IntStream.range(0, 4000)
                .mapToDouble(i -> values[2 * i + 1] - values[2 * i])
                .toArray();
        assertEquals(5, Matrices.mean(first), 0.13);
        assertEquals(Math.hypot(2, 0.5), Matrices.spread(first), 0.093);
        assertEquals(Math.hypot(0.5, 0.5), Matrices.spread(change), 0.032);
    }
}

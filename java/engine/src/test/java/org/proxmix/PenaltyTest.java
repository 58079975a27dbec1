package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.math.Matrices;

/** Each penalty's optimality conditions, by the exact likelihood. Scores have a standard deviation of about 7. */
class PenaltyTest {
    private static final double LAMBDA = 12;
    private static final double TOLERANCE = 0.7;

    private final LinearStudy study = new LinearStudy(60, 8, 1, 0, 3);

    @TempDir
    Path folder;

    private Map<String, Double> fit(String selectKeys, Options options) {
        Path model =
                Fixtures.write(folder, "model.toml", Fixtures.read(study.write(folder)) + "[select]\n" + selectKeys);
        Fit fit = Proxmix.fit(model, options);
        assertTrue(fit.converged(), fit.warnings()::toString);
        return LinearStudy.valuesOf(fit);
    }

    /** The score and the value of a coefficient, both standardized. */
    private double[] standardized(Map<String, Double> theta, String parameter, int covariate) {
        double[] x = Matrices.transposed(study.covariates)[covariate];
        String name = parameter + "~x" + (covariate + 1);
        double unit = Matrices.spread(x) / theta.get("omega(" + parameter + ")");
        return new double[] {
            (study.slope(theta, name) - Matrices.mean(x) * study.slope(theta, parameter)) / unit,
            theta.getOrDefault(name, 0.0) * unit
        };
    }

    @ParameterizedTest
    @CsvSource({"RIDGE, 0", "ELASTIC_NET, 0.5", "ADAPTIVE, 1"})
    void scoresBalanceThePenalty(Penalty penalty, double lassoShare) {
        Map<String, Double> theta =
                fit("", Options.defaults().withLambda(LAMBDA).withPenalty(penalty));
        Map<String, Double> empty = fit("", Options.defaults());
        double largest = IntStream.range(0, 16)
                .mapToDouble(i -> Math.abs(standardized(empty, i < 8 ? "a" : "b", i % 8)[0]))
                .max()
                .orElseThrow();
        for (int i = 0; i < 16; i++) {
            String parameter = i < 8 ? "a" : "b";
            double[] at = standardized(theta, parameter, i % 8);
            double threshold = LAMBDA
                    * lassoShare
                    * (penalty == Penalty.ADAPTIVE ? largest / Math.abs(standardized(empty, parameter, i % 8)[0]) : 1);
            assertEquals(
                    Math.signum(at[1]) * threshold + LAMBDA * (1 - lassoShare) * at[1],
                    at[0],
                    TOLERANCE + (at[1] == 0 ? threshold : 0),
                    parameter + i);
        }
    }

    @Test
    void boundsKeepCandidatesNonNegative() {
        Map<String, Double> theta = fit("lower = 0", Options.defaults().withLambda(LAMBDA));
        assertFalse(theta.containsKey("b~x2"));
        assertTrue(standardized(theta, "b", 1)[0] < -2 * LAMBDA);
        assertEquals(LAMBDA, standardized(theta, "a", 0)[0], TOLERANCE);
    }

    @Test
    void aBoundOnAListedEffectBindsAndIsFlagged() {
        Fit fit = Proxmix.fit(
                study.write(
                        folder,
                        "",
                        "a = { init = 5, distribution = 'normal', effects = [{ term = 'x1', upper = 1.2 }] }; b = { init = 2, distribution = 'normal' }"),
                Options.defaults());
        assertEquals(1.2, fit.estimates().get("a~x1").value(), 1e-9);
        assertEquals(0, study.slope(LinearStudy.valuesOf(fit), "a"), 0.4);
        assertTrue(
                fit.converged() && fit.warnings().toString().contains("a~x1 is at a bound"), fit.warnings()::toString);
    }

    /** Only one level differs from the reference, so the lasso takes that alone. */
    @Test
    void aCategoricalCovariateEntersWhole() {
        LinearStudy arms = new LinearStudy(60, 2, 0, 0, 4);

        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 60; i += 3)
            Arrays.setAll(arms.values[i], j -> 18 + LinearStudy.TIMES[j] + random.nextGaussian());
        Path model = arms.write(folder);
        Fixtures.write(
                folder,
                "covariates.csv",
                "ID,ARM,AGE\n"
                        + IntStream.range(0, 60)
                                .mapToObj(i -> i + "," + "cab".charAt(i % 3) + "," + i * 7 % 11 + "\n")
                                .collect(Collectors.joining()));
        assertEquals(
                List.of("a~ARM=c"), Proxmix.select(model, Options.defaults()).selected());
        assertEquals(
                List.of("a~ARM=b", "a~ARM=c"),
                Proxmix.select(model, Options.defaults().withPenalty(Penalty.GROUP))
                        .selected());
        assertEquals(
                List.of("a~ARM=b", "a~ARM=c"),
                Proxmix.fit(model, Options.defaults().withPenalty(Penalty.GROUP).withLambda(25))
                        .selected());
    }
}

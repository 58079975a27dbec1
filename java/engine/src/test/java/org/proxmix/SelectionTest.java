package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.math.Matrices;

class SelectionTest {
    private static final Options DEFAULTS = Options.defaults();

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "JAVA"})
    void findsTheTrueTermsAndRefitsThemExactly(Backend backend) {
        LinearStudy study = new LinearStudy(60, 100, 1, 0, 1);
        Fit fit = Proxmix.select(study.write(folder), DEFAULTS.withBackend(backend));
        assertEquals(List.of("a~x1", "b~x2"), fit.selected());
        study.assertMaximum(fit, 0.12);
        double[] lambdas = Fixtures.column(fit, "path.csv", "lambda");
        assertTrue(lambdas[0] < 60 && lambdas[1] < lambdas[0]);
        assertEquals(0, Fixtures.column(fit, "path.csv", "terms")[0]);
    }

    @Test
    void selectsNothingFromNoise() {
        assertEquals(
                List.of(),
                Proxmix.select(new LinearStudy(60, 100, 0, 0, 2).write(folder), DEFAULTS)
                        .selected());
    }

    /** By the exact likelihood's derivatives, in units of lambda: 0.5 is about a twentieth of a standard error. */
    @ParameterizedTest
    @CsvSource({"SAEM, true, 0.5", "SAPG, true, 0.5", "SAEM, false, 1", "SAPG, false, 1"})
    void aPenalizedFitMeetsTheOptimalityConditions(Algorithm algorithm, boolean polish, double tolerance) {
        LinearStudy study = new LinearStudy(60, 30, 1, 0, 3);
        double lambda = 12;
        Fit fit = Proxmix.fit(
                study.write(folder),
                DEFAULTS.withLambda(lambda).withAlgorithm(algorithm).withPolish(polish));
        assertTrue(fit.converged(), fit.warnings()::toString);
        assertTrue(
                fit.selected().containsAll(List.of("a~x1", "b~x2"))
                        && fit.selected().size() < 20,
                fit.selected()::toString);
        Map<String, Double> theta = LinearStudy.valuesOf(fit);
        for (String parameter : List.of("a", "b")) {
            double omega = theta.get("omega(" + parameter + ")");
            double ofMean = study.slope(theta, parameter);
            double penalty = 0;
            assertEquals(0, ofMean * omega, 2 * tolerance);
            for (int j = 0; j < 30; j++) {
                double[] x = Matrices.transposed(study.covariates)[j];
                String name = parameter + "~x" + (j + 1);
                double score = (study.slope(theta, name) - Matrices.mean(x) * ofMean) * omega / Matrices.spread(x);
                double value = theta.getOrDefault(name, 0.0);
                assertEquals(
                        value == 0 ? 0 : Math.signum(value) * lambda,
                        score,
                        value == 0 ? lambda + tolerance : tolerance,
                        name);
                penalty += lambda * Math.abs(value) * Matrices.spread(x) / omega;
            }
            assertEquals(-penalty, omega * study.slope(theta, "omega(" + parameter + ")"), 2 * tolerance);
        }
    }

    @Test
    void theFirstExampleFindsItsTwoEffects() {
        Fit fit = Proxmix.select(Fixtures.EXAMPLES.resolve("two-compartment/model.toml"), DEFAULTS);
        assertEquals(List.of("V~x3", "CL~x8"), fit.selected());
        for (String term : fit.selected())
            assertEquals(
                    1,
                    fit.estimates().get(term).value(),
                    3 * fit.estimates().get(term).standardError().orElseThrow());
    }

    @Test
    void aSelectedModelPredictsFromItsStoredResult() {
        Path model = Fixtures.EXAMPLES.resolve("phenobarbital/model.toml");
        Fit fit = Proxmix.select(model, DEFAULTS);
        assertEquals(List.of("V~WT", "CL~log(WT/1.3)"), fit.selected());
        fit.write(folder);
        Output again = Proxmix.predict(model, DEFAULTS.withFrom(folder.resolve("result.json")));
        Fixtures.assertClose(
                Fixtures.column(fit, "predictions.csv", "PRED"),
                Fixtures.column(again, "predictions.csv", "PRED"),
                1e-12);
    }
}

package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.kernel.Workspace;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Tolerances are four standard errors. */
class SimulationTest {
    private static final int SUBJECTS = 4000;

    @TempDir
    Path folder;

    private Output simulate(String equations, String observation, String rows) {
        StringBuilder data = new StringBuilder("ID,TIME,DV,CENS\n");
        for (int id = 0; id < SUBJECTS; id++)
            data.append(id + "," + (id == 0 ? rows : rows.replace(",1", ",0")) + "\n");
        Path model = Fixtures.study(
                folder, Fixtures.model(equations, "a = { init = 0.3, random = false }", observation), data);
        return Proxmix.simulate(model, Options.defaults());
    }

    private static void assertMean(double mean, double variance, Output output, String column) {
        double total =
                Arrays.stream(Fixtures.column(output, "data.csv", column)).sum();
        assertEquals(mean, total / SUBJECTS, 4 * Math.sqrt(variance / SUBJECTS));
    }

    @Test
    void drawsDiscreteOutcomes() {
        assertMean(3, 3, simulate("y = 10 * a", "distribution = 'poisson'", "2,0,0"), "DV");
        assertMean(0.3, 0.21, simulate("y = a", "distribution = 'bernoulli'", "2,0,0"), "DV");
        assertMean(
                0.5 + 0.25,
                0.69,
                simulate(
                        "y = a\nc1 = a\nc2 = a + log(3)",
                        "distribution = 'ordinal'\nthresholds = ['c1', 'c2']",
                        "2,0,0"),
                "DV");
    }

    @Test
    void censorsAtTheLimitOfTheData() {
        assertMean(0.5, 0.25, simulate("y = a", "error = 'constant'", "2,0.3,1"), "CENS");
    }

    @ParameterizedTest
    @ValueSource(strings = {"t", "max(t, 0)"})
    void drawsEventTimes(String time) {
        String hazard = "y = a / 2 / sqrt(" + time + ")";
        assertMean(0.6, 0.6, simulate(hazard, "distribution = 'event'\nrepeated = true", "4,0,0"), "DV");
        // The mean of min(T, 4) is the integral of exp(-0.3 sqrt(t)).
        double restrictedMean = 2 / 0.09 * (1 - 1.6 * Math.exp(-0.6));
        for (String kind : List.of("event", "lifetime")) {
            Output once = simulate(hazard, "distribution = '" + kind + "'", "4,0,0");
            assertMean(-Math.expm1(-0.6), 0.25, once, "DV");
            assertMean(restrictedMean, 3, once, "TIME");
        }
    }

    @Test
    void refusesAWrittenLikelihood() {
        assertRefused(() -> simulate("y = -a * DV", "distribution = 'loglik'", "2,0,0"), "cannot be simulated");
    }

    /** Their data were simulated at their initial values. */
    @ParameterizedTest
    @ValueSource(strings = {"weibull-events", "frailty", "joint-current-value", "joint-shared-effects", "turnover"})
    void examplesRecoverTheirParameters(String name) {
        Path file = Fixtures.EXAMPLES.resolve(name).resolve("model.toml");
        Fit fit = Proxmix.fit(file, Options.defaults().withReport(false));
        assertTrue(fit.converged());
        try (Workspace workspace = Fixtures.open(file, Study.Purpose.FIT, new JavaEngine(), 1, 1)) {
            Theta truth = workspace.study().start();
            for (int i : truth.free()) {
                Estimate estimate = fit.estimates().get(truth.name(i));
                assertEquals(
                        truth.natural()[i],
                        estimate.value(),
                        4 * estimate.standardError().orElseThrow(),
                        truth.name(i));
            }
        }
    }
}

package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;
import org.proxmix.api.Sampler;
import org.proxmix.loop.Recipe;
import org.proxmix.loop.Schedule;

/** The algorithms on their own, without Newton steps. */
class AlgorithmTest {
    private static final Options UNPOLISHED = Options.defaults().withPolish(false);

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void eachReachesTheExactMaximum(Algorithm algorithm) {
        LinearStudy study = new LinearStudy(40, 2, 0, 0, 1);
        Fit fit = Proxmix.fit(study.write(folder), UNPOLISHED.withAlgorithm(algorithm));
        study.assertMaximum(fit, algorithm == Algorithm.EM || algorithm == Algorithm.PG ? 0.01 : 0.3);
        assertEquals(List.of(), fit.warnings());
    }

    @ParameterizedTest
    @CsvSource({"SAEM, 0.2, NONE", "MCPG, 0.3, UNIFORM", "SAPG, 1, WEIGHTED"})
    void batchesAndAveragingCombineWithThem(Algorithm algorithm, double batch, Averaging averaging) {
        LinearStudy study = new LinearStudy(40, 2, 0, 0, 2);
        study.assertMaximum(
                Proxmix.fit(
                        study.write(folder),
                        UNPOLISHED
                                .withAlgorithm(algorithm)
                                .withBatch(batch)
                                .withAveraging(averaging)
                                .withSampler(Sampler.RWM)),
                0.3);
    }

    /** The toy model of Fort, Ollier and Samson, section 2.3: 40 subjects, 300 covariates, and known variances. */
    private Path toy(LinearStudy study) {
        Path model = study.write(
                folder,
                "",
                "a = { init = 5, distribution = 'normal', omega = { init = 1, fixed = true } }; b = { init = 2, distribution = 'normal', omega = { init = 1, fixed = true } }");
        return Fixtures.write(folder, "model.toml", Fixtures.read(model) + "add = { init = 1, fixed = true }\n");
    }

    /** The claim is about the limit, so the runs are long. A coefficient's standard error is about 0.1, and those within 0.005 of zero may fall on either side. */
    @Test
    void stochasticMethodsReachTheSolutionOfExactPenalizedEm() {
        Path model = toy(new LinearStudy(40, 300, 1, 0, 3));
        Map<String, Double> exact = LinearStudy.valuesOf(
                Proxmix.fit(model, UNPOLISHED.withLambda(15).withAlgorithm(Algorithm.EM)));
        assertTrue(exact.size() > 8);
        for (Algorithm algorithm :
                List.of(Algorithm.PG, Algorithm.MCPG, Algorithm.SAPG, Algorithm.SAEM, Algorithm.SAEGDM)) {
            Map<String, Double> found = LinearStudy.valuesOf(Proxmix.fit(
                    model, UNPOLISHED.withLambda(15).withAlgorithm(algorithm).withIterations(100, 8000)));
            Stream.concat(exact.keySet().stream(), found.keySet().stream())
                    .filter(name -> name.contains("~"))
                    .forEach(name -> assertEquals(
                            exact.getOrDefault(name, 0.0),
                            found.getOrDefault(name, 0.0),
                            0.005,
                            algorithm + " " + name));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "SAEM | 1 | 0.4 | 0 | faster than 0.5",
                "SAPG | 0.6 | 0.5 | 0 | (1 + the smoothing",
                "MCPG | 0 | 0 | 0.5 | add to more than 1",
                "FISTA | 0 | 0 | 0 | amplifies noise",
                "MCEM | 0 | 0 | 0 | sweeps must grow"
            })
    void schedulesThatNeedNotConvergeAreFlagged(
            Algorithm algorithm, double step, double smoothing, double growth, String words) {
        Schedule schedule = new Schedule(
                Recipe.of(algorithm),
                new PowerLaw(1, -step),
                new PowerLaw(1, -smoothing),
                new PowerLaw(1, growth),
                Averaging.NONE,
                1,
                OptionalInt.empty(),
                OptionalInt.empty(),
                1);
        assertTrue(schedule.warnings().toString().contains(words), schedule.warnings()::toString);
    }

    @Test
    void combinationsThatCannotWorkAreRefused() {
        Path oral = Fixtures.EXAMPLES.resolve("theophylline/model.toml");
        Fixtures.assertRefused(
                () -> Proxmix.fit(oral, UNPOLISHED.withAlgorithm(Algorithm.EM)),
                "linear Gaussian",
                "ka is not normally");
        Fixtures.assertRefused(
                () -> Proxmix.fit(
                        oral, UNPOLISHED.withAlgorithm(Algorithm.FSAEM).withSampler(Sampler.NUTS)),
                "fsaem");
        Fixtures.assertRefused(() -> Proxmix.fit(oral, UNPOLISHED.withStep(new PowerLaw(1, 0))), "no gradient steps");
        Path product = Fixtures.write(
                folder,
                "model.toml",
                Fixtures.read(new LinearStudy(5, 2, 0, 0, 1).write(folder)).replace("a + b * t", "a * b * t"));
        Fixtures.assertRefused(() -> Proxmix.fit(product, UNPOLISHED.withAlgorithm(Algorithm.PG)), "y is not linear");
    }
}

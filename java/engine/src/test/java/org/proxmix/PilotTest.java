package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.math.Matrices;
import org.proxmix.output.Json;

/** A large study of a random intercept with two samples a subject, whose maximum is known in closed form. */
class PilotTest {
    private static final int SUBJECTS = 6000;

    @TempDir
    Path folder;

    /** At the lesser spread a pilot cannot tell the variance from 0, though the whole study can. */
    @ParameterizedTest
    @CsvSource({"1, true", "0.15, false"})
    void theFitIsTheMaximumWhetherOrNotThePilotIsBorneOut(double spread, boolean borneOut) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        double[] means = standardized(random, 5, spread * spread + 0.5);
        double[] halves = standardized(random, 0, 0.5);
        String data = IntStream.range(0, SUBJECTS)
                .mapToObj(id ->
                        id + ",0," + (means[id] - halves[id]) + "\n" + id + ",1," + (means[id] + halves[id]) + "\n")
                .collect(Collectors.joining("", "ID,TIME,DV\n", ""));
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = a", "a = { init = 1, distribution = 'normal' }", "error = 'constant'"),
                data);
        Options options = Options.defaults().withReport(false);
        Fit fit = Proxmix.fit(model, options);
        Map.of("a", 5.0, "omega(a)", spread, "add(y)", 1.0)
                .forEach((name, exact) -> assertEquals(
                        exact,
                        fit.estimates().get(name).value(),
                        0.1 * fit.estimates().get(name).standardError().orElseThrow(),
                        name));
        assertEquals(
                borneOut, evaluations(fit) < evaluations(Proxmix.fit(model, options.withAlgorithm(Algorithm.SAEM))));
    }

    /** Normal values with exactly these moments. */
    private static double[] standardized(SplittableRandom random, double mean, double variance) {
        double[] values =
                DoubleStream.generate(random::nextGaussian).limit(SUBJECTS).toArray();
        double centre = Matrices.mean(values);
        double factor = Math.sqrt(variance * SUBJECTS / (SUBJECTS - 1)) / Matrices.spread(values);
        return Arrays.stream(values)
                .map(value -> mean + factor * (value - centre))
                .toArray();
    }

    private static double evaluations(Fit fit) throws IOException {
        return ((Number) ((Map<?, ?>) ((Map<?, ?>) Json.read(fit.toJson())).get("run")).get("evaluations"))
                .doubleValue();
    }
}

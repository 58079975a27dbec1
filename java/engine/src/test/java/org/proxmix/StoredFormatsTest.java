package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.compute.NativeEngine;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Column;
import org.proxmix.input.InputFiles;
import org.proxmix.output.Json;

/** Files of every released format version keep opening. The fixtures are never edited. */
class StoredFormatsTest {
    private static final Path FORMATS = Path.of("src/test/fixtures");

    @TempDir
    Path folder;

    private Options resuming(String checkpoint) throws IOException {
        for (Path file : InputFiles.list(FORMATS.resolve(checkpoint)))
            Files.copy(file, folder.resolve(file.getFileName()));
        return Options.defaults().withCheckpoint(folder).withResume(true);
    }

    /** It holds two replicates and a part of a third. */
    @Test
    void aBootstrapCheckpointOfFormatOneKeepsItsReplicates() throws IOException {
        Fit resumed = Proxmix.bootstrap(
                FORMATS.resolve("format-1/model.toml"),
                resuming("format-1/bootstrap-checkpoint").withReplicates(3).withThreads(1));
        double[] volumes = Fixtures.column(resumed, "replicates.csv", "V");
        assertEquals(List.of(1.1366104699783175, 1.1260154951449972), List.of(volumes[0], volumes[1]));
        assertEquals(1.13, volumes[2], 0.15);
        Fixtures.assertWarns(resumed, "replicates from an earlier version");
    }

    @Test
    void replicatesFromAnotherBackEndAreNamed() {
        Path model = FORMATS.resolve("format-1/model.toml");
        Options options =
                Options.defaults().withCheckpoint(folder).withReport(false).withReplicates(2);
        Proxmix.sse(model, options.withBackend(Backend.JAVA));
        assertFalse(Proxmix.sse(model, options.withBackend(Backend.JAVA).withResume(true))
                .warnings()
                .toString()
                .contains("checkpoint"));
        Assumptions.assumeTrue(NativeEngine.failure() == null);
        Fixtures.assertWarns(
                Proxmix.sse(model, options.withBackend(Backend.NATIVE).withResume(true)),
                "replicates from",
                "java back end");
    }

    /** Its journal is cut short, and serves no build, so the run must go on from its estimates. */
    @Test
    void aCheckpointOfFormatOneResumes() throws IOException {
        Path model = FORMATS.resolve("format-1/model.toml");
        Fit resumed = Proxmix.fit(model, resuming("format-1/checkpoint"));
        assertTrue(resumed.converged() && resumed.warnings().toString().contains("went on from its estimates"));
        assertEquals(Proxmix.fit(model, Options.defaults()).minus2LogLik(), resumed.minus2LogLik(), 0.5);
    }

    @Test
    void aModelFileOfFormatOneFitsToItsStoredResult() throws IOException {
        Path stored = FORMATS.resolve("format-1");
        Fit fit = Proxmix.fit(stored.resolve("model.toml"), Options.defaults());
        Map<?, ?> old = (Map<?, ?>) Json.read(Fixtures.read(stored.resolve("result.json")));
        Map<?, ?> now = (Map<?, ?>) Json.read(fit.toJson());
        assertTrue(now.keySet().containsAll(old.keySet()));
        assertEquals(
                ((Map<?, ?>) old.get("estimates")).keySet(), fit.estimates().keySet());
        assertEquals((Double) ((Map<?, ?>) old.get("minus2LogLik")).get("value"), fit.minus2LogLik(), 0.3);
    }

    @Test
    void aResultOfFormatOnePredictsAsItDid() {
        Path stored = FORMATS.resolve("format-1");
        Output output = Proxmix.predict(
                stored.resolve("model.toml"), Options.defaults().withFrom(stored.resolve("result.json")));
        assertPredictsAsStored(output, stored, 1e-10);
    }

    @Test
    void newerFormatsAreRefused() {
        Path model = FORMATS.resolve("format-1/model.toml");
        Fixtures.assertRefused(
                () -> Proxmix.predict(
                        model, Options.defaults().withFrom(Fixtures.write(folder, "result.json", "{\"format\": 2}"))),
                "newer",
                "Upgrade");
        Fixtures.assertRefused(
                () -> Proxmix.check(Fixtures.write(folder, "model.toml", "format = 2\n[new]"), Options.defaults()),
                "Upgrade");
    }

    /** Predictions agree to the solver's tolerance, and the selection to its Monte Carlo error. */
    @Test
    void everyKeyOfTheFirstReleaseMeansWhatItDid() throws IOException {
        Path stored = FORMATS.resolve("release-0.1.0");
        Path model = stored.resolve("model.toml");
        Output output = Proxmix.predict(model, Options.defaults().withFrom(stored.resolve("result.json")));
        assertPredictsAsStored(output, stored, 1e-6);
        assertEquals(List.of(), output.warnings());

        Fit fit = Proxmix.select(model, Options.defaults().withReport(false));
        Map<?, ?> old = (Map<?, ?>) Json.read(Fixtures.read(stored.resolve("result.json")));
        assertKeeps(old, Json.read(fit.toJson()), "result.json");
        assertEquals((Double) ((Map<?, ?>) old.get("minus2LogLik")).get("value"), fit.minus2LogLik(), 0.1);
    }

    private static void assertKeeps(Object old, Object now, String path) {
        if (!(old instanceof Map<?, ?> entries)) return;
        entries.forEach((key, value) -> {
            // Only the command line times Java's start, and only a result on disk its writing.
            if (path.endsWith("/seconds") && List.of("start", "write").contains(key)) return;
            assertTrue(((Map<?, ?>) now).containsKey(key), path + "/" + key);
            assertKeeps(value, ((Map<?, ?>) now).get(key), path + "/" + key);
        });
    }

    private static void assertPredictsAsStored(Output output, Path stored, double relative) {
        Column expected = TableReader.read(stored.resolve("predictions.csv")).find("PRED");
        double[] actual = Fixtures.column(output, "predictions.csv", "PRED");
        Fixtures.assertClose(
                IntStream.range(0, actual.length).mapToDouble(expected::number).toArray(), actual, relative);
    }

    @Test
    void aSimulationStudyOfTheFirstReleaseKeepsItsReplicates() throws IOException {
        Output resumed = Proxmix.sse(
                FORMATS.resolve("format-1/model.toml"),
                resuming("release-0.1.0/sse-checkpoint").withReplicates(2));
        assertArrayEquals(
                new double[] {0.3128915760074239, 0.2922929165822761},
                Fixtures.column(resumed, "replicates.csv", "omega(V)"));
    }

    @Test
    void aSelectionOfTheFirstReleaseKeepsItsSubsamples() throws IOException {
        Fit resumed = Proxmix.select(
                FORMATS.resolve("format-1/model.toml"),
                resuming("release-0.1.0/select-checkpoint").withStability(2));
        Fixtures.assertWarns(resumed, "replicates from an earlier version");
    }

    @Test
    void aSelectionOfTheSecondReleasePredictsAsItDid() throws IOException {
        Path stored = FORMATS.resolve("release-0.2.0");
        Path result = stored.resolve("selection/result.json");
        Output output =
                Proxmix.predict(stored.resolve("model.toml"), Options.defaults().withFrom(result));
        assertPredictsAsStored(output, stored.resolve("prediction"), 1e-10);
        assertEquals(List.of(), output.warnings());
        Fit fit =
                Proxmix.select(stored.resolve("model.toml"), Options.defaults().withReport(false));
        assertKeeps(Json.read(Fixtures.read(result)), Json.read(fit.toJson()), "result.json");
    }

    @ParameterizedTest
    @ValueSource(strings = {"result.json", "run.ext"})
    void aStreamOfTheSecondReleaseHasItsObjectiveAtItsEstimates(String estimates) throws IOException {
        Path stored = FORMATS.resolve("release-0.2.0/stream");
        Fit fit = Proxmix.fit(
                stored.resolveSibling("run.mod"),
                Options.defaults()
                        .withFrom(stored.resolve(estimates))
                        .withEvaluate(true)
                        .withReport(false));
        assertEquals(
                (Double) Json.at(Json.read(Fixtures.read(stored.resolve("result.json"))), "objective"),
                fit.objective(),
                1e-4);
        assertPredictsAsStored(fit, stored, 1e-4);
    }

    @Test
    void aBootstrapOfTheSecondReleaseKeepsItsReplicates() throws IOException {
        Path stored = FORMATS.resolve("release-0.2.0");
        Fit resumed = Proxmix.bootstrap(
                stored.resolve("run.mod"),
                resuming("release-0.2.0/bootstrap-checkpoint").withReplicates(4).withReport(false));
        double[] clearances = Fixtures.column(resumed, "replicates.csv", "THETA1");
        assertArrayEquals(
                new double[] {1.934613832077323, 2.1227177683823615, 1.890538249310281}, Arrays.copyOf(clearances, 3));
        assertEquals(1.93, clearances[3], 0.4);
        assertKeeps(
                Json.read(Fixtures.read(stored.resolve("stream/result.json"))),
                Json.read(resumed.toJson()),
                "result.json");
    }

    @Test
    void aResultThatOverridesAFixedValueSaysSo() {
        Path stored = FORMATS.resolve("format-1");
        Path model = Fixtures.write(
                folder,
                "model.toml",
                Fixtures.read(stored.resolve("model.toml")).replace("init = 0.9", "init = 0.5"));
        Fixtures.assertWarns(
                Proxmix.predict(
                        model,
                        Options.defaults()
                                .withData(stored.resolve("data.csv"))
                                .withFrom(stored.resolve("result.json"))),
                "F is fixed at 0.9");
    }
}

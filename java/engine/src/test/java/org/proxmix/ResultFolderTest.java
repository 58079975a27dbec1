package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.input.InputFiles;
import org.proxmix.output.Bundle;
import org.proxmix.output.ResultFolder;

/** Writing results loses nothing: neither the user's files, nor another run's. */
class ResultFolderTest {
    private static final Path RELEASE = Path.of("src/test/fixtures/release-0.2.0");
    private static final Options QUICK =
            Options.defaults().withReport(false).withThreads(1).withLikelihood(LikelihoodMethod.FO);

    @TempDir
    Path folder;

    private Path model;
    private Path stream;
    private Path out;

    @BeforeEach
    void copyStudy() throws IOException {
        Files.copy(RELEASE.resolve("data.csv"), folder.resolve("data.csv"));
        model = Files.copy(RELEASE.resolve("model.toml"), folder.resolve("model.toml"));
        stream = Files.copy(RELEASE.resolve("run.mod"), folder.resolve("run.mod"));
        out = Files.createDirectory(folder.resolve("out"));
    }

    /** The text of each file that is not hidden. */
    private static Map<String, String> contents(Path place) {
        Map<String, String> found = new TreeMap<>();
        for (Path file : InputFiles.list(place)) found.put(file.getFileName().toString(), Fixtures.read(file));
        return found;
    }

    /** For a call that must be refused before it reports any progress. */
    private static Options into(Path place) {
        return QUICK.withOutputFolder(place).withProgress((stage, done, total) -> {
            throw new AssertionError("the work began");
        });
    }

    private Output sample() {
        return Proxmix.sample(model, Options.defaults().withDraws(2));
    }

    @Test
    void nonmemsResultsStopARunBeforeItsWork() {
        for (String name : List.of("run.lst", "run.ext", "sdtab1")) Fixtures.write(folder, name, "TABLE NO.  1\n");
        Map<String, String> before = contents(folder);
        Fixtures.assertRefused(() -> Proxmix.fit(stream, into(folder)), "run.lst, run.ext, sdtab1", "did not write");
        Fixtures.assertRefused(() -> Proxmix.fit(stream, QUICK).write(folder), "run.ext", "did not write");
        assertEquals(before, contents(folder));
    }

    @Test
    void aStreamIsFittedAgainInItsOwnFolder() {
        Map<String, String> before = contents(folder);
        for (int time = 0; time < 2; time++)
            Proxmix.fit(stream, QUICK.withOutputFolder(folder)).write(folder);
        assertTrue(contents(folder).entrySet().containsAll(before.entrySet()));
        assertTrue(Files.exists(folder.resolve("run.ext")));
        assertFalse(Files.exists(folder.resolve("earlier-1")));
    }

    /** So the names that are checked before the work cannot fall behind those that are written. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "fit",
                "stream",
                "select",
                "bootstrap",
                "sse",
                "sample",
                "simulate",
                "tables",
                "predict",
                "check",
                "blocks"
            })
    void everyFileOfACommandIsLookedForBeforehand(String command) throws IOException {
        Path edges = Fixtures.write(folder, "edges.csv", "from,to\na,b\nb,c\nc,a\nd,e\ne,f\nf,d\na,d\n");
        Function<Options, Output> run = options -> switch (command) {
            case "fit" -> Proxmix.fit(model, options.withReport(true).withStratify("FED"));
            case "stream" -> Proxmix.fit(stream, options);
            case "select" -> Proxmix.select(model, options.withStability(1));
            case "bootstrap" -> Proxmix.bootstrap(model, options.withReplicates(1));
            case "sse" -> Proxmix.sse(model, options.withReplicates(1));
            case "sample" -> Proxmix.sample(model, options.withDraws(2));
            case "simulate" -> Proxmix.simulate(model, options.withReplicates(2));
            case "tables" -> Proxmix.simulate(stream, options);
            case "predict" -> Proxmix.predict(model, options);
            case "check" -> Proxmix.check(model, options);
            default -> Proxmix.blocks(edges, options.withBlocks(2));
        };
        run.apply(QUICK.withOutputFolder(out)).write(out);
        assertFalse(InputFiles.list(out).isEmpty());
        for (Path file : InputFiles.list(out)) {
            byte[] written = Files.readAllBytes(file);
            Files.writeString(file, "# My own note.\n", StandardOpenOption.APPEND);
            Fixtures.assertRefused(
                    () -> run.apply(into(out)), file.getFileName().toString(), "changed after");
            Files.write(file, written);
        }
    }

    @Test
    void simulatedDataNeverReplaceTheUsers() throws IOException {
        Path design = Files.copy(folder.resolve("data.csv"), folder.resolve("design.csv"));
        Fixtures.assertRefused(
                () -> Proxmix.simulate(model, into(folder).withData(design)), "data.csv", "did not write");
        Fixtures.write(out, "data.csv", "patient,weight\n1,70\n");
        Fixtures.assertRefused(() -> Proxmix.simulate(model, into(out)), "data.csv", "did not write");
    }

    @Test
    void cudaSourcesOfTheUsersAreKept() {
        Fixtures.write(out, "predict.cu", "// mine\n");
        Fixtures.assertRefused(
                () -> Proxmix.check(model, QUICK.withEmitCuda(true)).write(out), "predict.cu");
        assertEquals(Map.of("predict.cu", "// mine\n"), contents(out));
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void linksAreTheUsersAndLeadToTheSameInputs() throws IOException {
        Files.createSymbolicLink(out.resolve("predictions.csv"), folder.resolve("nowhere"));
        Fixtures.assertRefused(() -> Proxmix.predict(model, into(out)), "predictions.csv", "did not write");
        Path link = Files.createSymbolicLink(folder.resolve("link"), folder);
        Fixtures.assertRefused(() -> Proxmix.simulate(model, into(link)), "overwrite an input");
    }

    @Test
    void aRunReplacesItsOwnFilesAndMovesThoseThatItLacks() {
        Proxmix.simulate(model, QUICK.withReplicates(2)).write(out);
        Map<String, String> first = contents(out);
        Proxmix.simulate(model, QUICK.withSeed(2)).write(out);
        assertEquals(Set.of("data.csv"), contents(out).keySet());
        assertNotEquals(first.get("data.csv"), contents(out).get("data.csv"));
        assertEquals(Map.of("simtab", first.get("simtab")), contents(out.resolve("earlier-1")));
    }

    @Test
    void anotherCommandOrAnotherModelOfTheSameNameMovesAFitAside() throws IOException {
        Fixtures.write(out, "notes.txt", "mine");
        Proxmix.fit(model, QUICK).write(out);
        Map<String, String> fitted = contents(out);
        fitted.remove("notes.txt");
        Path other = Files.createDirectory(folder.resolve("other"));
        Proxmix.fit(Files.copy(model, other.resolve("model.toml")), QUICK.withData(folder.resolve("data.csv")))
                .write(out);
        assertEquals(fitted, contents(out.resolve("earlier-1")));
        sample().write(out);
        assertEquals(fitted.keySet(), contents(out.resolve("earlier-2")).keySet());
        assertEquals(
                Set.of("draws.csv", "notes.txt", "result.json"), contents(out).keySet());
    }

    @Test
    void anEvaluationDoesNotReplaceAFit() {
        Proxmix.fit(model, QUICK).write(out);
        Map<String, String> fitted = contents(out);
        Proxmix.fit(model, QUICK.withEvaluate(true)).write(out);
        assertEquals(fitted, contents(out.resolve("earlier-1")));
    }

    @Test
    void aScriptGoesOnFromAFitAfterPredictingInItsFolder() {
        Proxmix.fit(model, QUICK).write(out);
        Map<String, String> fitted = contents(out);
        Options from = Options.defaults().withFrom(out.resolve("result.json")).withOutputFolder(out);
        Proxmix.predict(model, Options.defaults()).write(out);
        Proxmix.predict(model, from).write(out);
        Proxmix.simulate(model, from).write(out);
        assertEquals(fitted.get("result.json"), contents(out).get("result.json"));
        assertEquals(Map.of("predictions.csv", fitted.get("predictions.csv")), contents(out.resolve("earlier-1")));
        Fixtures.assertRefused(() -> Proxmix.sample(model, from), "result.json", "overwrite an input");
        Proxmix.fit(model, QUICK.withData(out.resolve("data.csv"))).write(out);
        assertTrue(Files.exists(out.resolve("data.csv")));
    }

    @Test
    void aChosenModelStaysWhileItIsFitted() {
        Proxmix.select(model, QUICK).write(out);
        Proxmix.fit(out.resolve("model.toml"), QUICK.withOutputFolder(out)).write(out);
        assertTrue(Files.exists(out.resolve("model.toml")) && Files.exists(out.resolve("earlier-1/terms.csv")));
        assertFalse(Files.exists(out.resolve("terms.csv")));
    }

    private Map<String, String> copyReleased(String name) throws IOException {
        for (Path file : InputFiles.list(RELEASE.resolve(name))) Files.copy(file, out.resolve(file.getFileName()));
        return contents(out);
    }

    @ParameterizedTest
    @ValueSource(strings = {"selection", "stream", "simulation", "prediction"})
    void theFoldersOfAnEarlierReleaseAreMovedAsideWhole(String name) throws IOException {
        Map<String, String> before = copyReleased(name);
        Fixtures.write(out, "notes.txt", "mine");
        Options options = QUICK.withOutputFolder(out);
        Output output = switch (name) {
            case "selection" -> Proxmix.fit(model, options);
            case "stream" -> Proxmix.fit(stream, options);
            case "simulation" -> Proxmix.simulate(model, options);
            default -> Proxmix.predict(model, options);
        };
        output.write(out);
        assertEquals(before, contents(out.resolve("earlier-1")));
        assertEquals("mine", contents(out).get("notes.txt"));
    }

    @Test
    void whatAnEarlierReleaseLeftIsStillKnownAfterAnotherRun() throws IOException {
        copyReleased("simulation");
        String simulated = copyReleased("fit").get("data.csv");
        sample().write(out);
        Proxmix.simulate(model, QUICK.withOutputFolder(out)).write(out);
        assertEquals(Map.of("data.csv", simulated), contents(out.resolve("earlier-2")));
    }

    @Test
    void nonmemsListingShowsThatItRanAfterAnEarlierRelease() throws IOException {
        copyReleased("stream");
        Fixtures.write(out, "run.lst", "1NONLINEAR MIXED EFFECTS MODEL PROGRAM (NONMEM) VERSION 7.5.1\n");
        Fixtures.assertRefused(() -> Proxmix.fit(stream, into(out)), "run.lst, run.ext", "sdtab1");
    }

    /** Copying with a pattern such as * leaves the hidden list behind. */
    @Test
    void resultsWithoutTheirListAreMovedAside() throws IOException {
        Proxmix.fit(stream, QUICK.withReport(true)).write(out);
        Map<String, String> before = contents(out);
        Files.delete(out.resolve(".proxmix-files.json"));
        Proxmix.fit(stream, QUICK.withOutputFolder(out)).write(out);
        Map<String, String> kept = contents(out);
        kept.putAll(contents(out.resolve("earlier-1")));
        assertTrue(kept.entrySet().containsAll(before.entrySet()));
    }

    @Test
    void aFailedWriteLeavesTheFolderAsItWas() throws IOException {
        Proxmix.fit(model, QUICK).write(out);
        Map<String, String> before = contents(out);
        Bundle bundle = (Bundle) sample();
        bundle.add("last", content -> {
            throw new IOException("No space left on device");
        });
        Fixtures.assertRefused(() -> bundle.write(out), "Free some space");
        assertEquals(before, contents(out));
        try (Stream<Path> all = Files.list(out)) {
            assertEquals(before.size() + 1, all.count());
        }
    }

    @Test
    void aFolderServesOneRunAtATime() {
        Output output = sample();
        ResultFolder first = ResultFolder.open(out);
        try (first) {
            Fixtures.assertRefused(() -> output.write(out.resolve("../out")), "another run");
        }
        // A killed run leaves these.
        List<Path> left =
                List.of(Fixtures.write(out, ".proxmix-lock", ""), Fixtures.write(out, ".proxmix-1a-7.part", "half"));
        output.write(out);
        assertTrue(left.stream().noneMatch(Files::exists));
        ResultFolder.open(folder.resolve("new/deeper")).close();
        assertFalse(Files.exists(folder.resolve("new")));
    }

    @Test
    void aLiveRunsCheckpointIsNotResumed() {
        Options options = QUICK.withCheckpoint(out).withReplicates(2);
        List<Integer> tried = new ArrayList<>();
        Output live = Proxmix.sse(model, options.withProgress((stage, done, total) -> {
            if (!stage.equals("Replicates")) return;
            Fixtures.assertRefused(() -> Proxmix.sse(model, options.withResume(true)), "still going");
            Output beside = Proxmix.sse(model, options);
            Fixtures.assertWarns(beside, "without a checkpoint", "another run");
            beside.write(folder.resolve("beside"));
            assertTrue(Files.exists(out.resolve("replicates.jsonl")));
            tried.add(done);
        }));
        assertEquals(List.of(1, 2), tried);
        live.write(folder.resolve("live"));
        assertFalse(Files.exists(out));
    }

    @Test
    void anotherRunsReplicatesAndAnotherProgramsCheckpointAreKept() throws IOException {
        Map<String, String> before = copyReleased("bootstrap-checkpoint");
        Options options = QUICK.withCheckpoint(out).withReplicates(1);
        Fixtures.assertWarns(Proxmix.sse(model, options), "interrupted bootstrap", "earlier-1");
        assertEquals(before, contents(out.resolve("earlier-1")));
        Fixtures.write(out, "checkpoint.json", "{\"epoch\": 3}");
        Fixtures.write(out, "lock", "mine");
        Output output = Proxmix.sse(model, options);
        Fixtures.assertWarns(output, "without a checkpoint");
        output.write(folder.resolve("results"));
        assertEquals("{\"epoch\": 3}", contents(out).get("checkpoint.json"));
        assertEquals("mine", contents(out).get("lock"));
    }
}

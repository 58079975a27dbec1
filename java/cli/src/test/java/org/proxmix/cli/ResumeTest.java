package org.proxmix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;

class ResumeTest {
    private static final Path EXAMPLE = Path.of(System.getProperty("proxmix.root"), "examples/two-compartment");

    @TempDir
    Path folder;

    private final StringWriter err = new StringWriter();

    private List<String> arguments(String out) {
        return List.of(
                "select",
                EXAMPLE.resolve("model.toml").toString(),
                "--iterations",
                "300,100",
                "--out",
                folder.resolve(out).toString());
    }

    private int run(String out, String... more) {
        return Main.run(
                new PrintWriter(new StringWriter()),
                new PrintWriter(err),
                Stream.concat(arguments(out).stream(), Stream.of(more)).toArray(String[]::new));
    }

    static Process start(List<String> arguments) throws IOException {
        return new ProcessBuilder(command(arguments))
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private static List<String> command(List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(arguments);
        return command;
    }

    /** Kills a run once it has saved its columns anew, and a second one has been kept out of its folder. */
    private void interrupt(String... more) throws IOException, InterruptedException {
        File columns = folder.resolve("broken/checkpoint/columns.bin").toFile();
        long before = columns.lastModified();
        Process process = start(
                Stream.concat(arguments("broken").stream(), Stream.of(more)).toList());
        while (columns.lastModified() == before)
            assertFalse(process.waitFor(5, TimeUnit.MILLISECONDS), "it ended without a checkpoint");
        int second = run("broken", "--resume");
        process.destroyForcibly().waitFor();
        assertTrue(second == 2 && err.toString().contains("another run is using"), err::toString);
    }

    @Test
    void aKilledRunResumesToTheSameBits() throws IOException, InterruptedException {
        interrupt();
        assertFalse(Files.exists(folder.resolve("broken/result.json")));
        Path edited = Files.writeString(
                folder.resolve("edited.csv"), Files.readString(EXAMPLE.resolve("data.csv")) + "# edited\n");
        assertEquals(2, run("broken", "--resume", "--data", edited.toString(), "--seed", "2"));
        assertTrue(err.toString().contains("--seed, the data file changed"), err::toString);
        interrupt("--resume");
        assertEquals(0, run("broken", "--resume", "--threads", "1"));
        assertFalse(err.toString().contains("started afresh") || err.toString().contains("last digits"), err::toString);
        assertFalse(Files.exists(folder.resolve("broken/checkpoint")));
        assertEquals(0, run("whole"));
        for (String name :
                List.of("estimates.csv", "path.csv", "terms.csv", "trace.csv", "individuals.csv", "predictions.csv"))
            assertEquals(
                    Files.readString(folder.resolve("whole").resolve(name)),
                    Files.readString(folder.resolve("broken").resolve(name)),
                    name);
    }

    /** The limit on a file's size, 400 blocks of 512 bytes, lets the results through, but not the state of so many chains. */
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aCheckpointThatCannotBeWrittenDoesNotEndTheFit() throws IOException, InterruptedException {
        List<String> limited = new ArrayList<>(List.of("sh", "-c", "ulimit -f 400 && exec \"$@\"", "sh"));
        limited.addAll(command(List.of(
                "fit",
                EXAMPLE.resolveSibling("theophylline/model.toml").toString(),
                "--iterations=40,20",
                "--sweeps=5,0",
                "--chains=64",
                "--backend=java",
                "--no-report",
                "--out=" + folder)));
        Process process = new ProcessBuilder(limited).redirectErrorStream(true).start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertTrue(process.waitFor() == 0 && said.contains("went on without a checkpoint"), said);
        assertTrue(Files.exists(folder.resolve("result.json")));
        assertFalse(Files.exists(folder.resolve("checkpoint")));
    }

    @Test
    void aPlaceThatCannotBeWrittenIsFoundBeforeTheWork() throws IOException {
        Files.writeString(folder.resolve("file"), "");
        assertEquals(2, run("file/out", "--data", "absent.csv"));
        assertTrue(err.toString().contains("cannot be written"), err::toString);
    }

    @Test
    void aFailedWriteLeavesEarlierResults() throws IOException {
        Files.createDirectories(folder.resolve("out/path.csv"));
        Files.writeString(folder.resolve("out/estimates.csv"), "earlier");
        assertEquals(2, run("out", "--no-report"));
        assertEquals("earlier", Files.readString(folder.resolve("out/estimates.csv")));
    }

    @Test
    void manyProcessesLoadTheNativeLibraryAtOnce() throws IOException, InterruptedException {
        String backend =
                Proxmix.backends().getOrDefault(Backend.NATIVE, "").startsWith("available") ? "native" : "java";
        List<Process> processes = new ArrayList<>();
        for (int i = 0; i < 4; i++)
            processes.add(start(List.of(
                    "predict",
                    EXAMPLE.resolve("model.toml").toString(),
                    "--backend",
                    backend,
                    "--out",
                    folder.resolve("out" + i).toString())));
        for (Process process : processes) assertEquals(0, process.waitFor());
    }
}

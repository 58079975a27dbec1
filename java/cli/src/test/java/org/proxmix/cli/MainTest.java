package org.proxmix.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MainTest {
    private static final String MODEL = Path.of(System.getProperty("proxmix.root"), "examples/theophylline/model.toml")
            .toString();

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    private int run(String... arguments) {
        return Main.run(new PrintWriter(out), new PrintWriter(err), arguments);
    }

    @Test
    void aFitPrintsItsTableAndWritesItsFiles() {
        assertEquals(0, run("fit", MODEL, "--out", folder.toString()));
        assertTrue(
                out.toString()
                        .matches(
                                "(?s).*estimate +SE +RSE.*\n  CL +2\\.7\\d+ +0\\.2\\d +8\\.\\d% +2\\.3\\d to 3\\.2\\d\n.*"),
                out::toString);
        for (String name : List.of("result.json", "estimates.csv", "individuals.csv", "predictions.csv", "trace.csv"))
            assertTrue(Files.exists(folder.resolve(name)), name);
    }

    @Test
    void anUnconvergedFitWritesItsResultsAndExitsWithThree() {
        assertEquals(3, run("fit", MODEL, "--out", folder.toString(), "--iterations", "2,1", "--no-polish", "--quiet"));
        assertEquals("", out.toString());
        assertTrue(err.toString().startsWith("warning: Not converged"));
        assertTrue(Files.exists(folder.resolve("result.json")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--threads=0 | --threads",
                "--iterations=5 | two whole",
                "--sed=1 | --seed",
                "--data=absent.csv | no such file",
                "--lambda=-3 | --lambda",
                "--seed=x | whole number",
                "--backend=gpu | native",
                "--encoding=nosuch | encoding",
                "--out=twice | more than once",
                "--data | needs a value",
                "second.toml | second.toml"
            })
    void badInputExitsWithTwoAndWritesNothing(String option, String word) {
        assertEquals(2, run("fit", MODEL, "--out", folder.resolve("out").toString(), option));
        assertTrue(err.toString().contains(word) && !err.toString().contains("\tat "), err::toString);
        assertFalse(Files.exists(folder.resolve("out/result.json")));
    }

    @Test
    void flagsTakeEitherFormAndAnyCase() {
        assertEquals(
                0,
                run(
                        "fit",
                        "--seed",
                        "-5",
                        "--backend=JAVA",
                        "--quiet=true",
                        "--no-report=false",
                        "--out=" + folder,
                        "--",
                        MODEL));
        assertEquals("", out.toString());
        assertTrue(Files.exists(folder.resolve("report.html")));
        assertEquals(2, run());
        assertEquals(2, run("fitt", MODEL));
        assertTrue(err.toString().contains("'fit'"), err::toString);
    }

    @Test
    void aDraftIsFittedAndComparedWithAnotherModel() {
        String draft = folder.resolve("first.toml").toString();
        assertEquals(
                0,
                run(
                        "init",
                        MODEL.replace("model.toml", "data.csv"),
                        "--out",
                        draft,
                        "--columns",
                        "id=ID,dv=DV",
                        "--keep",
                        "TIME < 99"));
        assertEquals(0, run("fit", draft, "--out", folder.resolve("a").toString(), "--quiet"));
        assertEquals(0, run("fit", MODEL, "--out", folder.resolve("b").toString(), "--quiet"));
        assertEquals(
                0,
                run(
                        "compare",
                        folder.resolve("b").toString(),
                        folder.resolve("a").toString(),
                        "--out",
                        folder.toString()));
        assertTrue(
                out.toString().contains("keep = \"TIME < 99\"")
                        && out.toString().contains("AIC"),
                out::toString);
        assertTrue(Files.exists(folder.resolve("comparison.csv")));
    }

    @Test
    void verifyEndsWellThoughARunIsRefused() throws IOException {
        Files.writeString(
                folder.resolve("run1.lst"), "1NONLINEAR MIXED EFFECTS MODEL PROGRAM (NONMEM) VERSION 7.5.1\n");
        assertEquals(
                0,
                run("verify", folder.toString(), "--out", folder.resolve("out").toString(), "--time-limit=9"),
                err::toString);
        assertTrue(Files.readString(folder.resolve("out/verification.csv")).contains("refused"));
    }

    @Test
    void aPenaltyNeedsCandidates() {
        assertEquals(
                2,
                run("fit", MODEL.replace("theophylline", "weibull-events"), "--out", folder.toString(), "--lambda=3"));
        assertTrue(err.toString().contains("no candidate"), err::toString);
    }

    @Test
    void checkAndBackendsOnlyPrint() {
        assertEquals(0, run("check", MODEL));
        assertEquals(0, run("backends"));
        assertTrue(
                out.toString().contains("12 subjects, 12 doses, 120 observations")
                        && out.toString().contains("java    available"),
                out::toString);
        assertFalse(Files.exists(Path.of("results")));
    }

    @Test
    void checkKeepsItsTextWhereItIsToldTo() throws IOException {
        assertEquals(0, run("check", MODEL, "--out", folder.toString(), "--quiet"));
        assertTrue(Files.readString(folder.resolve("check.txt")).contains("12 subjects"));
        assertEquals("", err.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.1.0", "0.2.0"})
    void everyReleasedCommandKeepsItsFlags(String release) throws IOException {
        for (String line : Files.readAllLines(
                Path.of(System.getProperty("proxmix.root"), "java/cli/src/test/fixtures/flags-" + release + ".txt"))) {
            List<String> words = List.of(line.split(" ", -1));
            out.getBuffer().setLength(0);
            assertEquals(0, run(words.get(0), "--help"));
            for (String flag : words.subList(1, words.size()))
                assertTrue(out.toString().matches("(?s).* " + flag + "[=\\s\\[].*"), words.get(0) + " " + flag);
        }
    }

    /** The zipped file is small, and would be 120 MB of text. */
    @Test
    void dataThatCannotFitInMemoryAreRefusedBeforeTheyAreRead() throws IOException, InterruptedException {
        Path data = folder.resolve("data.csv.gz");
        try (Writer text =
                new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(data)), StandardCharsets.UTF_8)) {
            text.write("ID,TIME,DV\n1,not reached\n");
            for (int i = 0; i < 2000; i++) text.write("1,0.5,2.25\n".repeat(5000));
        }
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx200m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Main.class.getName(),
                        "check",
                        MODEL,
                        "--data",
                        data.toString())
                .redirectErrorStream(true)
                .start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertTrue(process.waitFor() == 2 && said.contains("MB of memory") && !said.contains("--chains"), said);
    }
}

package org.proxmix.verify;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** {@code verify} on folders of runs whose true objectives are known in closed form. */
class VerifyTest {
    private static final Options OPTIONS = Options.defaults().withThreads(1);

    @TempDir
    Path folder;

    private final LinearRun run = new LinearRun();

    private Path below(String name) throws IOException {
        return Files.createDirectories(folder.resolve(name));
    }

    /** The rows of verification.csv, by run and column. */
    private static Map<String, Map<String, Object>> rows(Output output) {
        List<List<Object>> table = output.table("verification.csv");
        Map<String, Map<String, Object>> rows = new LinkedHashMap<>();
        for (List<Object> row : table.subList(1, table.size())) {
            Map<String, Object> cells = new HashMap<>();
            for (int c = 0; c < row.size(); c++) cells.put(table.get(0).get(c).toString(), row.get(c));
            rows.put(row.get(0).toString(), cells);
        }
        return rows;
    }

    private Map<String, Object> only() {
        Map<String, Map<String, Object>> rows = rows(Proxmix.verify(folder, OPTIONS));
        assertEquals(1, rows.size(), rows.toString());
        return rows.values().iterator().next();
    }

    private static void assertVerdict(Map<String, Object> row, String status, String words) {
        assertEquals(status, row.get("status"), row.toString());
        assertTrue(String.valueOf(row.get("reason")).contains(words), row.toString());
    }

    private Map<Path, String> contents() throws IOException {
        Map<Path, String> contents = new HashMap<>();
        try (Stream<Path> files = Files.walk(folder)) {
            files.forEach(file -> contents.put(file, Files.isDirectory(file) ? "" : Fixtures.read(file)));
        }
        return contents;
    }

    @Test
    void aWholeRunAgreesInAllAndStaysAsItWas() throws IOException {
        run.writeTo(folder);
        Map<Path, String> before = contents();
        Map<String, Object> row = only();
        assertEquals(
                List.of("run.lst", "agrees", "FOCE", "objective subjects IPRED PRED", "", "run.ext"),
                Stream.of("run", "status", "method", "compared", "reason", "estimates")
                        .map(row::get)
                        .toList());
        assertEquals(run.objective(), (double) Objects.requireNonNull(row.get("proxmix")), 1e-6);
        assertEquals(before, contents());
    }

    @Test
    void changedDataNameTheirSubjectAlthoughTheOldOnesLieNear() throws IOException {
        run.writeTo(folder);
        Fixtures.write(below("kept"), "data.csv", run.data());
        Fixtures.write(folder, "data.csv", run.data().replaceFirst("\n107,1,.*", "\n107,1,110"));
        Map<String, Object> row = only();
        assertVerdict(row, "differs", "of 1 among 30, is ID 107");
        assertEquals("107", row.get("subject"));
    }

    @Test
    void aTableThatDiffersCountsUnlessAnotherRunMayHaveWrittenIt() {
        run.writeTo(folder);
        Fixtures.write(folder, "sdtab", run.table(1.05));
        assertVerdict(only(), "differs", "PRED of ID 103, on line 10");
        Fixtures.write(folder, "other.mod", LinearRun.STREAM);
        assertVerdict(only(), "agrees", "PRED could not be compared");
    }

    @Test
    void theListingTellsWhatRanAndTheDataMayHaveMoved() throws IOException {
        Path place = below("models/modelfit_dir1/NM_run1");
        String stream = LinearRun.STREAM.replace("data.csv", "C:\\Study\\Data\\PK.CSV");
        Fixtures.write(place, "psn.OUT", (LinearRun.head(stream) + run.step()).replace("\n", "\r\n"));
        Fixtures.write(place, "psn.ext", run.ext());
        Fixtures.write(place, "psn.mod", stream.replace("* TIME", "* TIME**2"));
        Fixtures.write(below("models"), "pk.csv", run.data().replaceAll("\n107,.*", ""));
        Fixtures.write(below("derived/data"), "pk.csv", run.data());
        Map<String, Object> row = only();
        assertVerdict(row, "agrees", "");
        assertEquals("derived/data/pk.csv", row.get("data"));
    }

    @Test
    void fewDigitsWidenTheToleranceByWhatTheyCanDoAndNoMore() {
        Fixtures.write(folder, "data.csv", run.data());
        Fixtures.write(folder, "run.con", LinearRun.STREAM);
        Fixtures.write(folder, "run.res", LinearRun.head("") + run.step());
        assertVerdict(only(), "agrees", "only three digits. The rounding of the estimates accounts");
        Fixtures.write(folder, "run.res", LinearRun.head("") + LinearRun.step(1, "First Order", run.objective() - 30));
        assertVerdict(only(), "differs", "apart");
        Fixtures.write(
                folder, "run.res", LinearRun.head("") + run.step().replace(" #OBJV", LinearRun.searched() + " #OBJV"));
        Map<String, Object> row = only();
        assertEquals(List.of("agrees", "", 0.05), List.of(row.get("status"), row.get("reason"), row.get("tolerance")));
    }

    @Test
    void theLastLikelihoodIsComparedAndAnEvaluationUsesTheStreamsOwnDigits() {
        String stream = LinearRun.STREAM
                .replace("90 2", "100.449 2.98765")
                .replace("OMEGA 1", "OMEGA 1.23456")
                .replace("SIGMA 1", "SIGMA 0.345678")
                .replace("METHOD=1", "METHOD=1 MAXEVAL=0\n$ESTIMATION METHOD=SAEM");
        Fixtures.write(folder, "data.csv", run.data());
        Fixtures.write(
                folder,
                "run.txt",
                LinearRun.head(stream)
                        + LinearRun.step(1, "First Order Conditional Estimation (Evaluation)", run.objective())
                        + LinearRun.step(2, "Stochastic Approximation Expectation-Maximization", -500));
        Map<String, Object> row = only();
        assertVerdict(row, "agrees", "step 1 of 2, since the objective of SAEM is no likelihood");
        assertEquals(run.objective(), (double) Objects.requireNonNull(row.get("proxmix")), 1e-6);
    }

    @Test
    void runsThatCannotBeComparedAreRefusedAndStopNoOther() throws IOException {
        run.writeTo(below("z"));
        String head = LinearRun.head(LinearRun.STREAM);
        Map<String, String> listings = Map.of(
                "did not start", LinearRun.STREAM + "NM-TRAN MESSAGES\n AN ERROR WAS FOUND\n",
                "ended without an objective", head + " #METH: First Order\n",
                "SAEM is no likelihood", head + LinearRun.step(1, "Stochastic Approximation", 1),
                "simulates its data", head.replace("$EST", "$SIMULATION (1)\n$EST") + run.step(),
                "no data file", head.replace("data.csv", "gone.csv") + run.step(),
                "line 7", head.replace("+ EPS(1)", "+ + )") + run.step(),
                "lack THETA3", head.replace("90 2", "90 2 3") + run.step(),
                "does not repeat its control stream", LinearRun.head("") + run.step());
        listings.forEach((reason, text) -> Fixtures.write(folder, reason + ".lst", text));
        Map<String, Map<String, Object>> rows = rows(Proxmix.verify(folder, OPTIONS));
        for (String reason : listings.keySet())
            assertVerdict(Objects.requireNonNull(rows.get(reason + ".lst")), "refused", reason);
        assertVerdict(Objects.requireNonNull(rows.get("z/run.lst")), "agrees", "");
    }

    @Test
    void aRunIsGivenUpWhenItsTimeIsOver() {
        run.writeTo(folder);
        assertVerdict(
                Objects.requireNonNull(rows(Proxmix.verify(folder, OPTIONS.withTimeLimit(0.001)))
                        .get("run.lst")),
                "refused",
                "--time-limit");
    }

    @Test
    void proxmixsOwnFilesAreNeverTakenForNonmems() throws IOException {
        run.writeTo(folder);
        Path own = below("own");
        Proxmix.fit(folder.resolve("run.mod"), OPTIONS.withReport(false)).write(own);
        assertEquals("run.lst", only().get("run"));
        // An earlier release wrote no listing, and could replace NONMEM's other files.
        Files.delete(own.resolve("run.lst"));
        for (String name : List.of("run.ext", "run.phi", "sdtab"))
            Fixtures.write(folder, name, Fixtures.read(own.resolve(name)));
        Map<String, Object> row = only();
        assertVerdict(row, "agrees", "only the listing was used");
        assertEquals("objective", row.get("compared"));
        Fixtures.assertWarns(Proxmix.verify(own, OPTIONS), "only Proxmix's own");
    }

    @Test
    void anExtFileBesideItsStreamIsARun() throws IOException {
        run.writeTo(folder);
        Files.delete(folder.resolve("run.lst"));
        assertEquals("objective subjects IPRED PRED", only().get("compared"));
        Path empty = below("empty");
        Fixtures.assertRefused(() -> Proxmix.verify(empty, OPTIONS), "no NONMEM run");
    }
}

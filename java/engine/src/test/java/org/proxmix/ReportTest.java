package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.data.event.DoseClock;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Roles;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Notes;
import org.proxmix.math.Matrices;
import org.proxmix.plot.Chart;

class ReportTest {
    private static final String MODEL =
            Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'proportional'");

    @TempDir
    Path folder;

    private String page(Fit fit) {
        fit.write(folder.resolve("out"));
        return Fixtures.read(folder.resolve("out/report.html"));
    }

    private static List<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void timeAfterDoseFollowsAdditionalDosesAndResets() {
        Table table = TableReader.read(Fixtures.write(folder, "data.csv", """
                ID,TIME,DV,AMT,EVID,II,ADDL
                1,0,1,0,0,0,0
                1,1,.,5,1,0.1,3
                1,1.25,1,0,0,0,0
                1,1.3,1,0,0,0,0
                1,4,1,0,0,0,0
                1,4,.,5,1,10,2
                1,9,.,5,1,0,0
                1,12,1,0,0,0,0
                1,15,1,0,0,0,0
                1,16,.,0,3,0,0
                1,30,1,0,0,0,0
                """));
        Records records = new Records(table, new Roles(table, Map.of(), true, false), row -> true, new Notes());
        assertArrayEquals(
                new double[] {Double.NaN, 0.05, 0, 2.7, 3, 1, Double.NaN},
                Matrices.select(
                        DoseClock.byRow(records, records.subjects()),
                        Matrices.indices(table.rowCount(), records::observes)),
                1e-12);
    }

    /** Three doses a day apart, each sampled after 1 and 6 hours. Men have twice the values, which the model does not know. */
    private Path sexes() {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder data = new StringBuilder("ID,TIME,DV,AMT,II,ADDL,SEX,AGE\n");
        for (int id = 0; id < 40; id++) {
            data.append(id + ",0,.,100,24,2," + (id % 2 == 0 ? "<f>" : "m") + "," + (20 + id) + "\n");
            for (int time : new int[] {1, 6, 25, 30, 49, 54})
                data.append(id + "," + time + ","
                        + (1 + id % 2) * 10 * Math.exp(-0.5 * (time % 24) + 0.05 * random.nextGaussian())
                        + ",.,.,.,.,.\n");
        }
        return Fixtures.study(
                folder,
                Fixtures.model(
                        "y = pk(V, k)",
                        "V = { init = 8 }; k = { init = 0.4, random = false }",
                        "error = 'proportional'"),
                data);
    }

    @Test
    void aStratumShowsWhatTheWholeCheckHides() {
        for (Backend backend : Fixtures.backends()) {
            Fit fit =
                    Proxmix.fit(sexes(), Options.defaults().withStratify("sex").withBackend(backend));
            List<List<Object>> medians = fit.table("vpc-detail.csv").stream()
                    .filter(row -> row.get(1).equals("50th percentile")
                            && row.get(8).equals(1)
                            && !row.get(7).equals(""))
                    .toList();
            assertEquals(
                    List.of(1.0, 6.0, 1.0, 6.0),
                    medians.stream().map(row -> row.get(2)).toList());
            for (List<Object> row : medians) {
                boolean men = row.get(7).equals("SEX = m");
                double observed = (Double) row.get(3);
                // The median of 60 values with a spread of 5% is within 3%.
                assertEquals(1, observed / ((men ? 20 : 10) * Math.exp(-0.5 * (Double) row.get(2))), 0.03);
                assertTrue(men ? observed > (Double) row.get(6) : observed < (Double) row.get(4), row::toString);
            }
            assertEquals(1 + 3 * 6, fit.table("vpc.csv").size());
        }
    }

    @Test
    void categoriesGetBoxesAndNumbersGetRanges() {
        Fit fit = Proxmix.fit(sexes(), Options.defaults().withStratify("AGE"));
        assertEquals(
                List.of("stratum", "", "AGE up to 33", "AGE over 33, up to 46", "AGE over 46, up to 59"),
                fit.table("vpc-detail.csv").stream()
                        .map(row -> row.get(7))
                        .distinct()
                        .toList());
        String page = page(fit);
        assertTrue(page.contains(">&lt;f&gt; (20)<") && page.contains(">m (20)<"));
        assertTrue(Double.parseDouble(found(">explains ([\\d.]+)%", page).get(0)) > 98);
        Fixtures.assertWarns(Proxmix.fit(sexes(), Options.defaults().withStratify("DV")), "not split by DV");
        Fixtures.assertRefused(
                () -> Proxmix.fit(sexes(), Options.defaults().withStratify("AGES")), "--stratify", "AGE");
        Fixtures.assertWarns(
                Proxmix.fit(sexes(), Options.defaults().withStratify("AGE").withReport(false)),
                "--stratify",
                "left out");
    }

    @ParameterizedTest
    @CsvSource({"30, false, 30", "150, false, 20", "150, true, 150"})
    void theWorstSubjectComesFirstAndAllCanBeSeen(int subjects, boolean all, int drawn) {
        String data = Fixtures.oralData(subjects, 2).replace("\n18,0,", "\n17,0.001,0.04,0,.\n18,0,");
        String page = page(Proxmix.fit(
                Fixtures.study(folder, MODEL, data), Options.defaults().withAllSubjects(all)));
        List<String> ids = found(">ID (\\d+), rms", page);
        assertEquals("17", ids.get(0));
        assertEquals(drawn, new HashSet<>(ids).size());
        assertEquals(drawn < subjects, page.contains("--all-subjects"));
    }

    @Test
    void itHoldsTheModelAndWhatItTakesToRepeatTheRun() {
        Path model = Fixtures.study(folder, MODEL + "# </pre><script>", Fixtures.oralData(12, 1));
        String page = page(Proxmix.fit(model, Options.defaults().withSeed(7)));
        for (String phrase : List.of(
                "y = pk(ka, V, CL)",
                "# &lt;/pre&gt;&lt;script&gt;",
                "--seed 7",
                InputFiles.sha256(folder.resolve("data.csv")))) assertTrue(page.contains(phrase), phrase);
    }

    @Test
    void aLogScaleHasNoTickUnderItsFloor() {
        String svg = new Chart("", "x", "y")
                .logarithmicFrom(0.2)
                .line(new double[] {0, 1}, new double[] {0, 20}, Chart.BLUE)
                .svg();
        assertEquals(List.of("0.3", "1", "3", "10"), found("text-anchor=\"end\">([^<]*)", svg));
    }
}

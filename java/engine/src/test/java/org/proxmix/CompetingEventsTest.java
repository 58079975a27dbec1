package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Options;

/** Relapse has a hazard of 0.1 and death of 0.05, and follow-up ends at 15. Tolerances are four standard errors. */
class CompetingEventsTest {
    private static final int SUBJECTS = 2000;
    private static final double END = 15;
    private static final String MARKER = "[observations.marker]\ndvid = 'marker'\nsd = 1\n";

    private final SplittableRandom random = new SplittableRandom(1);

    @TempDir
    Path folder;

    private record Row(String id, double time, double value, String kind) {}

    private Path model(String ofRelapse, String more, CharSequence data) {
        return Fixtures.study(
                folder,
                "[model]\nequations = '''\nrelapse = a\ndeath = b\nmarker = 10 * a\n'''\n[parameters]\n"
                        + "a = { init = 0.1, random = false }\nb = { init = 0.05, random = false }\n"
                        + "[observations.relapse]\ndvid = 'relapse'\ndistribution = 'event'\n" + ofRelapse
                        + "\n[observations.death]\ndvid = 'death'\ndistribution = 'event'\n" + more,
                data);
    }

    /** The function gives the end of the follow-up of death, from the times of relapse and of death. */
    private StringBuilder design(DoubleBinaryOperator end, double... visits) {
        StringBuilder data = new StringBuilder("ID,TIME,DV,DVID\n");
        for (int id = 0; id < SUBJECTS; id++) {
            double relapse = random.nextExponential() / 0.1;
            double death = random.nextExponential() / 0.05;
            double first = Math.min(END, Math.min(relapse, death));
            double last = Math.min(END, end.applyAsDouble(relapse, death));
            for (double visit : visits) data.append(visit < first ? id + "," + visit + ",1,marker\n" : "");
            data.append(id + "," + first + "," + (first == relapse ? 1 : 0) + ",relapse\n");
            data.append(id + "," + last + "," + (last == death ? 1 : 0) + ",death\n");
        }
        return data;
    }

    /** Each subject's rows. */
    private static Collection<List<Row>> simulate(Path model) {
        return Proxmix.simulate(model, Options.defaults()).table("data.csv").stream()
                .skip(1)
                .map(cells -> new Row(
                        cells.get(0).toString(),
                        Double.parseDouble(cells.get(1).toString()),
                        Double.parseDouble(cells.get(2).toString()),
                        cells.get(3).toString()))
                .collect(Collectors.groupingBy(Row::id))
                .values();
    }

    private static void assertEvents(double each, Collection<List<Row>> subjects, String cause, double variance) {
        assertEquals(
                each * SUBJECTS,
                subjects.stream()
                        .flatMap(List::stream)
                        .filter(row -> row.kind.equals(cause))
                        .mapToDouble(Row::value)
                        .sum(),
                4 * Math.sqrt(variance * SUBJECTS));
    }

    private static double last(List<Row> rows, String kind) {
        return rows.stream()
                .filter(row -> row.kind.equals(kind))
                .mapToDouble(Row::time)
                .max()
                .orElse(0);
    }

    @Test
    void theFirstEventEndsEveryCauseAndTheMarker() {
        Collection<List<Row>> subjects = simulate(model("", MARKER, design(Math::min, 1, 5, 10)));
        double any = -Math.expm1(-0.15 * END);
        assertEvents(any * 2 / 3, subjects, "relapse", 0.25);
        assertEvents(any / 3, subjects, "death", 0.25);
        for (List<Row> rows : subjects) {
            assertEquals(last(rows, "relapse"), last(rows, "death"));
            assertTrue(last(rows, "marker") <= last(rows, "death"));
            assertEquals(
                    last(rows, "death") < END ? 1 : 0,
                    rows.stream()
                            .filter(row -> !row.kind.equals("marker"))
                            .mapToDouble(Row::value)
                            .sum());
        }
    }

    @Test
    void deathIsFollowedAfterARelapseWhereTheDataDoSo() {
        Collection<List<Row>> subjects = simulate(model("", "", design((relapse, death) -> death)));
        assertEvents(-Math.expm1(-0.15 * END) * 2 / 3, subjects, "relapse", 0.25);
        assertEvents(-Math.expm1(-0.05 * END), subjects, "death", 0.25);
    }

    /** The mean count is the rate times the mean time alive, 10.55. Its variance is that mean plus 0.01 times the time's, 26. */
    @Test
    void recurrentEventsStopAtDeath() {
        StringBuilder data = new StringBuilder("ID,TIME,DV,DVID\n");
        for (int id = 0; id < SUBJECTS; id++) {
            double death = Math.min(END, random.nextExponential() / 0.05);
            data.append(
                    id + "," + death + ",0,relapse\n" + id + "," + death + "," + (death < END ? 1 : 0) + ",death\n");
        }
        Collection<List<Row>> subjects = simulate(model("repeated = true", "", data));
        assertEvents(-2 * Math.expm1(-0.05 * END), subjects, "relapse", 1.32);
        for (List<Row> rows : subjects) assertEquals(last(rows, "relapse"), last(rows, "death"));
    }

    @Test
    void bothCausesStartAtALateEntry() {
        StringBuilder data = new StringBuilder("ID,TIME,DV,DVID\n");
        for (int id = 0; id < SUBJECTS; id++) {
            for (int time : new int[] {10, 15})
                data.append(id + "," + time + ",0,relapse\n" + id + "," + time + ",0,death\n");
        }
        Collection<List<Row>> subjects = simulate(model("entry = 'first-row'", "entry = 'first-row'", data));
        assertEvents(-Math.expm1(-0.15 * 5) / 3, subjects, "death", 0.15);
        for (List<Row> rows : subjects)
            assertEquals(4, rows.stream().filter(row -> row.time >= 10).count());
    }

    /**
     * One frailty raises both hazards and the marker, so that those who stay are unlike those who leave. A curve's points are strongly
     * correlated, so six studies tell only that the coverage is above 80%.
     */
    @Test
    void checksAllowForTheEventsThatEndObservation() {
        List<List<Object>> rows = new ArrayList<>();
        for (int seed = 0; seed < 6; seed++) {
            StringBuilder data = new StringBuilder("ID,TIME,DV,DVID\n");
            for (int id = 0; id < 300; id++) {
                double frailty = Math.exp(random.nextGaussian());
                double relapse = random.nextExponential() / (0.1 * frailty);
                double death = random.nextExponential() / (0.05 * frailty);
                double first = Math.min(END, Math.min(relapse, death));
                for (int visit = 0; visit < first; visit += 4)
                    data.append(id + "," + visit + "," + random.nextGaussian(Math.log(frailty), 0.2) + ",marker\n");
                data.append(id + "," + first + "," + (first == relapse ? 1 : 0) + ",relapse\n");
                data.append(id + "," + first + "," + (first == death ? 1 : 0) + ",death\n");
            }
            Path model = model("", MARKER.replace("sd = 1", "sd = 0.2"), data);
            Fixtures.write(
                    folder,
                    "model.toml",
                    Fixtures.read(model)
                            .replace("death = b\nmarker = 10 * a", "death = a / 2\nmarker = log(10 * a)")
                            .replace("random = false }\nb = { init = 0.05, random = false }", "omega = 1 }"));
            rows.addAll(Proxmix.fit(
                            model,
                            Options.defaults().withEvaluate(true).withSeed(seed).withThreads(1))
                    .table("vpc.csv"));
        }
        for (String check : List.of("marker", "relapse", "death")) {
            double inside = rows.stream()
                    .filter(row -> row.get(0).toString().startsWith(check))
                    .mapToDouble(row ->
                            (Double) row.get(4) <= (Double) row.get(3) && (Double) row.get(3) <= (Double) row.get(6)
                                    ? 1
                                    : 0)
                    .average()
                    .orElseThrow();
            assertTrue(inside > 0.8, check + " " + inside);
        }
    }
}

package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.command.InitCommand;
import org.proxmix.draft.Draft;

class InitTest {
    private static final double[] TIMES = {0.25, 0.5, 1, 2, 4, 8, 12, 24};

    @TempDir
    Path folder;

    private final SplittableRandom random = new SplittableRandom(1);

    private Draft init(CharSequence data, String... columns) {
        return InitCommand.run(
                Fixtures.write(folder, "my data.csv", data),
                folder.resolve("models/first.toml"),
                List.of(columns),
                null,
                Options.defaults());
    }

    private Fit fit() {
        Fit fit = Proxmix.fit(
                folder.resolve("models/first.toml"), Options.defaults().withReport(false));
        assertTrue(fit.converged());
        return fit;
    }

    /** Within a factor of 1.6, which allows for the grid and for pooling. */
    private static void assertStarts(Draft draft, String name, double truth) {
        Matcher start = Pattern.compile("\n" + name + " = \\{ init = ([^ ,]+)").matcher(draft.text());
        assertTrue(start.find(), draft::text);
        assertEquals(0, Math.log(Double.parseDouble(start.group(1)) / truth), Math.log(1.6), draft::text);
    }

    private double factor(double deviation) {
        return Math.exp(deviation * random.nextGaussian());
    }

    /**
     * A dose of 100, with ka = 1, V = 30 and CL = 3 by the hour. In a row's pattern, the ID, time, value and route are {0} to {3};
     * route 2 is oral.
     */
    private String kinetics(String header, String dose, String sample, IntUnaryOperator route, double timeUnit) {
        StringBuilder data = new StringBuilder(header + "\n");
        for (int id = 1; id <= 30; id++) {
            double ka = factor(0.3);
            double volume = 30 * factor(0.3);
            double k = 3 * factor(0.3) / volume;
            StringBuilder own = new StringBuilder(dose.isEmpty() ? "" : dose.replace("{1}", "0") + "\n");
            for (double t : TIMES) {
                double share = route.applyAsInt(id) == 2
                        ? ka / (ka - k) * (Math.exp(-k * t) - Math.exp(-ka * t))
                        : Math.exp(-k * t);
                own.append(
                        sample.replace("{1}", "" + t * timeUnit).replace("{2}", "" + 100 / volume * share * factor(0.1))
                                + "\n");
            }
            data.append(own.toString().replace("{0}", "" + id).replace("{3}", "" + route.applyAsInt(id)));
        }
        return data.toString();
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "2, 1", "2, 3600", "1, 0.04"})
    void itFindsTheRouteAndTheValuesInAnyUnitOfTime(int route, double unit) {
        Draft draft = init(kinetics("ID,TIME,DV,AMT", "{0},{1},.,100", "{0},{1},{2},.", id -> route, unit));
        assertEquals(List.of(), draft.warnings());
        assertEquals(route == 2, draft.text().contains("pk(ka, V, CL)"), draft::text);

        assertStarts(draft, "V", 30);
        assertStarts(draft, "CL", 3 / unit);
        if (route == 2) assertStarts(draft, "ka", 1 / unit);
        assertEquals(30, fit().estimates().get("V").value(), 5);
    }

    @Test
    void theModelMovesWithItsData() throws IOException {
        Path data = Fixtures.write(
                Files.createDirectories(folder.resolve("old/raw")), "data.csv", Fixtures.oralData(12, 1));
        InitCommand.run(data, folder.resolve("old/first.toml"), List.of(), null, Options.defaults());
        Files.move(folder.resolve("old"), folder.resolve("models"));
        fit();
    }

    @Test
    void oneSubjectGetsNoRandomEffects() {
        assertTrue(init(kinetics("ID,TIME,DV,AMT", "1,{1},.,100", "1,{1},{2},.", id -> 1, 1)
                        .lines()
                        .limit(10)
                        .collect(Collectors.joining("\n", "", "\n")))
                .warnings()
                .get(0)
                .contains("only one subject"));
        assertFalse(fit().estimates().containsKey("omega(V)"));
    }

    @Test
    void itSendsEachTypeOfDoseItsOwnWay() {
        Draft draft = init(kinetics("ID,TIME,DV,AMT,ADM", "{0},{1},.,100,{3}", "{0},{1},{2},.,.", id -> 1 + id % 2, 1));
        assertTrue(draft.text().contains("2 = \"depot\", 1 = \"central\""), draft::text);
        assertEquals(1, fit().estimates().get("ka").value(), 0.3);
    }

    @Test
    void dosesIntoTheSecondCompartmentKeepAnIdleDepot() {
        assertTrue(init(kinetics("ID,TIME,DV,AMT,CMT", "{0},{1},.,100,2", "{0},{1},{2},.,2", id -> 1, 1))
                .text()
                .contains("ka = { init = 1, fixed = true"));
        assertEquals(3, fit().estimates().get("CL").value(), 0.5);
    }

    @Test
    void itGuessesUnusualNamesAndADoseThatStandsOnEveryRow() {
        Draft draft = init(kinetics("Subject,Time (h),Conc (mg/L),Dose (mg)", "", "{0},{1},{2},100", id -> 2, 1));
        assertEquals(List.of(), draft.warnings());
        assertStarts(draft, "CL", 3);
        assertEquals(3, fit().estimates().get("CL").value(), 0.5);
    }

    @Test
    void ofSeveralKindsItTakesTheConcentrationsAndSaysSo() {
        Draft draft = init(kinetics(
                "ID,TIME,DV,AMT,DVID", "{0},{1},.,100,.", "{0},{1},9{0},.,effect\n{0},{1},{2},.,pk", id -> 2, 1));
        assertTrue(draft.warnings().get(0).contains("only DVID 'pk'"), draft.warnings()::toString);
        assertStarts(draft, "V", 30);
    }

    private static String repeated(String header, IntBinaryOperator value) {
        return IntStream.range(0, 240)
                .mapToObj(k -> k / 6 + "," + (1 + k % 6) + "," + value.applyAsInt(k / 6, 1 + k % 6))
                .collect(Collectors.joining("\n", header + "\n", "\n"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"base + slope * t\"", "poisson", "bernoulli", "event"})
    void withoutDosesItChoosesByTheValues(String kind) {
        String text = init(repeated("ID,TIME,DV", (id, time) -> switch (kind) {
                    case "poisson" -> random.nextInt(3 + id % 5);
                    case "bernoulli" -> random.nextInt(2);
                    case "event" -> time < 6 || id % 3 > 0 ? 1 : 0;
                    default -> id + (5 + id % 3) * time + random.nextInt(9) - 20;
                }))
                .text();
        assertTrue(text.contains(kind), text);
        fit();
    }

    @Test
    void itAsksRatherThanGuessesAndReplacesNothing() {
        String data = repeated("Tree,age,girth", (id, time) -> 30 + id + 9 * time + random.nextInt(9));
        Fixtures.assertRefused(() -> init(data), "which column is the ID", "--columns id=");
        Fixtures.assertRefused(() -> init(data, "idd=Tree"), "no role 'idd'");
        assertFalse(Files.exists(folder.resolve("models")));
        String text = init(data, "id=Tree", "time=age", "dv=girth").text();
        Fixtures.assertRefused(() -> init(Fixtures.oralData(9, 1)), "exists already");
        assertEquals(text, Fixtures.read(folder.resolve("models/first.toml")));
    }
}

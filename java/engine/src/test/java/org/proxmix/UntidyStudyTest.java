package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;
import static org.proxmix.Fixtures.assertWarns;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Slips in a study's rows are named, and rows that only resemble them are not. */
class UntidyStudyTest {
    private static final Options OPTIONS = Options.defaults().withReport(false).withThreads(1);
    private static final String PK =
            Fixtures.model("y = pk(V, CL)", "V = { init = 20 }; CL = { init = 2 }", "error = 'constant'");
    private static final String SECOND = "2,0,.,100,0,0\n2,1,4,0,0,0\n";
    private static final String PK_HEADER = "ID,TIME,DV,AMT,II,ADDL\n";

    @TempDir
    Path folder;

    private Output check(String model, String data) {
        return Proxmix.check(Fixtures.study(folder, model, data), OPTIONS);
    }

    /** One subject for each value. */
    private static String column(String name, String values) {
        List<String> cells = List.of(values.split(" "));
        return "ID,TIME,DV," + name + "\n"
                + IntStream.range(0, cells.size())
                        .mapToObj(i -> (i + 1) + ",0," + (5 + 0.1 * i) + "," + cells.get(i) + "\n")
                        .collect(Collectors.joining());
    }

    private static String effect(String term) {
        return Fixtures.model("y = a", "a = { init = 5, effects = [" + term + "] }", "error = 'constant'");
    }

    private static String events(String hazard, String keys) {
        return Fixtures.model("y = " + hazard, "k = { init = 0.1, random = false }", "distribution = 'event'\n" + keys);
    }

    @ParameterizedTest
    @CsvSource({
        "AGE, 25 40 -1 67 80, -1",
        "AGE, 25 40 -7 67 -8, -7",
        "SCORE, 0 12 -1 45 30, -1",
        "SEX, 0 1 -1 1 0, -1",
        "rs12, 0 1 -1 2 0, -1",
        "WT, 55 70.5 0 82 91, 0",
        "WT, 55 70.5 999.9 82 91, 999.9",
        "ARM, 1 2 -1 1 2, -1",
        "CHANGE, -3 -1 0 2 40, ''",
        "CODED, -1 0 1 0 1, ''",
        "SEX, -1 1 1 -1 1, ''",
        "AUC, 0 80 120 150 200, ''",
        "AGE, 0 1 4 9 16, ''",
        "BMI, 0 1 1 0 1, ''"
    })
    void aCodeForAMissingValueIsNamed(String name, String values, String code) {
        Output output = check(effect("'" + name + "'"), column(name, values));
        if (code.isEmpty()) assertEquals(List.of(), output.warnings());
        else assertWarns(output, name + " has the value " + code + ",");
    }

    @Test
    void aMarkAmongLevelsIsNamed() {
        assertWarns(check(effect("'SEX'"), column("SEX", "F M ? M F")), "SEX", "'?'", "missing");
        assertWarns(check(effect("{ term = 'RACE', categorical = true }"), column("RACE", "1 2 -99 2 1")), "'-99'");
        assertEquals(
                List.of(), check(effect("'HIV'"), column("HIV", "+ - - + -")).warnings());
    }

    @Test
    void aCappedMeasurementIsNoCategoryHoweverOftenItIsCapped() {
        String data = column("EGFR", "45 >90 >90 71.5 >90");
        assertRefused(() -> check(effect("'EGFR'"), data), "line 3", "'>90'", "not a number");
        assertTrue(check(effect("'AGE'"), column("AGE", "<65 >=65 <65 >=65 <65"))
                .summary()
                .contains("a~AGE=>=65"));
    }

    @Test
    void aControlStreamsCodeIsNamedUnlessItsCodeLooksOutForIt() {
        String rest =
                "Y = THETA(1) + THETA(2) * A + ETA(1) + EPS(1)\n$THETA 5 0.1\n$OMEGA 1\n$SIGMA 1\n$ESTIMATION METHOD=1\n";
        String data = column("AGE", "25 40 -99 67 80");
        assertWarns(
                Proxmix.check(Fixtures.stream(folder, "\n$PRED\nA = AGE\n" + rest, data), OPTIONS),
                "AGE has the value -99");
        assertWarns(
                Proxmix.check(Fixtures.stream(folder, "\n$PRED\nA = AGE\n" + rest, data.replace("-99", ".")), OPTIONS),
                "AGE has the value 0");
        assertEquals(
                List.of(),
                Proxmix.check(Fixtures.stream(folder, "\n$PRED\nA = AGE\nIF (A.LT.0) A = 50\n" + rest, data), OPTIONS)
                        .warnings());
    }

    @Test
    void anItemThatIsReadOnceMayBeEmptyOnLaterRecords() {
        String code =
                "K = THETA(1) * WT * EXP(ETA(1))\n$ERROR\nY = F + EPS(1)\n$THETA 0.001\n$OMEGA 1\n$SIGMA 1\n$ESTIMATION METHOD=1\n";
        String data = "ID,TIME,DV,AMT,WT\n1,0,.,100,60\n1,1,90,.,.\n2,0,.,100,80\n2,1,85,.,.\n";
        assertEquals(
                List.of(),
                Proxmix.check(Fixtures.stream(folder, "\n$SUBROUTINES ADVAN1\n$PK\nCALLFL=1\n" + code, data), OPTIONS)
                        .warnings());
        assertWarns(
                Proxmix.check(Fixtures.stream(folder, "\n$SUBROUTINES ADVAN1\n$PK\n" + code, data), OPTIONS),
                "WT has the value 0");
    }

    @Test
    void aSubjectWithoutDosesHasAnAmountOfZero() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(V = 10, CL = a) + AMT", "a = { init = 1 }", "error = 'constant'"),
                "ID,TIME,DV,AMT\n1,0,.,100\n1,0,1,.\n2,0,1,.\n");
        assertArrayEquals(
                new double[] {110, 0},
                Fixtures.column(Proxmix.predict(model, OPTIONS), "predictions.csv", "PRED"),
                1e-9);
    }

    @Test
    void aDoseThatStandsTwiceIsNamedInBothLanguages() {
        String twice = PK_HEADER + "1,0,.,100,0,0\n1,0,.,100,0,0\n1,1,4,0,0,0\n" + SECOND;
        assertWarns(check(PK, twice), "line 3", "repeats the dose of line 2");
        Path stream = Fixtures.stream(
                folder,
                "\n$SUBROUTINES ADVAN1\n$PK\nK = THETA(1) * EXP(ETA(1))\n$ERROR\nY = F + EPS(1)\n$THETA 0.1\n$OMEGA 1\n$SIGMA 1\n$ESTIMATION METHOD=1\n",
                twice);
        assertWarns(Proxmix.check(stream, OPTIONS), "line 3", "repeats the dose of line 2");
        assertWarns(
                check(PK, PK_HEADER + "1,0,.,100,12,2\n1,24,.,100,0,0\n1,30,3,0,0,0\n" + SECOND),
                "line 3",
                "ADDL doses of line 2");
        for (String rows : List.of("1,0,.,100,0,0\n1,0,.,50,0,0\n", "1,0,.,100,12,1\n1,24,.,100,12,1\n"))
            assertEquals(
                    List.of(),
                    check(PK, PK_HEADER + rows + "1,30,3,0,0,0\n" + SECOND).warnings());
    }

    @Test
    void anObservationThatStandsTwiceIsNamedUnlessTheStudyHasReplicates() {
        String twice = PK_HEADER + "1,0,.,100,0,0\n1,1,3,0,0,0\n1,1,3,0,0,0\n" + SECOND;
        assertWarns(check(PK, twice), "line 4", "repeats the observation of line 3");
        assertEquals(List.of(), check(PK, twice + "2,1,4.2,0,0,0\n").warnings());
    }

    /** Two events in 4 + 6 + 10 units of time at risk. */
    @Test
    void aStatusThatStaysOneIsOneEvent() {
        String data = "ID,TIME,DV\n1,0,0\n1,4,1\n1,10,1\n2,0,0\n2,6,1\n2,6,1\n2,10,1\n3,0,0\n3,10,0\n";
        Fit fit = Proxmix.fit(Fixtures.study(folder, events("k / 2", "repeated = false"), data), OPTIONS);
        assertEquals(0.2, fit.estimates().get("k").value(), 1e-3);
        assertWarns(fit, "Left out 3 rows", "line 4");
        assertWarns(check(events("k", ""), data), "DV stays 1", "line 4");
        assertEquals(List.of(), check(events("k", "repeated = true"), data).warnings());
        assertEquals(
                List.of(),
                check(events("k", ""), data.replace("1,10,1", "1,10,0")).warnings());
    }

    @Test
    void survivorsWithoutFollowUpAreNamed() {
        String model = """
                [model]
                equations = '''
                y = a
                death = k
                '''
                [parameters]
                a = { init = 5 }
                k = { init = 0.1, random = false }
                [observations.y]
                dvid = 1
                error = 'constant'
                [observations.death]
                dvid = 2
                distribution = 'event'
                """;
        String data = "ID,TIME,DV,DVID\n1,1,5,1\n1,4,1,2\n2,9,4,1\n";
        assertWarns(check(model, data + "3,0,0,2\n3,9,6,1\n"), "2 subjects", "death", "ID 2, 3");
        assertEquals(List.of(), check(model, data + "2,9,0,2\n").warnings());
        assertWarns(
                check(model + "repeated = true\n", "ID,TIME,DV,DVID\n1,4,1,2\n1,9,5,1\n2,9,6,1\n2,9,0,2\n"),
                "ends with the last event",
                "ID 1");
    }

    @Test
    void anEventAtTimeZeroIsRefusedOnlyWhereTheHazardCannotBearIt() {
        String data = "ID,TIME,DV\n1,5,1\n2,0,1\n3,9,0\n";
        for (String hazard : List.of("0.1 * k * (t / 3)^(k - 1)", "exp(-2 + k * log(t))", "k * t"))
            assertRefused(() -> check(events(hazard, ""), data), "line 3", "time 0");
        assertWarns(check(events("k * exp(0.1 * t)", ""), data), "time 0", "line 3");
        assertEquals(List.of(), check(events("k", ""), data).warnings());
    }
}

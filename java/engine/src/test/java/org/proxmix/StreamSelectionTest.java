package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;

/** Selection from a control stream, which has no [select] section, and whose variables may have no ETA. */
class StreamSelectionTest {
    private static final int SUBJECTS = 60;
    private static final int ROWS = 6;
    private static final Options OPTIONS = Options.defaults().withReport(false);

    @TempDir
    Path folder;

    private final int[] race = new int[SUBJECTS * ROWS];
    private final int[] fed = new int[race.length];

    /** RACE 2 raises the slope by half, and a meal lowers the scale by a fifth. */
    private Path stream(String scale) {
        SplittableRandom random = new SplittableRandom(4);
        StringBuilder data = new StringBuilder("ID,TIME,DV,RACE,FED\n");
        for (int id = 0; id < SUBJECTS; id++) {
            double base = 10 * Math.exp(0.2 * random.nextGaussian());
            for (int time = 0, row = id * ROWS; time < ROWS; time++, row++) {
                race[row] = 1 + id % 3;
                fed[row] = time / 3 == id % 2 ? 1 : 0;
                double mean = (fed[row] == 1 ? 0.8 : 1) * (base + (race[row] == 2 ? 3 : 2) * time);
                data.append(id + 1 + "," + time + "," + random.nextGaussian(mean, 0.3) + "," + race[row] + ","
                        + fed[row] + "\n");
            }
        }
        return Fixtures.stream(
                folder,
                "\n$PRED\nBASE = THETA(1)*EXP(ETA(1))\nSLOPE = THETA(2)\n" + scale.replace("; ", "\n")
                        + "\nY = SCALE*(BASE + SLOPE*TIME) + EPS(1)\n$THETA (0, 8) (0, 1) 1 FIX\n$OMEGA 0.1\n$OMEGA 0 FIX\n"
                        + "$SIGMA 1\n$ESTIMATION METHOD=1\n$TABLE ID SLOPE SCALE FILE=tab\n",
                data);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"SCALE = THETA(3)*EXP(ETA(2))", "SCALE = 0.5; HALF = SCALE; IF (TIME.GE.0) SCALE = 2*HALF"})
    void termsMultiplyVariablesWithoutAnEta(String scale) {
        Path stream = stream(scale);
        Fit fit = Proxmix.select(
                stream,
                OPTIONS.withParameters(List.of("base", "slope", "scale")).withSearch(List.of("categorical=RACE")));
        assertEquals(Set.of("SLOPE~RACE=2", "SCALE~FED"), Set.copyOf(fit.selected()));
        double onSlope = effect(fit, "SLOPE~RACE=2", 1.5);
        double onScale = effect(fit, "SCALE~FED", 0.8);
        double base = fit.estimates().get("THETA1").value();
        double slope = fit.estimates().get("THETA2").value();
        double[] expected = new double[race.length];
        for (int row = 0; row < expected.length; row++)
            expected[row] = Math.exp(onScale * fed[row])
                    * (base + slope * Math.exp(race[row] == 2 ? onSlope : 0) * (row % ROWS));
        Path out = folder.resolve("out");
        fit.write(out);
        Fixtures.assertClose(expected, Fixtures.column(fit, "predictions.csv", "PRED"), 1e-9);
        // A later run is told neither the parameters nor that RACE is a code.
        Fixtures.assertClose(
                expected,
                Fixtures.column(
                        Proxmix.predict(stream, OPTIONS.withFrom(out.resolve("result.json"))),
                        "predictions.csv",
                        "PRED"),
                1e-9);
        List<String> table = Fixtures.read(out.resolve("tab")).lines().skip(2).toList();
        for (int row = 0; row < expected.length; row++) {
            String[] cells = table.get(row).strip().split("\\s+", -1);
            assertEquals(slope * Math.exp(race[row] == 2 ? onSlope : 0), Double.parseDouble(cells[1]), 1e-3);
            assertEquals(Math.exp(onScale * fed[row]), Double.parseDouble(cells[2]), 1e-3);
        }
    }

    /** It must lie within four standard errors of the truth. */
    private static double effect(Fit fit, String name, double factor) {
        double value = fit.estimates().get(name).value();
        assertEquals(
                Math.log(factor),
                value,
                4 * fit.estimates().get(name).standardError().orElseThrow(),
                name);
        return value;
    }

    @Test
    void adviceNamesAnOption() {
        Fit fit = Proxmix.select(stream("SCALE = 1"), OPTIONS);
        Fixtures.assertWarns(fit, "RACE", "--search categorical=RACE");
        assertTrue(fit.warnings().stream().noneMatch(warning -> warning.contains("[select]")));
    }

    @Test
    void aCandidateMayBeAnExpressionWithCommas() {
        Options options = OPTIONS.withSearch(List.of("candidates=max(RACE, 2),RACE", "forms=linear", "min-count=2"));
        assertEquals(
                List.of("term", "RACE", "max(RACE, 2)"),
                Proxmix.select(stream("SCALE = 1"), options).table("scan.csv").stream()
                        .map(row -> row.get(1))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "categorical | KEY=VALUE",
                "categoric=RACE | 'categorical'",
                "categorical=RAEC | 'RACE'",
                "parameters=BASE | --parameters",
                "ancestry=many | auto",
                "robust=perhaps | true",
                "lower=1 | excludes"
            },
            quoteCharacter = '"')
    void badSettingsAreRefused(String setting, String word) {
        Fixtures.assertRefused(
                () -> Proxmix.select(stream("SCALE = 1"), OPTIONS.withSearch(List.of(setting))), "--search", word);
    }
}

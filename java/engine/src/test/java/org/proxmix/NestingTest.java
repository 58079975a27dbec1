package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.ModelText;
import org.proxmix.api.Options;
import org.proxmix.api.Output;

/** Which pairs of fits {@code compare} tests. All are by FO, which is quick; {@link CompareTest} checks the test itself. */
class NestingTest {
    private static final Path RELEASE = Path.of("src/test/fixtures/release-0.2.0");
    private static final Options QUICK =
            Options.defaults().withReport(false).withThreads(1).withLikelihood(LikelihoodMethod.FO);
    private static final String WEIGHT = "V = { init = 20 => V = { effects = ['log(WT/70)'], init = 20";
    private static final String FED = "0.5\\n => 0.5 0.1\\n & CL = THETA(1) => CL = EXP(THETA(4) * FED) * THETA(1)";

    @TempDir
    Path folder;

    private int runs;

    /** Fits a released model with edits such as "old => new & old => new", and returns a copy of its result.json alone. */
    private Path fit(String file, String edits, Options options) {
        String text = Fixtures.read(RELEASE.resolve(file));
        for (String edit :
                edits == null ? new String[0] : edits.replace("\\n", "\n").split(" & ")) {
            String[] sides = edit.split(" => ", -1);
            assertTrue(text.contains(sides[0]), edit);
            text = text.replace(sides[0], sides[1]);
        }
        Options own = options.data().isPresent() ? options : options.withData(RELEASE.resolve("data.csv"));
        return Fixtures.write(
                folder,
                "run" + runs++ + ".json",
                Proxmix.fit(ModelText.of(text), own).toJson());
    }

    private static Output assertTested(boolean tested, Path first, Path second) {
        Output comparison = Proxmix.compare(List.of(first, second));
        assertEquals(
                tested, Fixtures.column(comparison, "comparison.csv", "p")[1] >= 0, comparison.warnings()::toString);
        return comparison;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "model.toml | | " + WEIGHT,
                "model.toml | | V = { init = 20 => V = { effects = [{ term = 'FED', categorical = true }], init = 20",
                "model.toml | V = { init = 20 => V = { effects = [{ term = 'log(WT/70)', init = 0.75, fixed = true }], init = 20 | "
                        + WEIGHT,
                "model.toml | init = 2 } => init = 2, random = false } |",
                "model.toml | | [model] => [model]\\ncorrelated = [['V', 'CL']]",
                "model.toml | | proportional => combined",
                "model.toml | | pk(V, CL)\" => pk(V, CL, Q, Vp)\" & [parameters] => [parameters]\\nQ = { init = 0.1, random = false }\\nVp = { init = 5, random = false }",
                "model.toml | | pk(V, CL)\" => pk(V, CL) * (WT / 70)^b\" & [parameters] => [parameters]\\nb = { init = -1, distribution = 'normal', random = false }",
                "run.mod | | " + FED,
                "run.mod | 0.5\\n => 0.75 FIX\\n |",
                "run.mod | **THETA(3) => **0.75 & 0.5\\n => \\n |",
                "run.mod | | 0.5\\n => 0.5 1\\n & V = THETA(2) => IF (FED.EQ.1) CL = CL * THETA(4)\\nV = THETA(2)",
                "run.mod | | $OMEGA 0.09 0.04 => $OMEGA BLOCK(2) 0.09 0.01 0.04",
                "run.mod | | 0.5\\n => 0.5 2\\n & V = THETA(2) => IF (FED.EQ.1) CL = THETA(4) * EXP(ETA(1))\\nV = THETA(2)",
                "run.mod | | (0, 2) => (0, 2) 0.1 & THETA(3) => THETA(4) & THETA(2) => THETA(3) & THETA(1) => THETA(1) * EXP(THETA(2) * FED)",
                "run.mod | THETA(1) * EXP(ETA(1)) => THETA(1) & ETA(2)) => ETA(1)) & 0.09 0.04 => 0.04 |",
                "run.mod | (0, 2) (0, 20) 0.5 => (2 FIX) (20 FIX) (0.9 FIX) & 0.09 0.04 => (0.05 FIX) (0.02 FIX) |",
                "run.mod | 0.09 0.04 => 0.09 (0 FIX) |",
                "run.mod | (1 + EPS(1)) => EXP(EPS(1)) | (1 + EPS(1)) => (1 + EPS(1)) + EPS(2) & $SIGMA 0.01 => $SIGMA 0.01 0.01",
                "run.mod | | " + FED
                        + " & V = THETA(2) * (WT / 70)**THETA(3) * EXP(ETA(2)) => MU_2 = LOG(THETA(2)) + THETA(3) * LOG(WT / 70)\\nV = EXP(MU_2 + ETA(2))"
            })
    void aSpecialCaseIsTested(String file, String smaller, String larger) {
        assertTested(true, fit(file, smaller, QUICK), fit(file, larger, QUICK));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "model.toml | " + WEIGHT
                        + " & init = 2 } => init = 2, effects = [{ term = 'FED', init = 0.1, fixed = true }] } | do not fix CL~FED",
                "model.toml | " + WEIGHT + " & init = 2 } => init = 2, distribution = 'normal' } | no values",
                "model.toml | " + WEIGHT + " & pk(V, CL) => pk(V, CL) + 0.1 | no values",
                "model.toml | " + WEIGHT
                        + " & [select] => [priors]\\nV = { mean = 3, sd = 10 }\\n[select] | has priors",
                "run.mod | " + FED + " & **THETA(3) => **(THETA(3) * FED) | no values",
                "run.mod | " + FED + " & S1 = V => S1 = V\\nIF (FED.EQ.1) S1 = 1.1 * V | no values",
                "run.mod | " + FED + " & (1 + EPS(1)) => (1 + EPS(1) / SQRT(F)) | no values",
                "run.mod | " + FED + " & METHOD=1 => METHOD=1 MAXEVAL=0 | only evaluated"
            })
    void anyOtherIsNot(String file, String larger, String words) {
        Fixtures.assertWarns(assertTested(false, fit(file, null, QUICK), fit(file, larger, QUICK)), words);
    }

    @Test
    void onlyPlainMaximaAreTested() {
        Options exact = Options.defaults().withReport(false);
        Path plain = fit("model.toml", null, exact);
        Fixtures.assertWarns(assertTested(false, plain, fit("model.toml", null, exact.withLambda(3))), "has a penalty");
        Fixtures.assertWarns(
                assertTested(
                        false,
                        plain,
                        fit("model.toml", WEIGHT, exact.withIterations(1, 0).withPolish(false))),
                "did not converge");
    }

    private Options withData(String old, String replacement) {
        String text = Fixtures.read(RELEASE.resolve("data.csv"));
        return QUICK.withData(Fixtures.write(folder, "data.csv", text.replaceAll(old, replacement)));
    }

    @Test
    void theDataMustAgreeWhereTheModelsReadThem() {
        Path plain = fit("run.mod", null, QUICK);
        Fixtures.assertWarns(
                assertTested(false, plain, fit("run.mod", FED, withData("\n3,0,100", "\n3,0,90"))), "the doses");
        Fixtures.assertWarns(
                assertTested(false, plain, fit("run.mod", FED, withData("(\n3,.*),\\d+,1", "$1,44,1"))),
                "differ in WT");
        assertTested(true, plain, fit("run.mod", FED, withData("(\n3,.*),1", "$1,0")));
        Path moved = fit("run.mod", FED, withData("\n3,6,", "\n3,7,"));
        Fixtures.assertRefused(() -> Proxmix.compare(List.of(plain, moved)), "its observations are not");
    }

    /** Its paths are relative to the release's folder, so the inputs are found only once they are made whole. */
    private Path released(String name, String old, String replacement) {
        return Fixtures.write(
                folder,
                "run" + runs++ + ".json",
                Fixtures.read(RELEASE.resolve(name + "/result.json")).replace(old, replacement));
    }

    @Test
    void aResultOfAnEarlierReleaseIsJudgedByItsInputs() {
        Path stored = released(
                "stream", "\"path\": \"", "\"path\": \"" + RELEASE.toString().replace('\\', '/') + "/");
        Options focei = QUICK.withLikelihood(LikelihoodMethod.FOCEI);
        assertEquals(
                List.of(),
                assertTested(true, stored, fit("run.mod", FED, focei)).warnings());
        assertTested(false, stored, fit("run.mod", FED + " & S1 = V => S1 = V * (1 + FED / 50)", focei));
    }

    @Test
    void withoutItsInputsItIsJudgedByWhatItSays() {
        Path plain = released("fit", "", "");
        Output comparison = assertTested(true, plain, released("selection", "", ""));
        Fixtures.assertWarns(comparison, "rests on the names");
        Fixtures.assertWarns(comparison, "too kind to V~log(WT/80)");
        assertTested(true, RELEASE.resolve("fit"), RELEASE.resolve("selection"));
        assertTested(false, plain, released("selection", "\"estimatedBy\": \"exact\"", "\"estimatedBy\": \"none\""));
        assertTested(false, plain, released("selection", "\"estimatedBy\": \"exact\"", "\"estimatedBy\": \"focei\""));
        Path logged = released("selection", "\"DV\": \"DV\"", "\"DV\": \"LOGGED\"");
        Fixtures.assertRefused(() -> Proxmix.compare(List.of(plain, logged)), "its observations are not");
    }
}

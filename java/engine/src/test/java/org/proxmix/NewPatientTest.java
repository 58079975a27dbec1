package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;
import static org.proxmix.Fixtures.assertWarns;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.output.Json;

/** A fit's coding of its covariates holds for other subjects. Predictions are checked against the estimates themselves. */
class NewPatientTest {
    private static final Options OPTIONS = Options.defaults().withReport(false).withThreads(1);
    private static final List<String> LIVERS = List.of("mild", "normal", "severe");
    private static final String HEADER = "ID,TIME,DV,LIVER,SEX,WT,INH\n";

    @TempDir
    Path folder;

    private int runs;

    /** Thirty subjects. INH is a flag, which is empty where it does not hold. */
    private static String subjects(IntFunction<String> liver) {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder data = new StringBuilder(HEADER);
        for (int i = 0; i < 30; i++) {
            double level = 10 + 4 * (i % 3) + i % 2 + 0.1 * (60 + i) + 0.5 * random.nextGaussian();
            for (int time = 0; time < 2; time++)
                data.append(i + "," + time + "," + (level + 0.3 * random.nextGaussian()) + "," + liver.apply(i) + ","
                        + (i % 2 == 0 ? "F" : "M") + "," + (60 + i) + "," + (i % 5 == 0 ? "1" : ".") + "\n");
        }
        return data.toString();
    }

    private Path model(String keys, String equations, String effects) {
        return Fixtures.study(
                folder,
                keys
                        + Fixtures.model(
                                equations,
                                "a = { init = 10, distribution = 'normal', effects = [" + effects + "] }",
                                "error = 'constant'"),
                subjects(i -> LIVERS.get(i % 3)));
    }

    private Path result(Output fit) {
        Path out = folder.resolve("out" + runs++);
        fit.write(out);
        return out.resolve("result.json");
    }

    private Options on(Path result, String data) {
        return OPTIONS.withFrom(result).withData(Fixtures.write(folder, "new" + runs++ + ".csv", data));
    }

    private static String patient(String cells) {
        return HEADER + "1,0,20," + cells + "\n1,1,21," + cells + "\n";
    }

    private static double predicted(Output output) {
        return Fixtures.column(output, "predictions.csv", "PRED")[0];
    }

    private static double value(Fit fit, String name) {
        return fit.estimates().get(name).value();
    }

    /** As a release before the codebook wrote it. */
    private Path withoutCodebook(Path result) throws IOException {
        Map<?, ?> json = (Map<?, ?>) Json.read(Fixtures.read(result));
        json.remove("codebook");
        return Fixtures.write(folder, "old.json", Json.write(json));
    }

    @Test
    void onePatientOfAnyLevelIsCodedAsInTheFit() {
        Path model = model("", "y = a + if(SEX == \"M\", 1, 0)", "'LIVER', 'WT', 'INH'");
        Fit fit = Proxmix.fit(model, OPTIONS);
        Path result = result(fit);
        for (String liver : LIVERS) {
            Options one = on(result, patient(liver + ",F,70,."));
            double right = value(fit, "a")
                    + 70 * value(fit, "a~WT")
                    + (liver.equals("mild") ? 0 : value(fit, "a~LIVER=" + liver));
            for (Output output : List.of(Proxmix.predict(model, one), Proxmix.fit(model, one.withEvaluate(true)))) {
                assertEquals(right, predicted(output), 1e-9);
                assertEquals(List.of(), output.warnings());
            }
            assertEquals(List.of(), Proxmix.simulate(model, one).warnings());
        }
        assertRefused(
                () -> Proxmix.predict(model, on(result, patient("Moderate,F,70,."))),
                "line 2",
                "'Moderate'",
                "mild, normal, severe");
        assertRefused(() -> Proxmix.predict(model, on(result, patient("mild,F,>90,."))), "'>90'", "not a number");
        assertWarns(Proxmix.predict(model, on(result, patient("mild,male,70,."))), "SEX is 'male'", "F, M");
        assertWarns(Proxmix.predict(model, on(result, patient("mild,F,70000,."))), "WT is 70000", "60 to 89");
        assertWarns(Proxmix.predict(model, on(result, patient("mild,F,-1,."))), "WT is -1");
    }

    @Test
    void anEvaluationPassesTheCodingOn() {
        Path model = model("", "y = a", "'LIVER'");
        Fit fit = Proxmix.fit(model, OPTIONS);
        Path second = result(
                Proxmix.fit(model, on(result(fit), patient("mild,F,70,.")).withEvaluate(true)));
        assertEquals(
                value(fit, "a") + value(fit, "a~LIVER=severe"),
                predicted(Proxmix.predict(model, on(second, patient("severe,F,70,.")))),
                1e-9);
    }

    @Test
    void aMissingValueTakesTheMeanOfTheFitsSubjects() {
        Fixtures.write(
                folder,
                "ages.csv",
                "ID,AGE,SITE\n"
                        + IntStream.range(0, 30)
                                .mapToObj(i -> i + "," + (20 + i * 7 % 30) + "," + (i % 5 < 2 ? "b" : "a") + "\n")
                                .collect(Collectors.joining()));
        Path model = model("covariates = 'ages.csv'\n", "y = a", "'AGE', 'SITE'");
        Fit fit = Proxmix.fit(model, OPTIONS);
        Output output = Proxmix.predict(
                model,
                on(result(fit), patient("mild,F,70,."))
                        .withCovariates(Fixtures.write(folder, "one.csv", "ID,AGE,SITE\n1,.,.\n")));
        assertEquals(
                value(fit, "a") + 34.5 * value(fit, "a~AGE") + 0.4 * value(fit, "a~SITE=b"), predicted(output), 1e-9);
        assertWarns(output, "AGE is missing", "in the fit");
    }

    @Test
    void aNewFitKeepsTheReferenceAndMayHaveOtherLevels() {
        Path model = model("", "y = a", "'LIVER'");
        Fit again = Proxmix.fit(
                model,
                on(
                        result(Proxmix.fit(model, OPTIONS)),
                        subjects(i -> List.of("mild", "acute", "severe").get(i % 3))));
        assertEquals(
                Set.of("a", "a~LIVER=acute", "a~LIVER=severe", "omega(a)", "add(y)"),
                again.estimates().keySet());
        assertWarns(again, "'acute'");
        assertWarns(again, "No subject has LIVER normal");
    }

    @Test
    void aSelectedLevelHoldsThroughTheResultAndTheWrittenModel() {
        Path model = model("", "y = a", "'WT'");
        Fixtures.write(folder, "model.toml", Fixtures.read(model) + "[select]\ncandidates = ['LIVER']\n");
        Fit fit = Proxmix.select(model, OPTIONS);
        Path result = result(fit);
        Path written = result.resolveSibling("model.toml");
        double[] right = Fixtures.column(fit, "predictions.csv", "PRED");
        assertEquals(2, fit.selected().size());
        for (int i = 0; i < 3; i++) {
            Options one = on(result, patient(LIVERS.get(i) + ",F," + (60 + i) + ",."));
            assertEquals(right[2 * i], predicted(Proxmix.predict(model, one)), 1e-9);
            Output direct = Proxmix.predict(written, OPTIONS.withData(one.data().orElseThrow()));
            // The written estimates have five digits.
            assertEquals(right[2 * i], predicted(direct), 2e-3);
            assertEquals(List.of(), direct.warnings());
        }
        Options unseen = on(result, patient("Moderate,F,70,."));
        assertRefused(() -> Proxmix.predict(model, unseen), "'Moderate'");
        assertRefused(
                () -> Proxmix.predict(written, OPTIONS.withData(unseen.data().orElseThrow())), "'Moderate'");
    }

    @Test
    void anOlderResultIsUsedAsFarAsItsNamesAllow() throws IOException {
        Path model = model("", "y = a", "'LIVER'");
        Fit fit = Proxmix.fit(model, OPTIONS);
        Path old = withoutCodebook(result(fit));
        assertEquals(List.of(), Proxmix.predict(model, OPTIONS.withFrom(old)).warnings());
        Output severe = Proxmix.predict(model, on(old, patient("severe,F,70,.")));
        assertEquals(value(fit, "a") + value(fit, "a~LIVER=severe"), predicted(severe), 1e-9);
        assertEquals(List.of(), severe.warnings());
        Output mild = Proxmix.predict(model, on(old, patient("mild,F,70,.")));
        assertEquals(value(fit, "a"), predicted(mild), 1e-9);
        assertWarns(mild, "'mild' was taken for it");
        assertRefused(() -> Proxmix.predict(model, on(old, patient("worst,F,70,."))), "'worst'");
    }

    @Test
    void aControlStreamNamesACodeThatItsFitNeverSaw() {
        Path stream = Fixtures.stream(
                folder,
                "\n$PRED\nA = THETA(1)\nIF (LIVER.EQ.2) A = THETA(2)\nIF (LIVER.EQ.3) A = THETA(3)\nY = A + ETA(1) + EPS(1)\n$THETA 15 20 25\n$OMEGA 1\n$SIGMA 0.1\n$ESTIMATION METHOD=1\n",
                subjects(i -> "" + (1 + i % 3)).replace(",F,", ",0,").replace(",M,", ",1,"));
        Fit fit = Proxmix.fit(stream, OPTIONS);
        Path result = result(fit);
        Output known = Proxmix.fit(stream, on(result, patient("3,0,70,.")).withEvaluate(true));
        assertEquals(value(fit, "THETA3"), predicted(known), 1e-9);
        assertFalse(known.warnings().toString().contains("LIVER"), known.warnings()::toString);
        assertWarns(Proxmix.predict(stream, on(result, patient("4,0,70,."))), "LIVER is '4'", "1, 2, 3");
    }

    /** With a = 10 + 2 for men, omega 1 and two observations of variance 0.5, the conditional mean is 0.2 of 12 and 0.8 of their mean. */
    @Test
    void onePatientGetsOwnEstimatesUnderAModelFileButNoFit() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a",
                        "a = { init = 10, distribution = 'normal', omega = 1, effects = [{ term = 'SEX', reference = 'F', init = 2 }] }",
                        "error = 'constant'\nadd = " + Math.sqrt(0.5)),
                patient("mild,M,70,."));
        Fixtures.write(folder, "model.toml", Fixtures.read(model) + "[codebook]\nSEX = { levels = ['F', 'M'] }\n");
        Fit fit = Proxmix.fit(model, OPTIONS.withEvaluate(true).withReport(true));
        assertEquals(18.8, Fixtures.column(fit, "predictions.csv", "IPRED")[0], 1e-3);
        fit.write(folder.resolve("out"));
        assertTrue(Files.exists(folder.resolve("out/report.html")));
        // The conditional standard deviation is 0.45, so the mean of 1,000 draws is well within 0.1.
        assertEquals(
                18.8,
                Arrays.stream(Fixtures.column(Proxmix.sample(model, OPTIONS.withDraws(1000)), "draws.csv", "a"))
                        .average()
                        .orElseThrow(),
                0.1);
        Path plain = Fixtures.write(
                folder,
                "plain.toml",
                "[data]\nfile = 'data.csv'\n" + Fixtures.model("y = a", "a = { init = 10 }", "error = 'constant'"));
        assertRefused(() -> Proxmix.fit(plain, OPTIONS), "only one subject", "--evaluate");
    }

    @Test
    void aCodebookInAModelFileIsChecked() {
        Path model = model("", "y = a", "'LIVER'");
        String text = Fixtures.read(model) + "[codebook]\nLIVER = ";
        assertTrue(Proxmix.check(
                        Fixtures.write(folder, "model.toml", text + "{ levels = ['normal', 'mild', 'severe'] }"),
                        OPTIONS)
                .summary()
                .contains("a~LIVER=mild"));
        for (String entry :
                List.of("levels = ['a', 'a']", "shares = [0.5]", "range = [2, 1]", "alleles = ['A', 'C', 'G']"))
            assertRefused(
                    () -> Proxmix.check(Fixtures.write(folder, "model.toml", text + "{ " + entry + " }"), OPTIONS),
                    "line",
                    entry.split(" ", 2)[0]);
    }
}

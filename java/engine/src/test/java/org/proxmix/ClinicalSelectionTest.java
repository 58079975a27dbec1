package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertClose;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.compute.Engine;
import org.proxmix.output.Json;

/** Levels, powers, expressions and covariates that change, in a study whose log observations are linear in its terms. */
class ClinicalSelectionTest {
    private static final int SUBJECTS = 120;
    private static final Options OPTIONS = Options.defaults().withReport(false);
    private static final List<String> RACES = List.of("asian", "black", "white");

    @TempDir
    Path folder;

    /** The level that sorts first, a power of weight and an inhibitor all act. Weight is missing for ID 1. */
    private Path study(String effects, String select) {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder data = new StringBuilder("ID,TIME,DV,WT,RACE,SITE,NOISE,INH,LNDV\n");
        for (int id = 1; id <= SUBJECTS; id++) {
            double weight = 70 * Math.exp(0.6 * random.nextGaussian());
            double level = 2 + 0.75 * Math.log(weight / 70) - (id % 3 == 0 ? 0.4 : 0) + 0.15 * random.nextGaussian();
            String cells = (id == 1 ? "." : weight) + "," + RACES.get(id % 3) + "," + (1 + id % 4) + ","
                    + random.nextGaussian();
            for (int time = 0; time < 6; time++) {
                int inhibitor = time / 3 == id % 2 ? 1 : 0;
                double log = level - 0.3 * inhibitor + 0.1 * random.nextGaussian();
                data.append(id + "," + time + "," + Math.exp(log) + "," + cells + "," + inhibitor + "," + log + "\n");
            }
        }
        return Fixtures.study(
                folder,
                Fixtures.model("y = a", "a = { init = 5, effects = [" + effects + "] }", "error = 'lognormal'")
                        + "[select]\n" + select.replace("; ", "\n"),
                data);
    }

    @Test
    void theSpareColumnsGiveTheTrueTermsAndAModelThatFitsAlike() {
        Path model = study("", "");
        Fit fit = Proxmix.select(model, Options.defaults());
        assertEquals(Set.of("a~log(WT/70)", "a~RACE=asian", "a~INH"), Set.copyOf(fit.selected()));
        Map.of("a~log(WT/70)", 0.75, "a~RACE=asian", -0.4, "a~INH", -0.3)
                .forEach((name, truth) -> assertEquals(
                        truth,
                        fit.estimates().get(name).value(),
                        3 * fit.estimates().get(name).standardError().orElseThrow(),
                        name));
        Fixtures.assertWarns(fit, "SITE", "categorical");
        Fixtures.assertWarns(fit, "LNDV", "not tried");
        Path out = folder.resolve("out");
        fit.write(out);
        assertTrue(Fixtures.read(out.resolve("report.html")).contains("a at RACE=asian"));
        Fit again = Proxmix.fit(out.resolve("model.toml"), OPTIONS);
        assertEquals(fit.estimates().keySet(), again.estimates().keySet());
        // Three Monte Carlo errors of the difference.
        assertEquals(fit.minus2LogLik(), again.minus2LogLik(), 0.3);
        double[] predictions = Fixtures.column(fit, "predictions.csv", "PRED");
        assertClose(
                predictions,
                Fixtures.column(Proxmix.predict(out.resolve("model.toml"), OPTIONS), "predictions.csv", "PRED"),
                1e-3);
        assertClose(
                predictions,
                Fixtures.column(
                        Proxmix.predict(model, OPTIONS.withFrom(out.resolve("result.json"))),
                        "predictions.csv",
                        "PRED"),
                1e-12);
    }

    @Test
    void theUsersOwnModelFileIsNeverReplaced() {
        Path model = study("", "candidates = ['RACE']");
        String before = Fixtures.read(model);
        Proxmix.select(model, OPTIONS).write(folder);
        assertEquals(before, Fixtures.read(model));
        assertTrue(Fixtures.read(folder.resolve("selected.toml")).contains("level = \"asian\""));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "candidates = ['RACE', 'WT'] | RACE=asian RACE=black RACE=white WT log(WT/70)",
                "candidates = ['RACE', 'WT']; forms = ['linear']; first_level = false | RACE=black RACE=white WT",
                "candidates = ['SITE', 'NOISE']; categorical = ['site'] | SITE=1 SITE=2 SITE=3 SITE=4 NOISE",
                "candidates = { a = ['WT > 80', 'NOISE*SITE'] } | WT_>_80 NOISE*SITE"
            })
    void theSettingsSayWhichTermsAreTried(String select, String terms) {
        assertEquals(
                terms,
                Proxmix.select(study("", select), OPTIONS).table("scan.csv").stream()
                        .skip(1)
                        .map(row -> row.get(1).toString().replace(' ', '_'))
                        .collect(Collectors.joining(" ")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "candidates = ['log(WEIGHT)'] | no column 'WEIGHT'",
                "candidates = ['log(DV)'] | no covariate",
                "candidates = { b = ['WT'] } | no parameter",
                "categorical = ['RAEC'] | 'RACE'",
                "forms = ['powers'] | 'power'",
                "ancestry = 2 | 0 common variants",
                "ancestry = 'yes' | auto"
            })
    void refusals(String select, String words) {
        Fixtures.assertRefused(() -> Proxmix.select(study("", select), OPTIONS), words);
    }

    @Test
    void keysWithoutAnEffectAreNamed() {
        Output checked = Proxmix.check(
                study("", "candidates = ['WT']; codings = ['dominant']; ancestry = 2; categorical = ['SITE']"),
                OPTIONS);
        Fixtures.assertWarns(checked, "codings", "no effect");
        Fixtures.assertWarns(checked, "ancestry");
        Fixtures.assertWarns(checked, "categorical", "SITE");
    }

    @Test
    void theReferenceSubjectHasARoundWeight() throws IOException {
        Fit fit = Proxmix.select(study("", "candidates = ['WT']; forms = ['linear']"), OPTIONS);
        Map<?, ?> reference =
                (Map<?, ?>) ((Map<?, ?>) ((Map<?, ?>) Json.read(fit.toJson())).get("selection")).get("reference");
        assertEquals(Map.of("WT", 70.0), reference.get("terms"));
        assertEquals(
                fit.estimates().get("a").value()
                        * Math.exp(70 * fit.estimates().get("a~WT").value()),
                (Double) ((Map<?, ?>) ((Map<?, ?>) reference.get("values")).get("a")).get("value"),
                1e-9);
    }

    /** In this balanced design the effect is the mean difference within subjects. */
    @Test
    void aListedEffectMayChangeWithinSubjectsAndHaveAReferenceLevel() {
        Fit fit = Proxmix.fit(study("'INH', { term = 'RACE', reference = 'white' }", ""), OPTIONS);
        double[] values = Fixtures.column(fit, "predictions.csv", "DV");
        double difference = IntStream.range(0, values.length)
                .mapToDouble(k -> Math.log(values[k]) * (k % 6 / 3 == (k / 6 + 1) % 2 ? 2 : -2))
                .average()
                .orElseThrow();
        assertEquals(
                difference,
                fit.estimates().get("a~INH").value(),
                0.1 * fit.estimates().get("a~INH").standardError().orElseThrow());
        assertEquals(
                List.of("a", "a~RACE=asian", "a~RACE=black", "a~INH", "omega(a)", "logsd(y)"),
                List.copyOf(fit.estimates().keySet()));
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void aChangingCategoryActsOnEachRow(Engine engine) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = 10 * a",
                        "a = { init = 0.5, distribution = 'logit', effects = [{ term = 'MEAL', reference = 'none', init = 1 }, { term = 'X', init = 2 }] }",
                        "error = 'constant'"),
                "ID,TIME,MEAL,X\n1,0,none,0\n1,1,fat,0\n1,2,none,-1\n");
        assertClose(
                new double[] {5, 10 / (1 + Math.exp(-1)), 10 / (1 + Math.exp(2))},
                Fixtures.predict(model, engine),
                1e-12);
    }
}

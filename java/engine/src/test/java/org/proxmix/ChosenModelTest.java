package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.tomlj.Toml;
import org.tomlj.TomlTable;

/** The model file that a selection writes is the user's, with the chosen terms and at the estimates. */
class ChosenModelTest {
    private static final Options OPTIONS = Options.defaults().withReport(false);
    private static final String MODEL = """
            format = 1

            [data]
            file = "data.csv"
            keep = "ID != 1"
            columns = { dv = "CONC" }

            [model]
            equations = '''
            # Some subjects start higher.
            y = base + slope * t + if(subpopulation == 2, 8, 0) + offset
            '''
            correlated = [["slope", "base"]]
            mixture = ["share", "1 - share"]

            [parameters]
            base = { init = 10, distribution = "normal", omega = 1, lower = 0, effects = [{ term = "SITE", reference = "north" }] }
            slope = { init = 1, distribution = "normal", omega = { init = 0.5, fixed = true } }
            share = { init = 0.5, distribution = "logit", random = false }
            offset = { init = 0, distribution = "normal", random = false, fixed = true }

            [observations.y]
            error = "constant"

            [priors]
            base = { mean = 10.6, sd = 0.1 }
            "base~SITE=south" = { mean = 0, sd = 0.2 }
            "omega(base)" = { mode = 1, degrees = 5 }

            [select]
            candidates = ["X", "Z"]
            robust = false
            """;

    @TempDir
    Path folder;

    private Path study() {
        SplittableRandom random = new SplittableRandom(5);
        StringBuilder data = new StringBuilder("ID,TIME,CONC,SITE,X,Z\n");
        for (int id = 1; id <= 48; id++) {
            double x = random.nextGaussian();
            double slope = random.nextGaussian(1, 0.5);
            double base = 9 + slope + 2 * x + id % 3 + (id % 4 == 0 ? 8 : 0) + random.nextGaussian(0, 0.6);
            String cells = List.of("north", "south", "west").get(id % 3) + "," + x + "," + random.nextGaussian();
            for (int time = 0; time < 4; time++)
                data.append(id + "," + time + "," + random.nextGaussian(base + slope * time, 0.3) + "," + cells + "\n");
        }
        Fixtures.write(folder, "data.csv", data);
        return Fixtures.write(folder, "model.toml", MODEL);
    }

    /** Evaluated where it starts, the written model must give the selection's own estimates and likelihood. */
    private Path assertWrittenModelIsTheChosen(Path model, Options options) {
        Fit fit = Proxmix.select(model, options);
        assertEquals(List.of("base~X"), fit.selected());
        fit.write(folder.resolve("out"));
        Path chosen = folder.resolve("out/model.toml");
        Fit again = Proxmix.fit(chosen, OPTIONS.withEvaluate(true));
        assertEquals(fit.estimates().keySet(), again.estimates().keySet());
        fit.estimates()
                .forEach((name, estimate) -> assertEquals(
                        estimate.value(),
                        again.estimates().get(name).value(),
                        1e-4 * Math.abs(estimate.value()),
                        name));
        // Three Monte Carlo errors of the difference.
        assertEquals(fit.minus2LogLik(), again.minus2LogLik(), 0.3);
        return chosen;
    }

    @Test
    void itKeepsEveryKey() {
        TomlTable written = Toml.parse(Fixtures.read(assertWrittenModelIsTheChosen(study(), OPTIONS)));
        TomlTable own = Toml.parse(MODEL);
        assertTrue(written.dottedKeySet().containsAll(own.dottedKeySet()));
        for (String section : List.of("priors", "select"))
            assertEquals(
                    own.getTableOrEmpty(section).toJson(),
                    written.getTableOrEmpty(section).toJson());
    }

    @Test
    void itHasTheFixedValuesOfAnEarlierResult() {
        Path model = study();
        Path other = Fixtures.write(
                folder,
                "other.toml",
                MODEL.replace("offset = { init = 0,", "offset = { init = 0.25,")
                        .replace("init = 0.5, fixed", "init = 0.4, fixed"));
        Proxmix.fit(other, OPTIONS).write(folder.resolve("earlier"));
        TomlTable written = Toml.parse(Fixtures.read(
                assertWrittenModelIsTheChosen(model, OPTIONS.withFrom(folder.resolve("earlier/result.json")))));
        assertEquals(0.25, written.getDouble("parameters.offset.init", () -> 0), 1e-12);
        assertEquals(0.4, written.getDouble("parameters.slope.omega.init", () -> 0), 1e-12);
    }
}

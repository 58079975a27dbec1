package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.math.Matrices;

/** A refit takes from its start what is fixed there, and reports nothing else of it. */
class RefitStartsTest {
    private static final Options QUICK = Options.defaults().withReport(false);
    private static final String LEVEL = "a = { init = 10, distribution = 'normal', omega = 1 }";
    private static final String SHIFT = "b = { init = 1, distribution = 'normal', random = false }";

    @TempDir
    Path folder;

    /** RARE marks two subjects, FED changes within each, and ECHO is X with a little noise. */
    private static String data(int subjects, double ofX, double ofFed) {
        SplittableRandom random = new SplittableRandom(4);
        StringBuilder data = new StringBuilder("ID,TIME,DV,RARE,X,ECHO,FED\n");
        for (int id = 0; id < subjects; id++) {
            int rare = id < 2 ? 1 : 0;
            double x = random.nextGaussian();
            double echo = x + 0.1 * random.nextGaussian();
            double level = 10 + 2 * rare + ofX * x + random.nextGaussian();
            for (int time = 0; time < 4; time++) {
                int fed = (id + time) % 2;
                double value = level + ofFed * fed + 0.3 * random.nextGaussian();
                data.append(id + 1 + "," + time + "," + value + "," + rare + "," + x + "," + echo + "," + fed + "\n");
            }
        }
        return data.toString();
    }

    /** The resamples that lack both marked subjects are found by a column that is then constant, whose replicates fail. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "y = a + b * RARE | EXACT | b",
                "y = a + b * RARE | FOCEI | b",
                "y = a + b * (1 - RARE) | EXACT | a b",
                "stream | FOCE | THETA2"
            })
    void whatAResampleCannotDetermineIsLeftEmpty(String equations, LikelihoodMethod method, String names) {
        Options options = QUICK.withReplicates(16).withLikelihood(method);
        String data = data(12, 0, 0);
        Path listed = Fixtures.study(
                folder,
                Fixtures.model("y = a", LEVEL.replace(" }", ", effects = ['RARE'] }"), "error = 'constant'"),
                data);
        double[] effects = Fixtures.column(
                Proxmix.bootstrap(listed, options.withLikelihood(LikelihoodMethod.FO)), "replicates.csv", "a~RARE");
        int[] lacking = Matrices.indices(effects.length, k -> Double.isNaN(effects[k]));
        assertTrue(lacking.length > 0);

        Fit fit = Proxmix.bootstrap(
                equations.equals("stream")
                        ? Fixtures.stream(
                                folder,
                                "\n$PRED\nY = THETA(1) + THETA(2) * RARE + ETA(1) + EPS(1)\n$THETA 10 1\n$OMEGA 1\n$SIGMA 1\n$ESTIMATION METHOD=1",
                                data)
                        : Fixtures.study(
                                folder, Fixtures.model(equations, LEVEL + "; " + SHIFT, "error = 'constant'"), data),
                options);
        for (String name : fit.estimates().keySet()) {
            double[] values = Fixtures.column(fit, "replicates.csv", name);
            boolean undetermined = List.of(names.split(" ")).contains(name);
            assertArrayEquals(
                    undetermined ? lacking : new int[0],
                    Matrices.indices(values.length, k -> Double.isNaN(values[k])),
                    name);
            if (undetermined) Fixtures.assertWarns(fit, lacking.length + " of 16 replicates do not determine " + name);
        }
    }

    @Test
    void aSimulatedStudyDoesNotRecoverWhatItsDesignHides() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a + if(t > 10, b, 0)",
                        LEVEL + "; " + LEVEL.replace("a = {", "b = {"),
                        "error = 'constant'"),
                data(12, 0, 0));
        Output study = Proxmix.sse(model, QUICK.withReplicates(2));
        for (String name : List.of("b", "omega(b)"))
            assertArrayEquals(
                    new double[] {Double.NaN, Double.NaN}, Fixtures.column(study, "replicates.csv", name), name);
        assertTrue(Matrices.allFinite(Fixtures.column(study, "replicates.csv", "omega(a)")));
    }

    /** Beside the true effect of X, its echo adds nothing; without it, every half would select the echo. */
    @Test
    void subsamplesTakeTheFixedValuesOfAResult() {
        String text = Fixtures.model(
                        "y = a",
                        LEVEL.replace(" }", ", effects = [{ term = 'X', init = 3, fixed = true }] }"),
                        "error = 'constant'")
                + "[select]\ncandidates = ['ECHO']";
        String data = data(40, 3, 0);
        Path known = Fixtures.write(
                folder,
                "known.json",
                Proxmix.fit(Fixtures.study(folder, text, data), QUICK).toJson());
        Fit fit = Proxmix.select(
                Fixtures.study(folder, text.replace("init = 3", "init = 0"), data),
                QUICK.withFrom(known).withStability(4));
        assertTrue(Arrays.stream(Fixtures.column(fit, "stability.csv", "frequency"))
                        .sum()
                <= 0.5);
    }

    /** The design is balanced, so the maximum is the difference of two means; its standard error is 0.05. */
    @ParameterizedTest
    @EnumSource(names = {"SAEM", "EM"})
    void aSelectedTermThatChangesIsEstimatedWithoutNewtonSteps(Algorithm algorithm) {
        String text = Fixtures.model("y = a", LEVEL, "error = 'constant'") + "[select]\ncandidates = ['FED']";
        Fit chosen = Proxmix.select(Fixtures.study(folder, text, data(30, 0, 1)), QUICK);
        Path earlier = Fixtures.write(folder, "earlier.json", chosen.toJson());
        Fit fit = Proxmix.fit(
                Fixtures.study(folder, text, data(30, 0, 2)),
                QUICK.withFrom(earlier).withPolish(false).withAlgorithm(algorithm));
        assertEquals(
                chosen.estimates().get("a~FED").value() + 1,
                fit.estimates().get("a~FED").value(),
                0.015);
    }
}

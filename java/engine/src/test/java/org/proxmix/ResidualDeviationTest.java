package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.study.Study;

/** A standard deviation that the user writes. */
class ResidualDeviationTest {
    @TempDir
    Path folder;

    private static final String BY_ARM = "sd = 'if(ARM == 1, low, high)'";
    private static final String PARAMETERS =
            "y = { init = 5, distribution = 'normal', random = false, fixed = true }; low = { init = 0.5, random = false }; high = { init = 3, random = false }";

    private static String arms(int subjects) {
        SplittableRandom random = new SplittableRandom(4);
        StringBuilder data = new StringBuilder("ID,TIME,DV,ARM\n");
        for (int id = 0; id < subjects; id++)
            data.append(id + ",1," + (5 + (id % 2 == 0 ? 1 : 2) * random.nextGaussian()) + "," + (1 + id % 2) + "\n");
        return data.toString();
    }

    /** About 5, of every other value. */
    private static double rootMeanSquare(double[] values, int first) {
        return Math.sqrt(IntStream.range(0, values.length / 2)
                .mapToDouble(i -> Math.pow(values[2 * i + first] - 5, 2))
                .average()
                .orElseThrow());
    }

    @Test
    void eachArmGetsItsRootMeanSquareAndResidualsAreScaledByIt() {
        Fit fit = Proxmix.fit(
                Fixtures.study(folder, Fixtures.model("", PARAMETERS, BY_ARM), arms(200)), Options.defaults());
        double[] values = Fixtures.column(fit, "predictions.csv", "DV");
        double[] deviations = {
            fit.estimates().get("low").value(), fit.estimates().get("high").value()
        };
        // The fit stops within a tenth of a standard error, which is 7%.
        assertClose(new double[] {rootMeanSquare(values, 0), rootMeanSquare(values, 1)}, deviations, 0.007);
        double[] expected = IntStream.range(0, values.length)
                .mapToDouble(i -> (values[i] - 5) / deviations[i % 2])
                .toArray();
        assertClose(expected, Fixtures.column(fit, "predictions.csv", "IWRES"), 1e-9);
        assertClose(expected, Fixtures.column(fit, "predictions.csv", "CWRES"), 1e-9);
        assertEquals(List.of(), fit.warnings());
    }

    @Test
    void isSimulated() {
        double[] values = Fixtures.column(
                Proxmix.simulate(
                        Fixtures.study(folder, Fixtures.model("", PARAMETERS, BY_ARM), arms(10_000)),
                        Options.defaults()),
                "data.csv",
                "DV");
        // Four standard errors of a deviation from 5,000 values.
        assertClose(new double[] {0.5, 3}, new double[] {rootMeanSquare(values, 0), rootMeanSquare(values, 1)}, 0.04);
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#engines")
    void isCensoredOnEitherScale(Engine engine) {
        for (boolean logs : new boolean[] {false, true}) {
            Path model = Fixtures.study(
                    folder,
                    Fixtures.model("", PARAMETERS, BY_ARM + (logs ? "\nerror = 'lognormal'" : "")),
                    "ID,TIME,DV,ARM,CENS\n1,1,4.5,1,1\n1,2,9,2,-1\n1,3,6,2,0\n");
            DoubleUnaryOperator gap = value -> logs ? Math.log(value / 5) : value - 5;
            NormalDistribution high = new NormalDistribution(null, 0, 3);
            double expected = new NormalDistribution(null, 0, 0.5).cumulativeProbability(gap.applyAsDouble(4.5))
                    * high.cumulativeProbability(-gap.applyAsDouble(9))
                    * high.density(gap.applyAsDouble(6))
                    / (logs ? 6 : 1);
            try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, 1, 1)) {
                assertEquals(
                        Math.log(expected),
                        new Predictor(workspace)
                                .population(workspace.study().start())
                                .logLikelihoods()[2],
                        1e-10);
            }
        }
    }

    @Test
    void agreesWithTheNamedErrorThatItSpellsOut() {
        String data = Fixtures.oralData(40, 2);
        Options options = Options.defaults().withReport(false);
        Fit named = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'proportional'"),
                        data),
                options);
        Fit own = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = pk(ka, V, CL)",
                                Fixtures.ORAL_PARAMETERS + "; b = { init = 1, random = false }",
                                "sd = 'b * y'"),
                        data),
                options);
        // Three Monte Carlo errors of the difference, and a fifth of a standard error.
        assertEquals(named.minus2LogLik(), own.minus2LogLik(), 0.3);
        Estimate expected = named.estimates().get("prop(y)");
        assertEquals(
                expected.value(),
                own.estimates().get("b").value(),
                0.2 * expected.standardError().orElseThrow());
    }

    @Test
    void aNegativeOneIsNamed() {
        Path model =
                Fixtures.study(folder, Fixtures.model("", PARAMETERS, "sd = 'if(ARM == 1, low, -high)'"), arms(20));
        Fixtures.assertWarns(Proxmix.fit(model, Options.defaults()), "sd is negative", "ID '1'");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "sd = 'low + high * DV' | depends on DV",
                "sd = '(low + high) * (ARM - 1)' | standard deviation is 0",
                "sd = 'low + high + middle' | 'middle' is not a parameter",
                "sd = 'low + high'; error = 'combined' | both give",
                "sd = 'low + high'; add = 1 | no part of",
                "sd = 'low + high'; distribution = 'poisson' | either an error or a distribution"
            })
    void refusals(String observation, String words) {
        Path model = Fixtures.study(folder, Fixtures.model("", PARAMETERS, observation.replace("; ", "\n")), arms(4));
        Fixtures.assertRefused(() -> Proxmix.fit(model, Options.defaults()), words);
    }
}

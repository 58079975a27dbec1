package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;

/** Likelihoods with ridges, boundaries and several maxima. */
class HardFitTest {
    private static final Options DEFAULTS = Options.defaults().withReport(false);
    private static final double[] TIMES = {0.5, 1, 1.5, 2, 3, 5, 8, 12, 24};

    @TempDir
    Path folder;

    private Fit fit(String modelKeys, String equations, String parameters, String error, CharSequence data) {
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(equations, parameters, "error = '" + error + "'")
                                .replace("[parameters]", modelKeys + "\n[parameters]"),
                        data),
                DEFAULTS);
        assertTrue(fit.converged(), fit.warnings()::toString);
        return fit;
    }

    /** The same maximum, to a fifth of a standard error, with standard errors within 10%. */
    private static void assertAgree(Fit expected, String name, Fit actual, String actualName) {
        double error = expected.estimates().get(name).standardError().orElseThrow();
        assertEquals(expected.minus2LogLik(), actual.minus2LogLik(), 0.2);
        assertEquals(
                expected.estimates().get(name).value(),
                actual.estimates().get(actualName).value(),
                0.2 * error);
        assertEquals(
                error,
                actual.estimates().get(actualName).standardError().orElse(0),
                0.1 * error,
                actual.warnings()::toString);
    }

    /** V and CL share one random effect, and the year acts on both. */
    private static StringBuilder oral(double byYear) {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder data = new StringBuilder("ID,TIME,DV,AMT,YEAR\n");
        for (int id = 0; id < 30; id++) {
            int year = 2010 + id % 11;
            double volume = 40 * Math.exp(0.3 * random.nextGaussian() + byYear * (year - 2015));
            data.append(id + ",0,.,200," + year + "\n");
            for (double t : TIMES)
                data.append(id + "," + t + ","
                        + 200
                                * 1.2
                                / 1.12
                                / volume
                                * (Math.exp(-0.08 * t) - Math.exp(-1.2 * t))
                                * (1 + 0.1 * random.nextGaussian())
                        + ",0," + year + "\n");
        }
        return data;
    }

    /** As an effect, the same term has sufficient statistics, and no ridge to follow. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCalendarYearMayStandInTheEquations(boolean random) {
        String others =
                "ka = { init = 1, random = false }; k = { init = 0.1, random = false }; V = { init = 30, random = "
                        + random;
        Fit plain = fit("", "y = pk(ka, V, k)", others + ", effects = ['YEAR - 2015'] }", "proportional", oral(0.05));
        Fit written = fit(
                "",
                "y = pk(ka, V = V * exp(c * YEAR), k)",
                others + " }; c = { init = 0, distribution = 'normal', random = false }",
                "proportional",
                oral(0.05));
        assertAgree(plain, "V~YEAR - 2015", written, "c");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "y = pk(ka, V = V * s, CL = CL * s)",
                "d/dt(gut) = -ka * gut\nd/dt(y) = ka * gut / (V * s) - CL / V * y"
            })
    void withOneSharedEffectTheFitKeepsItsSideOfTheFlipFlop(String equations) {
        Fit plain = fit(
                "",
                "y = pk(ka, V, k)",
                "ka = { init = 1, random = false }; V = { init = 30 }; k = { init = 0.1, random = false }",
                "proportional",
                oral(0));
        Fit shared = fit(
                "",
                equations,
                "ka = { init = 1, random = false }; V = { init = 20, random = false }; CL = { init = 2, random = false }; s = { init = 1, fixed = true }",
                "proportional",
                oral(0));
        assertAgree(plain, "V", shared, "V");
        Fixtures.assertWarns(shared, "Flip-flop");
    }

    /** With every subject's V well determined, the standard error of its typical value is V omega / sqrt(subjects). */
    @Test
    void aBlockOfRankOneLeavesTheTypicalValuesTheirErrors() {
        Fit fit = fit(
                "correlated = [['ka', 'V', 'CL']]",
                "y = pk(ka, V, CL)",
                "ka = { init = 1 }; V = { init = 20 }; CL = { init = 2 }",
                "proportional",
                oral(0));
        Estimate volume = fit.estimates().get("V");
        assertEquals(
                1,
                volume.standardError().orElse(0)
                        / (volume.value() * fit.estimates().get("omega(V)").value() / Math.sqrt(30)),
                0.1);
    }

    @Test
    void whatTheDataCannotTellApartStillHasNoErrors() {
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = pk(ka, V = V + W, k)",
                                "ka = { init = 1, random = false }; k = { init = 0.1 }; V = { init = 20, random = false }; W = { init = 9, random = false }",
                                "error = 'proportional'"),
                        oral(0)),
                DEFAULTS);
        assertTrue(
                fit.estimates().get("W").standardError().isEmpty()
                        && fit.estimates().get("ka").standardError().isPresent(),
                fit::summary);
    }

    /** The initial values are the truth in one fit. In the other, ka can run off while the transit takes its part. */
    @ParameterizedTest
    @CsvSource({"1, 1", "2, 1", "3, 8"})
    void aTransitModelEndsAtItsHigherMaximum(int seed, double absorption) {
        String equations = "y = pk(mtt, n, ka, V, CL)";
        String truth =
                "ka = { init = 1, random = false }; V = { init = 50, omega = 0.2 }; CL = { init = 6, omega = 0.3 }; mtt = { init = 1.4, omega = 0.2 }; n = { init = 4, random = false }";
        String design = "ID,TIME,AMT\n"
                + IntStream.range(0, 24)
                        .mapToObj(id -> ("1,0,100\n" + Fixtures.rows(",0", TIMES)).replaceAll("(?m)^1,", id + ","))
                        .collect(Collectors.joining());
        Proxmix.simulate(
                        Fixtures.study(
                                folder,
                                Fixtures.model(equations, truth, "error = 'combined'\nadd = 0.02\nprop = 0.1"),
                                design),
                        DEFAULTS.withSeed(seed))
                .write(folder.resolve("out"));
        String data = Fixtures.read(folder.resolve("out/data.csv"));
        Fit near = fit("", equations, truth, "combined", data);
        Fit far = fit(
                "",
                equations,
                "ka = { init = " + absorption
                        + ", random = false }; V = { init = 30 }; CL = { init = 4 }; mtt = { init = 3 }; n = { init = 2, random = false }",
                "combined",
                data);
        assertTrue(far.minus2LogLik() < near.minus2LogLik() + 0.5, far::summary);
    }

    /** Lines that fan in toward time 5 need a slope that falls as the intercept rises. */
    @ParameterizedTest
    @CsvSource({"-0.2, correlation with a", "0, consider removing"})
    void aVarianceAtZeroIsTestedForAMissingCorrelation(double slopeByEffect, String words) {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int id = 0; id < 100; id += 2) {
            double effect = 2 * random.nextGaussian();
            double[] errors = {random.nextGaussian(), random.nextGaussian()};
            // The errors are the same at both ends, so they give the slopes no spread; and each subject has its mirror
            // image.
            for (int t = 0; t < 6; t++) {
                int sign = t < 3 ? 1 : -1;
                data.append(id + t / 3 + "," + t % 3 + ","
                        + (10 + sign * (effect * (1 + slopeByEffect * (t % 3)) + errors[t % 3 % 2])) + "\n");
            }
        }
        Fixtures.assertWarns(
                fit(
                        "",
                        "y = a + b * t",
                        "a = { init = 9, distribution = 'normal' }; b = { init = 1, distribution = 'normal' }",
                        "constant",
                        data),
                "omega(b)",
                words);
    }

    @Test
    void anIntervalEndsAtItsBound() {
        Fit fit = fit(
                "",
                "y = a",
                "a = { init = 2, random = false, lower = 1.9, upper = 2.5 }",
                "constant",
                "ID,TIME,DV\n1,0,1\n1,1,2\n1,2,3.3\n");
        assertEquals(
                List.of(1.9, 2.5),
                List.of(
                        fit.estimates().get("a").lower().orElseThrow(),
                        fit.estimates().get("a").upper().orElseThrow()));
    }

    /**
     * Rich data say much about an exponent of weight, and the random effect takes nearly all of it away. Written as an effect, the same
     * exponent has sufficient statistics, and so an information that needs no such care.
     */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void aParameterThatARandomEffectMakesUpForKeepsItsStandardError(Backend backend) {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder data = new StringBuilder("ID,TIME,DV,WT\n");
        for (int id = 0; id < 30; id++) {
            double weight = random.nextInt(40, 110);
            double level = 10 * Math.pow(weight / 70, 0.8) * Math.exp(0.3 * random.nextGaussian());
            for (int time = 0; time < 40; time++)
                data.append(id + "," + time + "," + (level + 0.2 * random.nextGaussian()) + "," + weight + "\n");
        }
        Options options = Options.defaults().withReport(false).withBackend(backend);
        Fit effect = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model("", "y = { init = 8, effects = ['log(WT/70)'] }", "error = 'constant'"),
                        data),
                options);
        Fit direct = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = a + a * ((WT/70)^b - 1)",
                                "a = { init = 8 }; b = { init = 0.5, random = false, distribution = 'normal' }",
                                "error = 'constant'"),
                        data),
                options);
        Estimate expected = effect.estimates().get("y~log(WT/70)");
        double error = expected.standardError().orElseThrow();
        assertEquals(effect.minus2LogLik(), direct.minus2LogLik(), 0.2);
        assertEquals(expected.value(), direct.estimates().get("b").value(), 0.15 * error);
        assertEquals(error, direct.estimates().get("b").standardError().orElseThrow(), 0.03 * error);
    }
}

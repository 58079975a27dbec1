package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertWarns;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;

/** Each likelihood here has no maximum by construction, unless the test says that it has. */
class NoMaximumTest {
    private static final Options QUICK = Options.defaults().withReport(false).withThreads(1);
    private static final String FREE = "a = { init = 1, random = false }";

    private final SplittableRandom random = new SplittableRandom(1);

    @TempDir
    Path folder;

    /** The function gives each of twenty subjects' rows without the ID, separated by blanks. */
    private static String data(String header, IntFunction<String> rows) {
        return IntStream.range(0, 20)
                .mapToObj(id -> id + "," + rows.apply(id).replace(" ", "\n" + id + ",") + "\n")
                .collect(Collectors.joining("", header + "\n", ""));
    }

    private Fit fit(String equations, String parameters, String observation, String data, Options options) {
        return Proxmix.fit(Fixtures.study(folder, Fixtures.model(equations, parameters, observation), data), options);
    }

    private static void assertHasMaximum(Fit fit) {
        assertEquals(
                List.of(),
                fit.warnings().stream()
                        .filter(each -> each.contains("no maximum"))
                        .toList());
    }

    private String decay(int id) {
        double level = 5 * Math.exp(0.2 * random.nextGaussian());
        return "0,100,. 1,0," + level * Math.exp(0.1 * random.nextGaussian()) + " 4,0,"
                + level / 2 * Math.exp(0.1 * random.nextGaussian()) + " 12,0," + (id == 3 ? 0 : level / 9);
    }

    @ParameterizedTest
    @EnumSource(names = {"EXACT", "FOCEI"})
    void aZeroUnderAProportionalErrorIsNamed(LikelihoodMethod method) {
        String data = data("ID,TIME,AMT,DV", this::decay);
        String parameters = "V = { init = 20 }; CL = { init = 3, random = false }";
        Options options = QUICK.withLikelihood(method);
        assertWarns(
                fit("y = pk(V, CL)", parameters, "error = 'proportional'", data, options),
                "no maximum",
                "DV is 0 on 1 observation, on line 17 (ID '3')");
        assertHasMaximum(fit("y = pk(V, CL)", parameters, "error = 'combined'", data, options));
    }

    @ParameterizedTest
    @CsvSource({
        "F * EXP(EPS(1)), true",
        "F + SQRT(F ** 1.5) * EPS(1), true",
        "F + SQRT(0.01 + F * F) * EPS(1), false",
        "F + EPS(1), false"
    })
    void aStreamsErrorIsJudgedByItsValueAtAPredictionOfZero(String observation, boolean vanishes) {
        Fit fit = Proxmix.fit(
                Fixtures.stream(
                        folder,
                        "\n$SUBROUTINES ADVAN1 TRANS2\n$PK\nCL = THETA(1)\nV = THETA(2) * EXP(ETA(1))\nS1 = V\n$ERROR\nY = "
                                + observation
                                + "\n$THETA (0, 3) (0, 20)\n$OMEGA 0.1\n$SIGMA 0.1\n$ESTIMATION METHOD=0\n",
                        data("ID,TIME,AMT,DV", this::decay)),
                QUICK);
        if (vanishes) assertWarns(fit, "no maximum", "DV is 0 on 1 observation");
        else assertHasMaximum(fit);
    }

    @ParameterizedTest
    @EnumSource(names = {"EXACT", "FOCEI"})
    void zerosBeforeTheDoseTakeTheConstantErrorToZero(LikelihoodMethod method) {
        Fit fit = fit(
                "y = pk(V, CL)",
                "V = { init = 20, random = false }; CL = { init = 3, random = false }",
                "error = 'combined'",
                data("ID,TIME,AMT,DV", id -> "-1,0,0 " + decay(0)),
                QUICK.withLikelihood(method));
        assertFalse(fit.converged());
        assertWarns(fit, "no maximum", "falls to 0 on 20 observations, first on line 2", "Their DV is 0");
    }

    @Test
    void dataWithoutNoiseDoNotConverge() {
        Fit fit = fit(
                "y = a * t",
                "a = { init = 1 }",
                "error = 'constant'",
                data("ID,TIME,DV", id -> "1," + (id + 1) + " 2," + 2 * (id + 1) + " 4," + 4 * (id + 1)),
                QUICK);
        assertFalse(fit.converged());
        assertWarns(fit, "no maximum", "falls to 0 on 60 observations");
    }

    @ParameterizedTest
    @CsvSource({
        "bernoulli, a / (1 + a), EXACT",
        "bernoulli, a / (1 + a), LAPLACE",
        "poisson, a, EXACT",
        "event, a, EXACT",
        "event, a, LAPLACE"
    })
    void aGroupWithOneOutcomeIsSeparation(String distribution, String mean, LikelihoodMethod method) {
        String parameters = "a = { init = 1, random = false, effects = ['X'] }";
        String observation = "distribution = '" + distribution + "'";
        Options options = QUICK.withLikelihood(method);
        assertWarns(
                fit(
                        "y = " + mean,
                        parameters,
                        observation,
                        data("ID,TIME,DV,X", id -> "2," + (id % 4 == 0 ? 1 : 0) + "," + id % 2),
                        options),
                "no maximum",
                "a~X toward minus infinity",
                "10 observations, first on line 3",
                "separation");
        assertHasMaximum(fit(
                "y = " + mean,
                parameters,
                observation,
                data("ID,TIME,DV,X", id -> "2," + (id % 4 == 0 || id == 1 ? 1 : 0) + "," + id % 2),
                options));
    }

    @Test
    void subjectsWithOneOutcomeEachTakeOmegaToInfinity() {
        assertWarns(
                fit(
                        "y = expit(a)",
                        "a = { init = 0.1, distribution = 'normal' }",
                        "distribution = 'bernoulli'",
                        data("ID,TIME,DV", id -> "1,? 2,? 3,? 4,? 5,?".replace("?", "" + id % 2)),
                        QUICK),
                "no maximum",
                "omega(a) toward infinity",
                "separation");
    }

    @Test
    void anEndpointThatIsBoundedFromOneSideIsNamed() {
        assertWarns(
                fit("y = a", FREE, "distribution = 'event'", data("ID,TIME,DV", id -> "5,0"), QUICK),
                "no maximum",
                "a toward 0",
                "no events of y");
        assertWarns(
                fit("y = a", FREE, "sd = 0.1", data("ID,TIME,DV,CENS", id -> "5,1,-1"), QUICK),
                "no maximum",
                "All the observations of y are censored");
        assertWarns(
                fit(
                        "y = log(a)\nlow = 0\nhigh = b",
                        FREE + "; b = { init = 1, random = false }",
                        "distribution = 'ordinal'\nthresholds = ['low', 'high']",
                        data("ID,TIME,DV", id -> "5," + id % 2),
                        QUICK),
                "no maximum",
                "b toward infinity",
                "the level 2");
    }

    /** The data bend upward, so a straight line is the best that a hyperbola can do. A product of two parameters has a ridge of maxima. */
    @Test
    void aRunOffIsToldFromARidge() {
        String data = data(
                "ID,TIME,DV",
                id -> "1," + random.nextGaussian(1, 0.2) + " 4," + random.nextGaussian(4.4, 0.2) + " 8,"
                        + random.nextGaussian(10, 0.2));
        String parameters = "a = { init = 30, random = false }; b = { init = 30, random = false }";
        assertWarns(
                fit("y = a * t / (b + t)", parameters, "error = 'constant'", data, QUICK),
                "no maximum",
                "a toward infinity and b toward infinity");
        Fit ridge = fit("y = a * b * t", parameters, "error = 'constant'", data, QUICK);
        assertWarns(ridge, "singular");
        assertHasMaximum(ridge);
    }

    private Fit mixture(String second, String rest, String data) {
        return Proxmix.fit(
                Fixtures.stream(
                        folder,
                        "\n$PRED\nY = THETA(1) + ETA(1) + EPS(1)\nIF (MIXNUM.EQ.2) Y = " + second
                                + "\n$MIX\nNSPOP = 2\nP(1) = THETA(3)\nP(2) = 1 - THETA(3)\n$THETA 10 20 (0, 0.7, 1)\n$OMEGA 1\n$SIGMA 0.3"
                                + rest + "\n$ESTIMATION METHOD=1\n",
                        data),
                QUICK);
    }

    @Test
    void aSubpopulationThatCollapsesIsNamed() {
        String data = data("ID,TIME,DV", id -> {
            double level = random.nextGaussian(10, 1);
            return "1," + random.nextGaussian(level, 0.5) + " 2," + random.nextGaussian(level, 0.5);
        });
        assertWarns(mixture("THETA(2) + ETA(1) + EPS(1)", "", data), "no subject is in subpopulation 2");
        assertWarns(
                mixture("THETA(2) + EPS(2)", " 4", data + "99,1,22\n"),
                "no maximum",
                "(ID '99')",
                "Subpopulation 2 has collapsed");
        Fit sound = mixture("THETA(2) + ETA(1) + EPS(1)", "", data + "98,1,21\n98,2,22\n99,1,19\n");
        assertTrue(sound.converged());
        assertHasMaximum(sound);
    }
}

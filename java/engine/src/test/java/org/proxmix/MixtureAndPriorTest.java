package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.kernel.Quadrature;
import org.proxmix.math.Matrices;

/** On a random intercept with one observation a subject, whose marginal distribution is normal. */
class MixtureAndPriorTest {
    @TempDir
    Path folder;

    private static final double[] VALUES = {-0.4, 0.3, 1.1, 0.2, 5.3, 4.1, -1.2, 0.7, 6.0, 0.1};
    private static final String DATA = "ID,TIME,DV\n"
            + IntStream.range(0, VALUES.length)
                    .mapToObj(i -> (i + 1) + ",1," + VALUES[i] + "\n")
                    .collect(Collectors.joining());

    static Stream<Arguments> methodsAndBackends() {
        return Stream.of(LikelihoodMethod.EXACT, LikelihoodMethod.FOCEI)
                .flatMap(method -> Fixtures.backends().stream().map(backend -> Arguments.of(method, backend)));
    }

    private static Options options(LikelihoodMethod method, Backend backend) {
        return Options.defaults().withReport(false).withLikelihood(method).withBackend(backend);
    }

    private static double density(double value, double mean) {
        return Math.exp(Quadrature.logNormal(value, mean, 1));
    }

    @ParameterizedTest
    @MethodSource("methodsAndBackends")
    void aMixtureSumsItsSubpopulations(LikelihoodMethod method, Backend backend) {
        Path toml = Fixtures.study(
                folder,
                Fixtures.model(
                                "y = a + if(subpopulation == 2, d, 0)",
                                "a = { init = 0, omega = { init = 0.6, fixed = true }, distribution = 'normal' }; d = { init = 2, random = false }; p = { init = 0.6, random = false, distribution = 'logit' }",
                                "sd = 0.8")
                        .replace("[parameters]", "mixture = ['p', '1 - p']\n[parameters]"),
                DATA);
        Path stream = Fixtures.stream(folder, """

      $PRED
      Y = THETA(1) + ETA(1) + EPS(1)
      IF (MIXNUM.EQ.2) Y = Y + THETA(2)
      $MIX
      NSPOP = 2
      P(1) = THETA(3)
      P(2) = 1 - THETA(3)
      $THETA 0.0001 (0, 2) (0, 0.6, 1)
      $OMEGA 0.36 FIX
      $SIGMA 0.64 FIX
      $ESTIMATION METHOD=1
      """, DATA);
        double expected = Arrays.stream(VALUES)
                .map(value -> -2 * Math.log(0.6 * density(value, 0) + 0.4 * density(value, 2)))
                .sum();
        for (Path model : List.of(toml, stream)) {
            Fit at = Proxmix.fit(model, options(method, backend).withEvaluate(true));
            assertEquals(expected, at.minus2LogLik(), method == LikelihoodMethod.EXACT ? 0.1 : 0.005);
            assertEquals(
                    1 / (1 + 0.4 * density(1.1, 2) / (0.6 * density(1.1, 0))),
                    Fixtures.column(at, "individuals.csv", "P(1)")[2],
                    0.01);
        }
        // The groups are far apart, so the estimates are their shares and means.
        Fit fit = Proxmix.fit(toml, options(method, backend));
        assertEquals(0.7, fit.estimates().get("p").value(), 0.02);
        assertEquals(15.4 / 3 - 0.8 / 7, fit.estimates().get("d").value(), 0.1);
    }

    @ParameterizedTest
    @MethodSource("methodsAndBackends")
    void aNormalPriorGivesTheConjugatePosterior(LikelihoodMethod method, Backend backend) {
        Path toml = Fixtures.study(
                folder,
                Fixtures.model(
                                "",
                                "y = { init = 1, omega = { init = 0.6, fixed = true }, distribution = 'normal' }",
                                "sd = 0.8")
                        + "[priors]\ny = { mean = -1, sd = 0.5 }\n",
                DATA);
        Path stream = Fixtures.stream(folder, """

      $PRIOR NWPRI
      $PRED
      Y = THETA(1) + ETA(1) + EPS(1)
      $THETA 1
      $OMEGA 0.36 FIX
      $SIGMA 0.64 FIX
      $THETAP -1 FIX
      $THETAPV 0.25 FIX
      $ESTIMATION METHOD=1
      $COVARIANCE MATRIX=R
      """, DATA);
        double mode = (Arrays.stream(VALUES).sum() - 4) / (VALUES.length + 4);
        for (Path model : List.of(toml, stream)) {
            Fit fit = Proxmix.fit(model, options(method, backend));
            Estimate estimate = fit.estimates().values().iterator().next();
            assertEquals(mode, estimate.value(), 0.03);
            assertEquals(
                    1 / Math.sqrt(VALUES.length + 4), estimate.standardError().orElseThrow(), 0.01);
            assertEquals(
                    Arrays.stream(VALUES)
                                    .map(value -> Math.pow(value - mode, 2))
                                    .sum()
                            + 4 * Math.pow(mode + 1, 2),
                    fit.objective(),
                    0.1);
        }
    }

    @Test
    void aPriorOfAVarianceCountsAsSoManyObservations() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                                "",
                                "y = { init = 0, fixed = true, random = false, distribution = 'normal' }",
                                "error = 'constant'")
                        + "[priors]\n'add(y)' = { mode = 1, degrees = 5 }\n",
                DATA);
        assertEquals(
                Math.sqrt((Matrices.dot(VALUES, VALUES) + 5) / (VALUES.length + 5)),
                Proxmix.fit(model, options(LikelihoodMethod.FOCE, Backend.AUTO))
                        .estimates()
                        .get("add(y)")
                        .value(),
                0.01);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"z = { mean = 1, sd = 1 }|z", "y = { mean = 1, sd = 0 }|sd", "y = { mean = -1, sd = 1 }|mean"})
    void aFaultyPriorIsRefused(String prior, String word) {
        Path model = Fixtures.study(
                folder, Fixtures.model("", "y = { init = 1 }", "sd = 1") + "[priors]\n" + prior + "\n", DATA);
        Fixtures.assertRefused(() -> Proxmix.fit(model, Options.defaults()), "line", word);
    }
}

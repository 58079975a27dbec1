package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Sampler;
import org.proxmix.kernel.Quadrature;
import org.proxmix.math.EffectiveSize;
import org.proxmix.math.Matrices;
import org.proxmix.output.Json;

/** Each sampler's 8,000 draws have the exact moments, within five Monte Carlo standard errors. */
class SamplerTest {
    private static final double[] TIMES = {0.5, 2, 6};
    private static final double[] VALUES = {7.5, 6.1, 1.2};
    private static final String DATA = "ID,TIME,DV\n"
            + IntStream.range(0, 6)
                    .mapToObj(i -> i / 3 + "," + TIMES[i % 3] + "," + VALUES[i % 3] + "\n")
                    .collect(Collectors.joining());

    @TempDir
    Path folder;

    private Output sample(Sampler sampler, String equation) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        equation,
                        "a = { init = 2, omega = 1, distribution = 'normal' }; b = { init = -1, omega = 0.8, distribution = 'normal' }",
                        "error = 'constant'\nadd = 1.2"),
                DATA);
        return Proxmix.sample(model, Options.defaults().withSampler(sampler).withDraws(1000));
    }

    /** The truth is a sum over a fine grid, which for the linear model is the normal closed form. */
    private static void assertMoments(Output output, BiFunction<double[], Double, Double> curve) {
        List<DoubleBinaryOperator> moments = List.of(
                (a, b) -> a, (a, b) -> b, (a, b) -> (a - 3) * (a - 3), (a, b) -> a * b, (a, b) -> (b + 1) * (b + 1));
        double[] exact = new double[moments.size()];
        double total = 0;
        for (int cell = 0; cell < 300 * 300; cell++) {
            double[] z = {-4 + 0.05 * Math.floorDiv(cell, 300), -7 + 0.04 * (cell % 300)};
            double logDensity = Quadrature.logNormal(z[0], 2, 1) + Quadrature.logNormal(z[1], -1, 0.8);
            for (int j = 0; j < 3; j++) logDensity += Quadrature.logNormal(VALUES[j], curve.apply(z, TIMES[j]), 1.2);
            total += Math.exp(logDensity);
            for (int m = 0; m < exact.length; m++)
                exact[m] += Math.exp(logDensity) * moments.get(m).applyAsDouble(z[0], z[1]);
        }
        double[] a = Fixtures.column(output, "draws.csv", "a");
        double[] b = Fixtures.column(output, "draws.csv", "b");
        for (int m = 0; m < exact.length; m++) {
            double[][] chains = new double[8][1000];
            for (int i = 0; i < a.length; i++)
                chains[i / 1000][i % 1000] = moments.get(m).applyAsDouble(a[i], b[i]);
            double[] all = Arrays.stream(chains).flatMapToDouble(Arrays::stream).toArray();
            double effective = EffectiveSize.of(chains);
            assertTrue(effective > 500, "effective size " + effective);
            assertEquals(
                    exact[m] / total,
                    Matrices.mean(all),
                    5 * Matrices.spread(all) / Math.sqrt(effective),
                    "moment " + m);
        }
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"GIBBS", "WOLFF"})
    void matchesALinearModel(Sampler sampler) throws IOException {
        Output output = sample(sampler, "y = a + b * t");
        assertMoments(output, (z, t) -> z[0] + z[1] * t);
        Map<?, ?> acceptance = (Map<?, ?>) ((Map<?, ?>) Json.read(output.toJson())).get("acceptance");
        if (EnumSet.of(Sampler.IMH, Sampler.LAPLACE, Sampler.VI).contains(sampler))
            assertEquals(1.0, acceptance.get("independent"));
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"GIBBS", "WOLFF"})
    void matchesQuadratureOnANonlinearModel(Sampler sampler) {
        assertMoments(sample(sampler, "y = exp(a - exp(b) * t)"), (z, t) -> Math.exp(z[0] - Math.exp(z[1]) * t));
    }

    /** From far out in a tail, where the normal proposal alone would stay. One chain's noise is about one standard error. */
    @Test
    void fSaemIsNearItsEndAfterTenIterations() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = pk(ka, V, CL)",
                        "ka = { init = 5 }; V = { init = 100 }; CL = { init = 10 }",
                        "error = 'proportional'"),
                Fixtures.oralData(100, 1));
        Fit fit = Proxmix.fit(
                model,
                Options.defaults().withAlgorithm(Algorithm.FSAEM).withChains(1).withReport(false));
        for (String name : List.of("V", "omega(V)", "prop(y)")) {
            Estimate end = fit.estimates().get(name);
            assertEquals(
                    end.value(),
                    Fixtures.column(fit, "trace.csv", name)[9],
                    3 * end.standardError().orElseThrow(),
                    name);
        }
    }

    /** The second likelihood falls off a cliff, which no gradient announces. */
    @Test
    void divergencesAreCountedAndWarnedOf() {
        assertTrue(sample(Sampler.NUTS, "y = a + b * t").toJson().contains("\"divergences\": 0,"));
        Fixtures.assertWarns(sample(Sampler.NUTS, "y = a + b * t + 1000 * (a > 6)"), "ended in a divergence");
    }

    /** An autoregression with coefficient 0.8 has an autocorrelation time of 9; the estimate's error is about 5%. */
    @Test
    void effectiveSizeMatchesAnAutoregression() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] chains = Stream.generate(() -> DoubleStream.iterate(0, x -> 0.8 * x + random.nextGaussian())
                        .limit(9000)
                        .toArray())
                .limit(4)
                .toArray(double[][]::new);
        assertEquals(4000, EffectiveSize.of(chains), 600);
    }
}

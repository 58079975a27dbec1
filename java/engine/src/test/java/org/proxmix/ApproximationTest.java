package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.solvers.BisectionSolver;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.approximate.ApproximateLikelihood;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** FO, FOCE, FOCEI and Laplace against their definitions, worked out by differences for one random effect. */
class ApproximationTest {
    @TempDir
    Path folder;

    private static final double[] TIMES = {0.5, 2, 6};
    private static final double[][] VALUES = {{9.1, 5.2, 1.9}, {8.0, 7.3, 4.4}, {10.2, 3.1, 0.3}, {7.7, 6.0, 2.6}};
    private static final double OMEGA = 0.5;
    private static final double STEP = 1e-4;

    private static double mean(double eta, double time) {
        return 10 * Math.exp(-0.25 * Math.exp(eta) * time);
    }

    private static double variance(double eta, double time) {
        return Math.pow(0.2 + 0.1 * mean(eta, time), 2);
    }

    private static double slope(DoubleUnaryOperator function, double at) {
        return (function.applyAsDouble(at + STEP) - function.applyAsDouble(at - STEP)) / (2 * STEP);
    }

    private static double firstOrder(double[] values) {
        RealMatrix covariance = new Array2DRowRealMatrix(3, 3);
        RealVector residuals = new ArrayRealVector(3);
        double[] slopes = Arrays.stream(TIMES)
                .map(time -> slope(eta -> mean(eta, time), 0))
                .toArray();
        for (int k = 0; k < 3; k++) {
            residuals.setEntry(k, values[k] - mean(0, TIMES[k]));
            for (int l = 0; l < 3; l++)
                covariance.setEntry(k, l, OMEGA * OMEGA * slopes[k] * slopes[l] + (k == l ? variance(0, TIMES[k]) : 0));
        }
        LUDecomposition factors = new LUDecomposition(covariance);
        return Math.log(factors.getDeterminant())
                + residuals.dotProduct(factors.getSolver().solve(residuals));
    }

    private static double conditional(double[] values, LikelihoodMethod method) {
        int interaction = method == LikelihoodMethod.FOCE ? 0 : 1;
        DoubleUnaryOperator deviance = eta -> eta * eta / (OMEGA * OMEGA)
                + IntStream.range(0, 3)
                        .mapToDouble(k -> {
                            double variance = variance(interaction * eta, TIMES[k]);
                            return Math.log(variance) + Math.pow(values[k] - mean(eta, TIMES[k]), 2) / variance;
                        })
                        .sum();
        double mode = new BisectionSolver(1e-10).solve(100, eta -> slope(deviance, eta), -2, 2);
        double curvature = 1 / (OMEGA * OMEGA);
        for (double time : TIMES) {
            double variance = variance(interaction * mode, time);
            curvature += Math.pow(slope(eta -> mean(eta, time), mode), 2) / variance
                    + interaction * Math.pow(slope(eta -> variance(eta, time), mode) / variance, 2) / 2;
        }
        if (method == LikelihoodMethod.LAPLACE) curvature = slope(eta -> slope(deviance, eta), mode) / 2;
        return deviance.applyAsDouble(mode) + Math.log(OMEGA * OMEGA * curvature);
    }

    static Stream<Arguments> methodsAndBackends() {
        return Stream.of(LikelihoodMethod.FO, LikelihoodMethod.FOCE, LikelihoodMethod.FOCEI, LikelihoodMethod.LAPLACE)
                .flatMap(method -> Fixtures.backends().stream().map(backend -> Arguments.of(method, backend)));
    }

    @ParameterizedTest
    @MethodSource("methodsAndBackends")
    void theObjectiveIsItsDefinition(LikelihoodMethod method, Backend backend) {
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < VALUES.length; i++) {
            for (int k = 0; k < 3; k++) data.append(i + "," + TIMES[k] + "," + VALUES[i][k] + "\n");
        }
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = 10 * exp(-k * t)",
                        "k = { init = 0.25, omega = 0.5 }",
                        "error = 'combined'\nadd = 0.2\nprop = 0.1"),
                data);
        Fit fit = Proxmix.fit(
                model,
                Options.defaults()
                        .withReport(false)
                        .withBackend(backend)
                        .withLikelihood(method)
                        .withEvaluate(true));
        double expected = Arrays.stream(VALUES)
                .mapToDouble(values -> method == LikelihoodMethod.FO ? firstOrder(values) : conditional(values, method))
                .sum();
        assertEquals(expected, fit.objective(), 1e-5);
        assertEquals(expected + 12 * Math.log(2 * Math.PI), fit.minus2LogLik(), 1e-5);
    }

    @ParameterizedTest
    @MethodSource("methodsAndBackends")
    void theGradientIsThatOfTheValue(LikelihoodMethod method, Backend backend) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                                "y = pk(ka, V, CL)",
                                "ka = { init = 1.3, random = false }; V = { init = 28, omega = 0.3, effects = [{ term = 'log(WT/70)', init = 0.7 }] }; CL = { init = 2.6, omega = 0.4 }",
                                "error = 'combined'\nadd = 0.2\nprop = 0.1")
                        .replace(
                                "[parameters]",
                                "correlated = [{ parameters = ['V', 'CL'], init = [0.3] }]\n[parameters]"),
                Fixtures.oralData(8, 2));
        Engine engine = Fixtures.engines().stream()
                .filter(each -> each.name().equalsIgnoreCase(backend.name()))
                .findFirst()
                .orElseThrow();
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, 2, 3)) {
            Theta theta = workspace.study().start();
            ApproximateLikelihood likelihood = new ApproximateLikelihood(workspace, Plan.Step.of(method, 0), theta);
            double[] gradient = likelihood.adaptedAt(theta).gradient();
            for (int i : theta.free()) {
                double[] unit = Matrices.identity(theta.size())[i];
                double expected = slope(
                        step -> likelihood
                                .valueAt(theta.with(Matrices.plus(theta.values(), step, unit)))
                                .logLikelihood(),
                        0);
                assertEquals(expected, gradient[i], 5e-3, theta.name(i));
            }
        }
    }

    /** With a balanced design, a random intercept has closed-form estimates and errors, and every method is exact. */
    @ParameterizedTest
    @EnumSource(names = {"FO", "FOCE", "FOCEI", "LAPLACE"})
    void aLinearModelGetsTheAnalysisOfVariance(LikelihoodMethod method) {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        double[] means = new double[30];
        double within = 0;
        for (int i = 0; i < means.length; i++) {
            double own = 5 + 2 * random.nextGaussian();
            double[] values = DoubleStream.generate(() -> own + random.nextGaussian())
                    .limit(4)
                    .toArray();
            for (int k = 0; k < 4; k++) data.append(i + "," + k + "," + values[k] + "\n");
            means[i] = StatUtils.mean(values);
            within += StatUtils.variance(values) / means.length;
        }
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model("", "y = { init = 1, distribution = 'normal' }", "error = 'constant'"),
                        data),
                Options.defaults().withReport(false).withLikelihood(method));
        double between = StatUtils.populationVariance(means);
        assertEquals(List.of(), fit.warnings());
        assertEquals(StatUtils.mean(means), fit.estimates().get("y").value(), 3e-3);
        assertEquals(
                Math.sqrt(between - within / 4), fit.estimates().get("omega(y)").value(), 3e-3);
        assertEquals(Math.sqrt(within), fit.estimates().get("add(y)").value(), 1e-3);
        assertEquals(
                Math.sqrt(between / means.length),
                fit.estimates().get("y").standardError().orElseThrow(),
                3e-3);
    }

    /** The square has two roots, and so the subject two modes. */
    @Test
    void aResultKeepsModesThatAreNotReachedFromZero() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = (a - 0.1)^2", "a = { init = 0, omega = 1, distribution = 'normal' }", "sd = 0.1"),
                "ID,TIME,DV\n1,1,4\n2,1,4\n");
        Options options = Options.defaults()
                .withReport(false)
                .withLikelihood(LikelihoodMethod.FOCE)
                .withEvaluate(true);
        Fit fromZero = Proxmix.fit(model, options);
        Path stored = Fixtures.write(
                folder,
                "result.json",
                fromZero.toJson()
                        .replace(
                                "\"data\":",
                                "\"modes\": {\"ids\": [\"1\", \"2\"], \"values\": [[2.0, -2.0]]}, \"data\":"));
        Fit followed = Proxmix.fit(model, options.withFrom(stored));
        assertEquals(2.1 * 2.1 - 1.9 * 1.9, followed.objective() - fromZero.objective(), 2e-3);
        Fixtures.assertWarns(followed, "more than one mode", "0.80 lower");
        followed.write(folder.resolve("out"));
        assertEquals(
                followed.objective(),
                Proxmix.fit(model, options.withFrom(folder.resolve("out/result.json")))
                        .objective(),
                1e-6);
    }

    @Test
    void firstOrderMethodsRefuseCounts() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("", "y = { init = 2 }", "distribution = 'poisson'"),
                "ID,TIME,DV\n1,1,4\n2,1,1\n");
        Fixtures.assertRefused(
                () -> Proxmix.fit(model, Options.defaults().withLikelihood(LikelihoodMethod.FOCEI)),
                "normal observations",
                "laplace");
    }
}

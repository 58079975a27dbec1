package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Engine;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.kernel.integral.ExactLikelihood;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** From the same state and seed, every back end takes the same steps as the Java one. */
@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class SweepContractTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private static double[] sweepAndIntegrate(Path model, Engine engine, int threads, int chainCount) {
        return sweepAndIntegrate(model, engine, threads, chainCount, Sampler.RWM, 1);
    }

    private static double[] sweepAndIntegrate(
            Path model, Engine engine, int threads, int chainCount, Sampler moves, double batch) {
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, threads, chainCount)) {
            Theta theta = workspace.study().start();
            Chains chains = new Chains(workspace);
            Sweep sweep = new Sweep(workspace, chains, moves, batch, 1);
            SufficientStatistics layout = new SufficientStatistics(theta);
            chains.restart(theta);
            DoubleStream.Builder all = DoubleStream.builder();
            for (int i = 0; i < 3; i++)
                Arrays.stream(sweep.run(theta, layout, 0.1)).forEach(all);
            for (double[] positions : chains.positions(chainCount - 1))
                Arrays.stream(positions).forEach(all);
            ExactLikelihood likelihood = new ExactLikelihood(new ImportanceSampler(workspace, chains, false), 16, 0, 1);
            likelihood.begin(theta, 1);
            Evaluation integral = likelihood.at(theta);

            all.add(integral.logLikelihood());
            Arrays.stream(integral.gradient()).forEach(all);
            return all.build().toArray();
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 1, constant", "7, 3, proportional", "31, 1, combined", "33, 2, combined2", "101, 1, lognormal"})
    void agreesWithJavaAtOddSizes(int subjects, int chains, String error) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = '" + error + "'"),
                Fixtures.oralData(subjects, subjects));
        Fixtures.assertClose(
                sweepAndIntegrate(model, new JavaEngine(), 1, chains),
                sweepAndIntegrate(model, engine, 2, chains),
                1e-10);
    }

    @Test
    void agreesWithJavaOnOdesToTheirTolerance() {
        String odes = "d/dt(gut) = -ka * gut\nd/dt(y) = ka * gut / V - CL / V * y * 50 / (50 + y)";
        Path model = Fixtures.study(
                folder, Fixtures.model(odes, Fixtures.ORAL_PARAMETERS, "error = 'combined'"), Fixtures.oralData(35, 2));
        Fixtures.assertClose(
                sweepAndIntegrate(model, new JavaEngine(), 1, 1), sweepAndIntegrate(model, engine, 2, 1), 1e-6);
    }

    @ParameterizedTest
    @EnumSource(
            mode = EnumSource.Mode.EXCLUDE,
            names = {"GIBBS", "WOLFF"})
    void everySamplerAgreesWithJavaOnAMiniBatch(Sampler sampler) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'combined'"),
                Fixtures.oralData(45, 3));
        Fixtures.assertClose(
                sweepAndIntegrate(model, new JavaEngine(), 1, 2, sampler, 0.4),
                sweepAndIntegrate(model, engine, 2, 2, sampler, 0.4),
                1e-9);
    }

    /** In the larger study, the subjects of a tile take part together. */
    @ParameterizedTest
    @CsvSource({"70, 1", "500, 32"})
    void incrementalStatisticsEqualARecount(int subjects, int together) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'constant'"),
                Fixtures.oralData(subjects, 4));
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, 2, 1)) {
            Theta theta = workspace.study().start();
            Chains chains = new Chains(workspace);
            chains.restart(theta);
            Sweep sweep = new Sweep(workspace, chains, Sampler.RWM, 0.2, 1);
            SufficientStatistics layout = new SufficientStatistics(theta);
            double[] statistics = {};
            for (int i = 0; i < 30; i++) statistics = sweep.run(theta, layout, 0.1);
            double[] volumes = chains.positions(0)[1];
            assertEquals(
                    Matrices.dot(volumes, theta.design().terms().get(1).values()),
                    statistics[layout.cross(1, 1)],
                    1e-10);
            assertEquals(Matrices.dot(volumes, volumes), statistics[layout.second(1, 1)], 1e-10);
            assertEquals(2.0 * workspace.study().endpoints().total(), statistics[layout.curvature(0, 0)], 1e-9);
            // 13 evaluations for each subject moved, within four standard deviations of the sum of 29 binomial batches.
            assertEquals(
                    subjects * (1 + 29 * 0.2),
                    workspace.evaluations() / 13.0,
                    4 * Math.sqrt(29 * 0.2 * 0.8 * subjects * together));
        }
    }

    @Test
    void givesTheSameBitsOnAnyNumberOfThreads() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'combined'"),
                Fixtures.oralData(150, 1));
        assertArrayEquals(sweepAndIntegrate(model, engine, 1, 2), sweepAndIntegrate(model, engine, 5, 2));
    }
}

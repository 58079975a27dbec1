package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;
import org.proxmix.compute.JavaEngine;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;

/** From the same state and seed, every back end takes the same steps as the Java one. */
@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class SweepContractTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private static double[] sweepAndIntegrate(Path model, Engine engine, int threads, int chainCount) {
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, threads, chainCount)) {
            Theta theta = workspace.study().start();
            Chains chains = new Chains(workspace);
            Sweep sweep = new Sweep(workspace, chains);
            chains.restart(theta);
            DoubleStream.Builder all = DoubleStream.builder();
            for (int i = 0; i < 3; i++)
                Arrays.stream(sweep.run(theta, new Statistics(theta), 0.1)).forEach(all);
            for (double[] positions : chains.positions(chainCount - 1))
                Arrays.stream(positions).forEach(all);
            ImportanceSampler sampler = new ImportanceSampler(workspace, chains);
            sampler.begin(theta, 1);
            Integral integral = sampler.integrate(theta, 16, 0);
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

    @Test
    void givesTheSameBitsOnAnyNumberOfThreads() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(ka, V, CL)", Fixtures.ORAL_PARAMETERS, "error = 'combined'"),
                Fixtures.oralData(150, 1));
        assertArrayEquals(sweepAndIntegrate(model, engine, 1, 2), sweepAndIntegrate(model, engine, 5, 2));
    }
}

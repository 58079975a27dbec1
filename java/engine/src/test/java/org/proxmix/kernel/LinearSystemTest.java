package org.proxmix.kernel;

import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.kernel.integral.ExactLikelihood;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Linear ODEs are solved exactly. The truth is the integrator at a tight tolerance, and closed forms. */
class LinearSystemTest {
    @TempDir
    Path folder;

    private static final String DATA = """
ID,TIME,DV,AMT,RATE,CMT,SS,II,WT
1,0,.,100,0,1,0,0,60
1,0.3,9,0,0,1,0,0,60
1,2,.,50,20,2,0,0,60
1,3,8,0,0,1,0,0,80
1,30,1,0,0,1,0,0,80
2,0,.,80,0,1,1,12,70
2,0,3,0,0,1,0,0,70
2,5,7,0,0,1,0,0,70
""";
    private static final String PARAMETERS =
            "a = { init = 1.3, random = false }; b = { init = 0.4, omega = 0.3 }; c = { init = 0.2, random = false }";

    static Stream<Arguments> systems() {
        return Stream.of(
                        // A depot and a star, a chain fed at its end, coincident rates, and a share that arrives.
                        "d/dt(p) = -a*p; d/dt(q) = a*p - b*q - c*WT/70*q + 0.1*r - 0.3*q + 0.02*s; d/dt(r) = c*WT/70*q - 0.1*r; d/dt(s) = 0.3*q - 0.02*s; y = q + r + s",
                        "d/dt(r) = b*q - c*r; d/dt(q) = a*p + c*r - (b + 0.5)*q; d/dt(p) = 0.4*q - a*p + 2; y = p + 2*q",
                        "d/dt(p) = -b*p; d/dt(q) = 0.7*b*p - b*q; y = a*q + c*p",
                        // No tree: a one-way cycle, a long chain, an oscillator and a stiff pair with a metabolite.
                        "d/dt(p) = c*r - a*p; d/dt(q) = a*p - b*q - 0.1*q; d/dt(r) = b*q - c*r; y = q + r",
                        "d/dt(p) = -a*p; d/dt(q) = a*(p - q); d/dt(r) = a*(q - r); d/dt(s) = a*r - b*s; d/dt(u) = c*(s - u) + 1; y = u + s",
                        "d/dt(p) = -a*q - c*p; d/dt(q) = b*p - c*q; y = 200 + p",
                        "d/dt(p) = 900*(q - a*p); d/dt(q) = 900*(a*p - q) - b*q; d/dt(r) = b*q - c*r; y = r + q",
                        // A leading block that drives more, and a rate that switches with the time.
                        "d/dt(p) = -a*p; d/dt(q) = a*p - b*q; d/dt(r) = c*(10*(1 - q^1.5/(50 + q^1.5)) - r); r(0) = 10; y = r",
                        "d/dt(p) = -a*p; d/dt(q) = a*p - if(t > 4, b, c)*q; y = q + 1")
                .flatMap(system ->
                        Fixtures.engines().stream().map(engine -> Arguments.of(system.replace("; ", "\n"), engine)));
    }

    private Path model(String equations, String solver, String data) {
        return Fixtures.study(
                folder,
                Fixtures.model(equations, PARAMETERS, "error = 'combined'")
                        .replace("[parameters]", solver + "\ntolerance = { relative = 1e-10 }\n[parameters]"),
                data);
    }

    private static Evaluation integral(Path model, Engine engine) {
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, 1, 16)) {
            Theta theta = workspace.study().start();
            Chains chains = new Chains(workspace);
            chains.restart(theta);
            ExactLikelihood likelihood = new ExactLikelihood(new ImportanceSampler(workspace, chains, false), 16, 0, 1);
            likelihood.begin(theta, 0);
            return likelihood.at(theta);
        }
    }

    @ParameterizedTest
    @MethodSource("systems")
    void valuesAndDerivativesAreTheIntegrators(String equations, Engine engine) {
        Fixtures.assertClose(
                Fixtures.predict(model(equations, "solver = 'numeric'", DATA), engine),
                Fixtures.predict(model(equations, "", DATA), engine),
                1e-6);
        // The solver's second derivatives at this tolerance take seconds on the other back ends.
        if (engine.name().equals("native")) {
            Evaluation numeric = integral(model(equations, "solver = 'numeric'", DATA), engine);
            Evaluation exact = integral(model(equations, "", DATA), engine);
            Fixtures.assertClose(numeric.gradient(), exact.gradient(), 1e-4);
            for (int i = 0; i < exact.gradient().length; i++)
                Fixtures.assertClose(numeric.information()[i], exact.information()[i], 1e-3);
        }
    }

    /** At the loosest tolerance, only an exact solution has all its digits. */
    @ParameterizedTest
    @CsvSource({"1", "5"})
    void theToleranceDoesNotMatter(int passages) {
        String chain = IntStream.rangeClosed(1, passages)
                .mapToObj(k -> "d/dt(x" + k + ") = a*(x" + (k - 1) + " - x" + k + ")\n")
                .collect(Collectors.joining());
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                                "d/dt(x0) = -a*x0\n" + chain + "y = x" + passages,
                                "a = { init = 0.8 }",
                                "error = 'constant'")
                        .replace("[parameters]", "tolerance = { relative = 1e-3 }\n[parameters]"),
                "ID,TIME,DV,AMT\n1,0,.,1\n1,7,1,0\n");
        Fixtures.assertClose(
                new double[] {Math.pow(5.6, passages) * Math.exp(-5.6) / (passages == 1 ? 1 : 120)},
                Fixtures.predict(model, new JavaEngine()),
                1e-12);
    }

    /** The drug is gone long before the one observation, so the first step must not stride over it. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"d/dt(p) = -9*p; d/dt(q) = 9*p - 4*q", "q = pk(ka = 9, V = 1, k = 4)"})
    void aBriefExposureIsNotMissed(String kinetics) {
        double[] found = Fixtures.predict(
                folder,
                kinetics.replace("; ", "\n") + "\nd/dt(y) = -q*y\ny(0) = 1",
                "ID,TIME,DV,AMT\n1,0,.,2\n1,1000,1,0\n",
                new JavaEngine());
        Fixtures.assertClose(new double[] {Math.exp(-0.5)}, found, 1e-5);
    }
}

package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.study.Study;

@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class SteadyStateTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private double[] predict(String equations, String data) {
        return Fixtures.predict(folder, equations, data, engine);
    }

    private static final String HEADER = "ID,TIME,AMT,SS,II,ADDL\n";
    private static final String SATURABLE = "d/dt(gut) = -gut\nd/dt(body) = gut - 20 * cp / (5 + cp)\ncp = body / 50\n";

    static Stream<String> systems() {
        String drug = "d/dt(body) = -0.1 * body\ncp = body / 50\n";
        return Stream.of(
                SATURABLE + "y = cp",
                // Sigmoid elimination, on which plain Newton steps swing to and fro.
                "d/dt(y) = -30 * y^4 / (400^4 + y^4)",
                // Friberg's neutrophils: a loop of feedback, with an unstable steady state at 0.
                drug
                        + "d/dt(p) = 0.04 * p * ((1 - 0.03 * cp) * (5 / y)^0.2 - 1)\nd/dt(a) = 0.04 * (p - a)\nd/dt(b) = 0.04 * (a - b)\nd/dt(y) = 0.04 * (b - y)\np(0) = 5\na(0) = 5\nb(0) = 5\ny(0) = 5",
                // A tumour that grows away from 0.
                drug + "d/dt(y) = 0.05 * y * (1 - y / 1000) - 0.005 * cp * y\ny(0) = 0.01",
                // Binding that conserves its target.
                "bind = 0.01 * y * free - 0.3 * bound\nd/dt(y) = -0.05 * y - bind\nd/dt(free) = -bind\nd/dt(bound) = bind\nfree(0) = 80",
                // Autoinduction, and a closed form that drives a slow response.
                "d/dt(y) = -0.05 * enzyme * y\nd/dt(enzyme) = 0.01 * (1 + y / (100 + y) - enzyme)\nenzyme(0) = 1",
                "cp = pk(ka = 1, V = 50, CL = 4)\nd/dt(y) = 0.01 * (100 / (1 + cp) - y)\ny(0) = 100");
    }

    @ParameterizedTest
    @MethodSource("systems")
    void itIsTheLimitOfManyDoses(String equations) {
        double[] values =
                predict(equations, HEADER + "1,0,150,1,12,0\n1,5,0,0,0,0\n2,0,150,0,12,600\n2,7205,0,0,0,0\n");
        assertEquals(values[1], values[0], 3e-5 * values[1]);
    }

    /** Each interval closes only 1.5e-4 of the gap, so the truth is found by bisection on the trough. */
    @Test
    void itIsFoundNearCapacity() {
        Integration.Slopes slopes = (t, x) -> new double[] {-x[0], x[0] - 20 * x[1] / (250 + x[1])};
        double gut = 237 / -Math.expm1(-12);
        double low = 0;
        double high = 1e6;
        for (int round = 0; round < 50; round++) {
            double trough = (low + high) / 2;
            if (Integration.advance(slopes, new double[] {gut, trough}, 0, 12, 1)[1] > trough) low = trough;
            else high = trough;
        }
        assertClose(
                new double[] {Integration.advance(slopes, new double[] {gut, low}, 0, 2, 1)[1] / 50},
                predict(SATURABLE + "y = cp", HEADER + "1,0,237,1,12,0\n1,2,0,0,0,0\n"),
                1e-5);
    }

    /** Over an interval at steady state, the AUC is the dose over the clearance. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "cp = pk(ka = 1, V = 30, CL = 2)",
                "d/dt(depot) = -depot\nd/dt(body) = depot - 2 * cp\ncp = body / 30"
            })
    void aCumulativeStateCountsFromTheRecord(String kinetics) {
        assertClose(
                new double[] {0, 50},
                predict(
                        kinetics + "\nlag(depot) = 8\nd/dt(y) = cp\nd/dt(moment) = y",
                        HEADER + "1,0,100,1,24,0\n1,0,0,0,0,0\n1,24,0,0,0,0\n"),
                1e-5);
    }

    @Test
    void withoutAnAmountTheSystemComesToRest() {
        assertClose(
                new double[] {30, (3 + 2) / 0.1},
                predict("d/dt(y) = 3 - 0.1 * y", "ID,TIME,AMT,SS,RATE\n1,0,0,1,0\n1,0,0,0,0\n2,0,0,1,2\n2,0,0,0,0\n"),
                1e-5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                SATURABLE + "y = cp",
                "y = pk(V = 1, k = 0)",
                "d/dt(y) = 0",
                "d/dt(a) = -a\nd/dt(y) = 0.01 * y\ny(0) = 1"
            })
    void whereThereIsNoneTheCauseIsKept(String equations) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(equations, "a0 = { init = 1 }", "error = 'constant'"),
                HEADER + "1,0,241,1,12,0\n1,2,0,0,0,0\n");
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.PREDICT, engine, 1, 1)) {
            Predictor.Predictions predictions =
                    new Predictor(workspace).population(workspace.study().start());
            Fixtures.assertRefused(
                    () -> predictions.requireNumbers(workspace.study(), predictions.values()),
                    "line 3",
                    "no steady state");
        }
    }

    /** Under a constant infusion R, the concentration is Km R / (Vm - R), and the target's share that is bound follows it. */
    @Test
    void itHasExactDerivatives() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "d/dt(c) = -Vm * c / (Km + c)\nd/dt(free) = bound - c * free\nd/dt(bound) = c * free - bound\nfree(0) = total\ny = c + bound",
                        "Km = { init = 2, omega = 0.3 }; Vm = { init = 10, random = false }; total = { init = 3, random = false }",
                        "error = 'constant'\nadd = 0.5"),
                "ID,TIME,AMT,SS,RATE,DV\n1,0,0,1,4,.\n1,0,0,0,0,3\n2,0,0,1,7,.\n2,0,0,0,0,8\n");
        Quadrature.verify(
                model,
                engine,
                (theta, subject, z) -> {
                    double rate = 4 + 3 * subject;
                    double c = theta.applyAsDouble("Km")
                            * Math.exp(theta.applyAsDouble("omega(Km)") * z)
                            * rate
                            / (theta.applyAsDouble("Vm") - rate);
                    return Quadrature.logNormal(
                            3 + 5 * subject,
                            c + theta.applyAsDouble("total") * c / (1 + c),
                            theta.applyAsDouble("add(y)"));
                },
                3e-4);
    }
}

package org.proxmix.kernel;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;

@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class OdeTest {
    private static final String REGIMEN =
            "ID,TIME,AMT,CMT,RATE\n1,0,100,1,0\n1,0.3,0,0,0\n1,1,40,2,8\n1,2,0,0,0\n1,6,0,0,0\n1,8,100,1,0\n1,8,0,0,0\n1,9,0,0,0\n1,40,0,0,0\n2,0,5,1,0\n2,3,0,0,0\n";

    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private double[] predict(String equations, String parameters, String data, String keys) {
        return Fixtures.predict(
                Fixtures.study(
                        folder,
                        Fixtures.numeric(Fixtures.model(equations, parameters, "error = 'constant'"))
                                .replace("[parameters]", keys + "\n[parameters]"),
                        data),
                engine);
    }

    /** The larger ka is stiff: an explicit method would need more steps than it is allowed. */
    @ParameterizedTest
    @CsvSource({"1.3, 1e-6", "1.3, 1e-10", "1e5, 1e-6"})
    void twoCompartmentsMatchTheirClosedForm(double ka, double tolerance) {
        String parameters = "ka = { init = " + ka
                + " }; V = { init = 10 }; CL = { init = 2 }; Q = { init = 3 }; Vp = { init = 30 }";
        String odes =
                "d/dt(gut) = -ka * gut\nd/dt(blood) = ka * gut - CL * y - flow\nd/dt(tissue) = flow\nflow = Q * (y - tissue / Vp)\ny = blood / V";
        Fixtures.assertClose(
                predict("y = pk(ka, V, CL, Q, Vp)", parameters, REGIMEN, ""),
                predict(odes, parameters, REGIMEN, "tolerance = { relative = " + tolerance + " }"),
                3 * tolerance);
    }

    /** A drug that binds its target a million times faster than it is cleared, with a production that varies in time. */
    @Test
    void aStiffBindingModelMatchesCommonsMath() {
        String odes =
                "binding = kon * drug * target - 50 * bound\nd/dt(drug) = -0.1 * drug - binding\nd/dt(target) = 1 + 0.5 * sin(t) - 0.5 * target - binding\n"
                        + "d/dt(bound) = binding - 0.2 * bound\ntarget(0) = 2\ny = if(W == 1, target, drug)";
        double[] times = {0.01, 1, 5, 12, 20};
        String data = "ID,TIME,AMT,W\n1,0,20,0\n"
                + Arrays.stream(times)
                        .mapToObj(t -> "1," + t + ",0,0\n1," + t + ",0,1\n")
                        .collect(Collectors.joining());
        FirstOrderDifferentialEquations system = new FirstOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return 3;
            }

            @Override
            public void computeDerivatives(double t, double[] x, double[] slope) {
                double binding = 5000 * x[0] * x[1] - 50 * x[2];
                slope[0] = -0.1 * x[0] - binding;
                slope[1] = 1 + 0.5 * Math.sin(t) - 0.5 * x[1] - binding;
                slope[2] = binding - 0.2 * x[2];
            }
        };
        double[] expected = new double[2 * times.length];
        double[] x = {20, 2, 0};
        for (int i = 0; i < times.length; i++) {
            new DormandPrince853Integrator(1e-14, 1, 1e-13, 1e-12)
                    .integrate(system, i == 0 ? 0 : times[i - 1], x, times[i], x);
            System.arraycopy(x, 0, expected, 2 * i, 2);
        }
        Fixtures.assertClose(expected, predict(odes, "kon = { init = 5000 }", data, ""), 1e-5);
    }

    /** An effect compartment behind a bolus is itself an oral curve. */
    @Test
    void closedFormsDriveStates() {
        String data = "ID,TIME,AMT\n1,0,100\n1,1,0\n1,4,50\n1,9,0\n";
        String parameters = "ke = { init = 0.7 }; V = { init = 10 }; k = { init = 0.2 }";
        Fixtures.assertClose(
                predict("y = pk(ka = k, V = V * k / ke, k = ke)", parameters, data, ""),
                predict("d/dt(y) = ke * (pk(V, k) - y)", parameters, data, ""),
                3e-6);
    }

    /** The likelihood's derivatives in r and K pass through the solver; the truth is the logistic curve. */
    @ParameterizedTest
    @ValueSource(strings = {"", "\nd/dt(fast) = 1e5 * (y - fast)"})
    void sensitivitiesMatchQuadrature(String stiffPart) {
        double[][] values = {{1.9, 5.5, 9.1}, {1.2, 3.9, 8.8}};
        String data = "ID,TIME,DV\n"
                + IntStream.range(0, 6)
                        .mapToObj(i -> i / 3 + "," + (1 + 2 * (i % 3)) + "," + values[i / 3][i % 3] + "\n")
                        .collect(Collectors.joining());
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "d/dt(y) = r * y * (1 - y / K)\ny(0) = y0" + stiffPart,
                        "y0 = { init = 0.8, omega = 0.3 }; r = { init = 0.9, random = false }; K = { init = 10, random = false }",
                        "error = 'constant'\nadd = 0.5"),
                data);
        Quadrature.verify(
                model,
                engine,
                (theta, subject, z) -> IntStream.range(0, 3)
                        .mapToDouble(j -> {
                            double capacity = theta.applyAsDouble("K");
                            double start = theta.applyAsDouble("y0") * Math.exp(theta.applyAsDouble("omega(y0)") * z);
                            return Quadrature.logNormal(
                                    values[subject][j],
                                    capacity
                                            / (1
                                                    + (capacity / start - 1)
                                                            * Math.exp(-theta.applyAsDouble("r") * (1 + 2 * j))),
                                    theta.applyAsDouble("add(y)"));
                        })
                        .sum(),
                1e-4);
    }
}

package org.proxmix.kernel;

import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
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
class TransitTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private double[] predict(String equations, String data) {
        return Fixtures.predict(folder, equations, data, engine);
    }

    private static final double[] TIMES = {0.05, 0.7, 1.9, 3.3, 8, 23.5, 60};

    private static double density(double age, double mtt, double n) {
        double rate = (n + 1) / mtt;
        return age <= 0 ? 0 : rate * Math.exp(n * Math.log(rate * age) - rate * age - Gamma.logGamma(n + 1));
    }

    /** The depot, two compartments of V 10 and Vp 30, and an effect compartment, under doses of 100 at some times. */
    private static double[] truth(double mtt, double n, double ka, double flow, double[] doses, int observed) {
        Integration.Slopes slopes = (t, x) -> {
            double exchange = flow * (x[1] / 10 - x[2] / 30);
            return new double[] {
                Arrays.stream(doses)
                                .map(dose -> 100 * density(t - dose, mtt, n))
                                .sum()
                        - ka * x[0],
                ka * x[0] - 0.2 * x[1] - exchange,
                exchange,
                0.5 * (x[1] / 10 - x[3])
            };
        };
        double[] x = new double[4];
        double[] values = new double[TIMES.length];
        double now = doses[0];
        for (double stop : DoubleStream.concat(Arrays.stream(doses), Arrays.stream(TIMES))
                .sorted()
                .toArray()) {
            Integration.advance(slopes, x, now, stop, 0.02);
            now = stop;
            int place = Arrays.binarySearch(TIMES, stop);
            if (place >= 0) values[place] = observed == 1 ? x[1] / 10 : x[observed];
        }
        return values;
    }

    private static String call(double mtt, double n, double ka, double flow) {
        return "pk(mtt = " + mtt + ", n = " + n + ", ka = " + ka + ", V = 10, CL = 2"
                + (flow > 0 ? ", Q = " + flow + ", Vp = 30)" : ")");
    }

    /** Among these, ka equals the rate of elimination or of transit, or is far above both. */
    @ParameterizedTest
    @CsvSource({
        "2, 3.4, 1, 0",
        "0.5, 15, 0.9, 3",
        "5, 0.3, 0.2, 0",
        "2, 1, 1, 0",
        "3, 120.5, 2, 3",
        "6, 2, 40, 0",
        "20, 2, 3, 3",
        "1, 0, 1.5, 0"
    })
    void overlappingDosesMatchTheirOdes(double mtt, double n, double ka, double flow) {
        String data = "ID,TIME,AMT\n1,0,100\n" + Fixtures.rows(",0", 0.05, 0.7) + "1,1,100\n1,1.5,100\n"
                + Fixtures.rows(",0", 1.9, 3.3) + "1,4,100\n1,5,100\n" + Fixtures.rows(",0", 8, 23.5, 60);
        assertClose(
                truth(mtt, n, ka, flow, new double[] {0, 1, 1.5, 4, 5}, 1),
                predict("y = " + call(mtt, n, ka, flow), data),
                3e-7);
    }

    @Test
    void aSteadyStateWithALagAndFurtherDosesIsTheLimitOfManyDoses() {
        double[] doses =
                IntStream.rangeClosed(-60, 3).mapToDouble(k -> 0.6 + 4 * k).toArray();
        assertClose(
                truth(5, 2.5, 1.2, 0, doses, 1),
                predict(
                        "y = " + call(5, 2.5, 1.2, 0) + "\nlag(depot) = 0.6\nf(depot) = 0.5",
                        "ID,TIME,AMT,SS,II,ADDL\n1,0,200,1,4,3\n" + Fixtures.rows(",0,0,0,0", TIMES)),
                3e-7);
    }

    @ParameterizedTest
    @ValueSource(strings = {"d/dt(y) = 0.5 * (cp - y)", "d/dt(fast) = 1e7 * (cp - fast)\nd/dt(y) = 0.5 * (fast - y)"})
    void transitDrivesStates(String effect) {
        assertClose(
                truth(2, 3.4, 1, 3, new double[] {0, 6, 12}, 3),
                predict(
                        "cp = " + call(2, 3.4, 1, 3) + "\n" + effect,
                        "ID,TIME,AMT,II,ADDL\n1,0,100,6,2\n" + Fixtures.rows(",0,0,0", TIMES)),
                2e-5);
    }

    @Test
    void aDoseIntoCentralGoesPastTheChain() {
        assertClose(
                new double[] {10 * Math.exp(-0.2), 50 / 2.0 * -Math.expm1(-0.2)},
                predict(
                        "y = " + call(2, 3, 1, 0),
                        "ID,TIME,AMT,CMT,RATE\n1,0,100,2,0\n1,1,0,2,0\n2,0,100,2,50\n2,1,0,2,0\n3,0,1,1,0\n"),
                1e-12);
    }

    /** The truth is in incomplete gamma functions. A whole n ends some series early, but not their derivatives. */
    @Test
    void itHasExactDerivatives() {
        double[] values = {2.2, 6.1};
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = pk(mtt, n, ka, V = 10, k)",
                        "mtt = { init = 1, omega = 0.1 }; n = { init = 2, random = false }; ka = { init = 0.7, random = false }; k = { init = 0.2, random = false }",
                        "error = 'constant'\nadd = 0.5"),
                "ID,TIME,AMT,DV\n1,0,100,.\n1,1.3,0,2.2\n2,0,100,.\n2,4,0,6.1\n");
        Quadrature.verify(
                model,
                engine,
                (theta, subject, z) -> {
                    double shape = theta.applyAsDouble("n") + 1;
                    double rate = shape / theta.applyAsDouble("mtt") * Math.exp(-theta.applyAsDouble("omega(mtt)") * z);
                    double time = subject == 0 ? 1.3 : 4;
                    DoubleUnaryOperator left = k -> Math.exp(-k * time)
                            * Math.pow(rate / (rate - k), shape)
                            * Gamma.regularizedGammaP(shape, (rate - k) * time);
                    double ka = theta.applyAsDouble("ka");
                    double k = theta.applyAsDouble("k");
                    return Quadrature.logNormal(
                            values[subject],
                            10 * ka / (ka - k) * (left.applyAsDouble(k) - left.applyAsDouble(ka)),
                            theta.applyAsDouble("add(y)"));
                },
                1e-4);
    }
}

package org.proxmix.kernel;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;

/** The closed forms against the matrix exponential of the same system, by Taylor series and squaring. */
@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class KineticsTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    /** time, amount, compartment from 1 (0 for a sample), and duration. */
    private static final double[][] EVENTS = {
        {0, 100, 1, 0},
        {0, 0, 0, 0},
        {0.5, 0, 0, 0},
        {1, 60, 1, 3},
        {2, 40, 2, 5},
        {2, 0, 0, 0},
        {3, 25, 3, 0},
        {4, 0, 0, 0},
        {6, 0, 0, 0},
        {6, 80, 2, 0},
        {6, 0, 0, 0},
        {30, 0, 0, 0}
    };

    @Test
    void allSixStructuresMatchAtRandomParameters() {
        SplittableRandom random = new SplittableRandom(3);
        for (int trial = 0; trial < 30; trial++) {
            double[] values = DoubleStream.generate(() -> Math.exp(1.5 * random.nextGaussian()))
                    .limit(7)
                    .toArray();
            compare(trial % 2 == 0, 1 + trial % 3, values);
        }
    }

    @Test
    void coincidingRatesLoseNoAccuracy() {
        for (double gap : new double[] {0, 1e-12, 1e-7, 0.99e-4, 1.01e-4, 1e-3}) {
            compare(true, 1, new double[] {0.2 * (1 + gap), 10, 2, 1, 1, 1, 1});
            // The rates of disposition are 0.5 and 2.
            compare(true, 2, new double[] {2 * (1 + gap), 1, 1, 0.5, 0.5, 1, 1});
            compare(true, 3, new double[] {0.3, 10, 2, 3, 10, 6 * (1 + gap), 20});
        }
    }

    /** The values are ka, V, CL, Q, Vp, Q2 and Vp2. */
    private void compare(boolean oral, int modes, double[] values) {
        List<String> names = List.of("ka", "V", "CL", "Q", "Vp", "Q2", "Vp2");
        int count = modes + (oral ? 1 : 0);
        List<String> used = names.subList(oral ? 0 : 1, 1 + 2 * modes);
        String parameters = used.stream()
                .map(name -> name + " = { init = " + values[names.indexOf(name)] + " }")
                .collect(Collectors.joining("; "));
        StringBuilder data = new StringBuilder("ID,TIME,AMT,CMT,DUR\n");
        for (double[] e : EVENTS)
            data.append("1," + e[0] + "," + e[1] + "," + Math.min(e[2], count) + "," + e[3] + "\n");
        double[] actual = Fixtures.predict(
                Fixtures.study(
                        folder,
                        Fixtures.model("y = pk(" + String.join(", ", used) + ")", parameters, "error = 'constant'"),
                        data),
                engine);
        Fixtures.assertClose(exact(oral ? 1 : 0, count, values), actual, 1e-9);
    }

    private static double[] exact(int central, int count, double[] values) {
        // The last coordinate is the constant 1, which carries the infusions.
        double[][] rates = new double[count + 1][count + 1];
        if (central == 1) flow(rates, 0, 1, values[0]);
        rates[central][central] -= values[2] / values[1];
        for (int c = central + 1; c < count; c++) {
            flow(rates, central, c, values[1 + 2 * (c - central)] / values[1]);
            flow(rates, c, central, values[1 + 2 * (c - central)] / values[2 + 2 * (c - central)]);
        }
        double[] amounts = new double[count + 1];
        amounts[count] = 1;
        List<Double> samples = new ArrayList<>();
        for (double now = 0; now <= 30; now += 0.5) {
            for (double[] event : EVENTS) {
                int into = (int) Math.min(event[2], count) - 1;
                if (event[0] == now && into < 0) samples.add(amounts[central] / values[1]);
                if (event[0] == now && into >= 0 && event[3] == 0) amounts[into] += event[1];
                if (event[3] > 0 && (event[0] == now || event[0] + event[3] == now))
                    rates[into][count] += (event[0] == now ? 1 : -1) * event[1] / event[3];
            }
            amounts = exponential(new Array2DRowRealMatrix(rates).scalarMultiply(0.5))
                    .operate(amounts);
        }
        return samples.stream().mapToDouble(x -> x).toArray();
    }

    private static void flow(double[][] rates, int from, int to, double rate) {
        rates[from][from] -= rate;
        rates[to][from] += rate;
    }

    private static RealMatrix exponential(RealMatrix matrix) {
        RealMatrix term = MatrixUtils.createRealIdentityMatrix(matrix.getRowDimension());
        RealMatrix sum = term;
        for (int k = 1; k < 20; k++) {
            term = term.multiply(matrix).scalarMultiply(1.0 / 1024 / k);
            sum = sum.add(term);
        }
        return sum.power(1024);
    }

    @Test
    void aChangingColumnTakesTheLaterRowsValue() {
        Path model = Fixtures.study(
                folder,
                Fixtures.model("y = pk(V, k = k * W)", "V = { init = 2 }; k = { init = 0.1 }", "error = 'constant'"),
                "ID,TIME,AMT,W\n1,0,10,9\n1,1,0,2\n1,3,0,5\n");
        Fixtures.assertClose(
                new double[] {5 * Math.exp(-0.2), 5 * Math.exp(-0.2 - 1)}, Fixtures.predict(model, engine), 1e-13);
    }
}

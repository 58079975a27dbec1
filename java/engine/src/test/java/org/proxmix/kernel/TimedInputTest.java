package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertClose;

import java.nio.file.Path;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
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

/** Inputs that the equations make from the time, which a solver could step over. */
@ParameterizedClass
@MethodSource("org.proxmix.Fixtures#engines")
class TimedInputTest {
    @Parameter
    Engine engine;

    @TempDir
    Path folder;

    private double[] predict(String equations, String data) {
        return Fixtures.predict(folder, equations, data, engine);
    }

    /** Each input adds up to 1 by time 1000. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "if(t > 500 and t < 500.01, 100, 0)",
                "if(abs(TIME - 321) <= 0.005, 100, 0)",
                "if((t - 700)^2 < 0.25, 1, 0)",
                "if(t / 24 >= 3 and 73 > t, 1, 0)",
                "max(0, 1 - abs(t - 40))",
                "expit(50 * (t - 800)) - expit(50 * (t - 801))",
                "phi(50 * (t - 800)) - phi(50 * (t - 801))",
                "1 / (1 + exp(-50 * (t - 800))) - 1 / (exp(50 * (801 - t)) + 1)",
                "if(t - 25 * floor(t / 25) > 8 and t - 25 * floor(t / 25) < 8.25, 0.1, 0)",
                "if(floor(4 * t) == 1601, 4, 0)",
                "if(floor(sqrt(t)) == 20, 1 / 41, 0)",
                "if(floor(-t / 2) == -300, 0.5, 0)",
                "exp(-(t - 333)^2 / 0.02) / sqrt(0.02 * 3.141592653589793)",
                "if(sin(t * 3.141592653589793 / 50) > cos(3.141592653589793 / 1000), 1, 0)",
                "if(log(t + 1) > log(201) and sqrt(t) < sqrt(201), 1, 0)",
                "30 * (30 * max(t - 600, 0))^40 * exp(-30 * max(t - 600, 0) - lgamma(41))",
                "30 * (30 * t)^40 * exp(-30 * t - lgamma(41))"
            })
    void aShortInputIsNotSteppedOver(String input) {
        assertClose(new double[] {6}, predict("d/dt(y) = " + input + "\ny(0) = 5", "ID,TIME\n1,1000\n"), 5e-6);
    }

    @Test
    void equationsThatSwitchWithoutEndAreNotSolved() {
        assertTrue(Double.isNaN(
                Fixtures.predict(
                        Fixtures.study(
                                folder,
                                Fixtures.model(
                                        "d/dt(y) = floor(1000 * t)", "unused = { init = 1 }", "error = 'constant'"),
                                "ID,TIME\n1,1000\n"),
                        engine)[0]));
    }

    @Test
    void tadAndLastdoseFollowTheDoses() {
        String data =
                "ID,TIME,AMT,II,ADDL,SS\n1,0,0,0,0,0\n1,1,10,12,1,0\n1,1.2,0,0,0,0\n1,5,0,0,0,0\n1,20,0,0,0,0\n1,30,3,0,0,0\n1,30,4,0,0,0\n1,31,0,0,0,0\n2,0,8,6,0,1\n2,0.25,0,0,0,0\n2,2,0,0,0,0\n";
        String model = "cp = pk(V = 1, k = 0.3)\nlag(central) = 0.5\nf(central) = 0.1\ny = ";
        assertClose(new double[] {0, 0, 3.5, 6.5, 0.5, 5.75, 1.5}, predict(model + "tad(central)", data), 1e-12);
        assertClose(new double[] {0, 0, 10, 10, 7, 8, 8}, predict(model + "lastdose(central)", data), 1e-12);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lastdose(gut) * 32 * x^15 * exp(-x - lgamma(16))",
                "exp(log(lastdose(gut) * 32) + 15 * log(x) - x - lgamma(16))"
            })
    void transitWrittenWithTadEqualsTheBuiltInOne(String input) {
        String data =
                "ID,TIME,AMT,II,ADDL,SS\n1,0,100,24,2,0\n1,23.5,0,0,0,0\n1,71.5,0,0,0,0\n2,3,50,12,0,1\n2,4,0,0,0,0\n2,14,0,0,0,0\n";
        assertClose(
                predict("y = pk(mtt = 0.5, n = 15, ka = 0.9, V = 50, k = 0.12)", data),
                predict(
                        "x = 32 * tad(gut)\nd/dt(gut) = " + input
                                + " - 0.9 * gut\nd/dt(body) = 0.9 * gut - 0.12 * body\nf(gut) = 0\ny = body / 50",
                        data),
                1e-5);
    }

    @Test
    void anInputThatAColumnStartsIsSeen() {
        assertClose(
                new double[] {1, 2},
                predict(
                        "x = 30 * (t - MEAL)\nd/dt(y) = 30 * x^20 * exp(-x - lgamma(21))",
                        "ID,TIME,MEAL\n1,200,0\n1,900,200\n"),
                5e-6);
    }

    @Test
    void theLatestDoseMayActOnPk() {
        assertClose(
                new double[] {100 * Math.exp(-0.1), (100 * Math.exp(-0.2) + 300) * Math.exp(-0.3)},
                predict("y = pk(V = 1, k = lastdose(central) / 1000)", "ID,TIME,AMT\n1,0,100\n1,1,0\n1,2,300\n1,3,0\n"),
                1e-12);
    }

    @Test
    void theTimeColumnInPkIsThatOfTheRow() {
        assertClose(
                new double[] {100 * Math.exp(-0.1), 100 * Math.exp(-0.3), 100 * Math.exp(-1.1)},
                predict("y = pk(V = 1, k = 0.1 * TIME)", "ID,TIME,AMT\n1,0,100\n1,1,0\n1,2,0\n1,4,0\n"),
                1e-12);
    }

    @ParameterizedTest
    @ValueSource(strings = {"t > onset", "t^2 > onset^2"})
    void theTimeOfASwitchHasExactDerivatives(String condition) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "d/dt(y) = if(" + condition + ", r, 0) - 0.3 * y",
                        "r = { init = 2, omega = 0.3 }; onset = { init = 1.5, random = false }",
                        "error = 'constant'\nadd = 0.5"),
                "ID,TIME,DV\n1,3,2\n2,4,4\n");
        Quadrature.verify(
                model,
                engine,
                (theta, subject, z) -> Quadrature.logNormal(
                        2 + 2 * subject,
                        theta.applyAsDouble("r")
                                * Math.exp(theta.applyAsDouble("omega(r)") * z)
                                / 0.3
                                * -Math.expm1(-0.3 * (3 + subject - theta.applyAsDouble("onset"))),
                        theta.applyAsDouble("add(y)")),
                1e-4);
    }

    /** The hazard is 50 times as high for a moment; the subjects enter at 2 and 6. */
    @ParameterizedTest
    @CsvSource({"'h * if(t > 5 and t < 5.1, 50, 1)', 4.9", "h, 0", "h * W / W, 0"})
    void riskRunsFromTheEntryThroughEveryPiece(String hazard, double extra) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = " + hazard,
                        "h = { init = 0.05, omega = 0.4 }",
                        "distribution = 'event'\nentry = 'first-row'"),
                "ID,TIME,DV,W\n1,2,0,1\n1,40,1,2\n2,6,0,1\n2,30,0,3\n");
        Quadrature.verify(
                model,
                engine,
                (theta, subject, z) -> {
                    double rate = theta.applyAsDouble("h") * Math.exp(theta.applyAsDouble("omega(h)") * z);
                    return subject == 0 ? Math.log(rate) - rate * (38 + extra) : -rate * 24;
                },
                1e-4);
    }

    @Test
    void startsHoldAtTimeZero() {
        String data = "ID,TIME,AMT,CMT\n1,-672,0,0\n1,-24,0,0\n1,0,0,0\n1,0,5,1\n1,3,0,0\n";
        // Followed back naively, the rounding error of the state at rest would grow by e^470.
        assertClose(
                new double[] {
                    50 * Math.exp(-0.672) + 3 / 0.7,
                    50 * Math.exp(-0.024) + 3 / 0.7,
                    50 + 3 / 0.7,
                    50 * Math.exp(0.003) + 3 / 0.7 + 5 * Math.exp(-2.1)
                },
                predict(
                        "d/dt(pool) = 3 - 0.7 * pool\npool(0) = 3 / 0.7\nd/dt(size) = 0.001 * size\nsize(0) = 50\ny = size + pool",
                        data),
                3e-6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cp^1.6", "sqrt(cp)^3.2", "exp(1.6 * log(cp))"})
    void aPowerOfAStateSurvivesItsWashout(String power) {
        double[] values = predict(
                "d/dt(gut) = -1.5 * gut\nd/dt(cp) = 1.5 * gut - 0.5 * cp\nd/dt(effect) = " + power
                        + " - effect\ny = 1 + effect + " + power,
                "ID,TIME,AMT\n1,0,100\n"
                        + Fixtures.rows(
                                ",0",
                                IntStream.rangeClosed(1, 40)
                                        .mapToDouble(i -> 20 + 17.3 * i)
                                        .toArray()));
        assertClose(DoubleStream.generate(() -> 1).limit(40).toArray(), values, 1e-4);
    }

    @Test
    void aPowerOfATrulyNegativeStateStaysNaN() {
        assertTrue(Double.isNaN(predict("d/dt(x) = -1\nx(0) = 1\ny = x^1.5", "ID,TIME\n1,2\n")[0]));
    }

    @Test
    void aCompartmentThatIsOffStaysEmpty() {
        String data =
                "ID,TIME,EVID,CMT,AMT\n1,0,1,1,100\n1,1,0,2,0\n1,1,2,-2,0\n1,2,0,2,0\n1,3,2,2,0\n1,5,0,-2,0\n1,6,0,2,0\n1,6,1,2,7\n1,8,0,2,0\n";
        DoubleBinaryOperator collected = (from, to) -> 100 * (Math.exp(-0.1 * from) - Math.exp(-0.1 * to));
        double[] expected = {
            collected.applyAsDouble(0, 1), 0, collected.applyAsDouble(3, 5), 0, 7 + collected.applyAsDouble(6, 8)
        };
        assertClose(expected, predict("d/dt(body) = -0.1 * body\nd/dt(y) = 0.1 * body", data), 3e-6);
        assertClose(expected, predict("d/dt(y) = pk(V = 10, CL = 1)", data), 3e-6);
    }

    @Test
    void theCompartmentsOfPkCanBeEmptied() {
        String data =
                "ID,TIME,EVID,CMT,AMT\n1,0,1,1,100\n1,1,2,-1,0\n1,3,0,2,0\n1,4,1,1,100\n1,5,2,-2,0\n1,5,2,2,0\n1,7,0,2,0\n";
        assertClose(
                predict("d/dt(a) = -a\nd/dt(b) = a - 0.5 * b + 0.1 * c\nd/dt(c) = 0.3 * b - 0.1 * c\ny = b / 10", data),
                predict("y = pk(ka = 1, V = 10, CL = 2, Q = 3, Vp = 30)", data),
                3e-6);
    }
}

package org.proxmix.reference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.SimpsonIntegrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The second evaluator against answers from the textbook. */
class ClosedFormTest {
    private static final String ONE_COMPARTMENT = """
            model.equations = "cp = pk(V, CL)"
            parameters.V = { init = 10 }
            parameters.CL = { init = 2 }
            observations.cp = { error = "constant", add = 1 }
            """;

    private static Population at(String model, String data) {
        Model read = Model.read(model, data.replace(' ', '\n'));
        return new Population(read, read.initial());
    }

    private static double[] predictions(String model, String data) {
        return at(model, data).typical().stream()
                .filter(outcome -> outcome.row().event() == 0)
                .mapToDouble(Outcome::prediction)
                .toArray();
    }

    @Test
    void powersBindBeforeSignsAndFromTheRight() {
        Names names = new Names();
        assertEquals(-512 + 0.5, Parser.parse("-2^3^2 + 2**-1", names).of(names.zeros()));
        assertEquals(
                1, Parser.parse("1.GT.2.OR..NOT.1.EQ.2.AND.8/4/2.EQ.1", names).of(names.zeros()));
    }

    @Test
    void aLaggedOralDoseFollowsBatemansCurveInBothLanguages() {
        String data = "ID,TIME,AMT,DV 1,0,100,. 1,0.4,.,1 1,3,.,1";
        double[] expected = {0, 0.8 * 100 / 10 * 1.5 / 1.3 * (Math.exp(-0.2 * 2.5) - Math.exp(-1.5 * 2.5))};
        String file = ONE_COMPARTMENT.replace("pk(V, CL)", "pk(ka = 1.5, V, CL)\\nlag(depot) = 0.5\\nf(depot) = 0.8");
        assertArrayEquals(expected, predictions(file, data), 1e-9);
        assertArrayEquals(expected, predictions("""
                $PROBLEM
                $INPUT ID TIME AMT DV
                $SUBROUTINES ADVAN2 TRANS2
                $PK
                KA = 1.5
                V = THETA(1)
                CL = THETA(2)
                S2 = V
                ALAG1 = 0.5
                F1 = 0.8
                $ERROR
                Y = F + EPS(1)
                $THETA (0, 10) 2 FIX
                $SIGMA 1
                """, data), 1e-9);
    }

    @Test
    void steadyStatesAreGeometricSums() {
        String data =
                "ID,TIME,AMT,RATE,II,SS,DV 1,0,100,.,12,1,. 1,3,.,.,.,.,1 2,0,100,25,12,1,. 2,6,.,.,.,.,1 3,0,.,25,.,1,. 3,1,.,.,.,.,1";
        double accumulation = 1 / (1 - Math.exp(-0.2 * 12));
        double[] expected = {
            10 * Math.exp(-0.6) * accumulation,
            12.5 * (1 - Math.exp(-0.8)) * Math.exp(-0.4) * accumulation,
            12.5 * Math.exp(-0.2)
        };
        assertArrayEquals(expected, predictions(ONE_COMPARTMENT, data), 1e-8);
    }

    @Test
    void saturableEliminationFollowsItsImplicitSolution() {
        String model = ONE_COMPARTMENT.replace("cp = pk(V, CL)", "d/dt(cp) = -CL * cp / (V + cp)");
        double amount = predictions(model, "ID,TIME,AMT,DV 1,0,30,. 1,7,.,1")[0];
        assertEquals(2 * 7, 30 - amount + 10 * Math.log(30 / amount), 1e-8);
        assertThrows(Undefined.class, () -> predictions(model, "ID,TIME,AMT,II,SS,DV 1,0,30,12,1,. 1,7,.,.,.,1"));
    }

    /** The residuals 1 and -1 have the covariance [[2, 1], [1, 2]], whose determinant is 3. */
    @ParameterizedTest
    @EnumSource
    void everyMethodIsExactForARandomIntercept(Method method) {
        Population study = at("""
                parameters.level = { init = 2, distribution = "normal", omega = 1 }
                observations.level = { error = "constant", add = 1 }
                """, "ID,TIME,DV 1,1,3 1,2,1");
        assertEquals(Math.log(3) + 2, study.objective(method), 1e-6);
    }

    @Test
    void fortyLinearEffectsHaveAClosedForm() {
        String sum = IntStream.range(0, 40).mapToObj(i -> "b" + i).collect(Collectors.joining(" + "));
        String model = "model.equations = 'y = " + sum + "'\nobservations.y = { error = 'constant', add = 1 }\n"
                + sum.replaceAll(
                        "(b\\d+)( \\+ )?", "parameters.$1 = { init = 0, distribution = 'normal', omega = 0.5 }\n");
        assertEquals(Math.log(11) + 9.0 / 11, at(model, "ID,TIME,DV 1,1,3").objective(Method.EXACT), 1e-8);
    }

    /** Three lognormal factors of a Poisson mean act as one, whose variance is the sum of theirs and twice their covariance. */
    @Test
    void quadratureOverThreeEffectsMatchesOneIntegral() {
        Population study = at("""
                model = { equations = "mean = a * b * c", correlated = [{ parameters = ["a", "b"], init = [0.5] }] }
                parameters = { a = { init = 2, omega = 0.3 }, b = { init = 1, omega = 0.4 }, c = { init = 1, omega = 0.2 } }
                observations.mean.distribution = "poisson"
                """, "ID,TIME,DV 1,1,3");
        double sd = Math.sqrt(0.09 + 0.16 + 0.04 + 0.12);
        double likelihood = new SimpsonIntegrator()
                .integrate(
                        100_000,
                        u -> {
                            double mean = 2 * Math.exp(sd * u);
                            return Math.exp(-mean - u * u / 2) * Math.pow(mean, 3) / 6 / Math.sqrt(2 * Math.PI);
                        },
                        -8,
                        8);
        assertEquals(-2 * Math.log(likelihood), study.objective(Method.EXACT), 1e-4);
    }

    @Test
    void aWeibullHazardMayBeInfiniteAtTheStart() {
        Population study = at("""
                model.equations = "hazard = shape / 8 * (t / 8)^(shape - 1)"
                parameters.shape = { init = 0.5, random = false }
                observations.hazard.distribution = "event"
                """, "ID,TIME,DV 1,2,1");
        assertEquals(2 * Math.sqrt(0.25) - 2 * Math.log(0.125), study.objective(Method.EXACT), 1e-7);
    }
}

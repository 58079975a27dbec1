package org.proxmix.nonmem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;
import org.proxmix.math.Cholesky;

/** The objectives that a stream's options ask for, against closed forms. */
class StreamObjectiveTest {
    @TempDir
    Path folder;

    private static final String PROPORTIONAL =
            "\n$PRED\nY = THETA(1) * EXP(ETA(1)) * (1 + EPS(1))\n$THETA 10\n$OMEGA 0.25\n$SIGMA 0.04\n$ESTIMATION ";

    private double objective(String rest, String data, Backend backend) {
        return Proxmix.fit(
                        Fixtures.stream(folder, rest, data),
                        Options.defaults().withReport(false).withBackend(backend))
                .objective();
    }

    @Test
    void interactionLeavesTheObjectiveOfFoAlone() {
        DoubleUnaryOperator subject = observed -> Math.log(29) + Math.pow(observed - 10, 2) / 29;
        assertEquals(
                subject.applyAsDouble(14) + subject.applyAsDouble(7),
                objective(PROPORTIONAL + "METHOD=0 INTERACTION MAXEVAL=0", "ID,DV\n1,14\n2,7\n", Backend.AUTO),
                1e-9);
    }

    @Test
    void samplingWithoutAnInteractionThatMattersDrawsAWarning() {
        for (String steps : List.of("METHOD=IMP NOINTERACTION", "METHOD=1\n$ESTIMATION METHOD=IMP")) {
            Path model = Fixtures.stream(folder, PROPORTIONAL + steps + " EONLY=1 MAXEVAL=0", "ID,DV\n1,14\n2,7\n");
            Fixtures.assertWarns(Proxmix.check(model, Options.defaults()), "NOINTERACTION");
        }
    }

    @Test
    void aLikelihoodWithoutRandomEffectsNeedsNoId() {
        String stream =
                "\n$PRED\nY = DV * THETA(1) + (1 - DV) * (1 - THETA(1))\n$THETA (0, 0.5, 1)\n$ESTIMATION LIKELIHOOD";
        assertEquals(
                -2 * (3 * Math.log(0.75) + Math.log(0.25)),
                objective(stream, "DOSE,DV\n1,1\n1,0\n2,1\n2,1\n", Backend.AUTO),
                1e-6);
    }

    @Test
    void verbatimCodeMayFillAVariableThatTheLikelihoodDoesNotRead() {
        String stream =
                "\n$PRED\nSLOPE = 0\nY = THETA(1) + ETA(1) + EPS(1)\n\"LAST\n\" %s = G(1,1)\n$THETA 1\n$OMEGA 1\n$SIGMA 3\n$EST MAXEVAL=0";
        for (String target : List.of("SLOPE", "COM(2)"))
            assertEquals(Math.log(4) + 1, objective(stream.formatted(target), "ID,DV\n1,3\n", Backend.AUTO), 1e-9);
        for (String target : List.of("Y", "F", "H(1,1)"))
            Fixtures.assertRefused(
                    () -> objective(stream.formatted(target), "ID,DV\n1,3\n", Backend.AUTO), "line 8", "verbatim");
    }

    private static final String TRANSFORMED =
            "\n$PRED\nY = EXP(THETA(1)) + THETA(2) * ID + ETA(1) + EPS(1)\n$THETA 10 2\n$OMEGA 1\n$SIGMA 3\n$EST MAXEVAL=0\n";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "THETA(1) = LOG(THETAI(1))|THETAR(1) = EXP(THETA(1))|2",
                "THETA=DLOG(THETAI)|THETAR=DEXP(THETA)|0.6931471805599453",
                "THETA(1)=LOG(THETAI(1)); THETA(2:NTHETA)=THETAI(2:NTHETA)/10.|THETAR(2:2)=THETA(2:2)*10; THETAR(1)=EXP(THETA(1))|0.2"
            })
    void theCodeReadsThetasOnTheScaleOfThetai(String inward, String outward, double slope) {
        String records = ("$THETAI; " + inward + "; $THETAR; " + outward).replace("; ", "\n");
        assertEquals(
                2 * Math.log(4) + (Math.pow(4 - slope, 2) + Math.pow(-3 - 2 * slope, 2)) / 4,
                objective(TRANSFORMED + records, "ID,DV\n1,14\n2,7\n", Backend.AUTO),
                1e-9);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "$THETAI THETA=LOG(THETAI)|THETA(1)",
                "$THETAR THETAR(2)=EXP(THETA(2))|THETA(2)",
                "$THETAI THETA(1)=THETAI(2)|THETAI in a transform"
            })
    void aTransformThatIsNotUndoneIsRefused(String record, String words) {
        Fixtures.assertRefused(() -> objective(TRANSFORMED + record, "ID,DV\n1,14\n", Backend.AUTO), "line 10", words);
    }

    /** The model is linear, so Laplace's method is exact. Its observations lie up to 400 deviations from their first prediction. */
    @Test
    void theModeOfAWrittenLikelihoodIsFoundFarOut() {
        double[] times = {0.2, 1, 4, 7, 40};
        double[] values = {2.5, 0.9, -0.6, -1.9, -40};
        double[][] covariance = new double[times.length][times.length];
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < times.length; i++) {
            data.append("1,").append(times[i]).append(',').append(values[i]).append('\n');
            for (int j = 0; j < times.length; j++)
                covariance[i][j] = 0.2
                                * (1
                                        + times[i] * times[j]
                                        + Math.exp(-times[i] - times[j])
                                        + Math.sqrt(times[i] * times[j]))
                        + (i == j ? 0.01 : 0);
        }
        Cholesky factor = Cholesky.of(covariance);
        double[] solved = factor.solve(values);
        double expected = 0;
        for (int i = 0; i < times.length; i++) expected += 2 * Math.log(factor.lower(i, i)) + values[i] * solved[i];
        String stream = """

                $PRED
                MEAN = ETA(1) + ETA(2) * TIME + ETA(3) * EXP(-TIME) + ETA(4) * SQRT(TIME)
                Y = 2 * LOG(THETA(1)) + ((DV - MEAN) / THETA(1))**2
                $THETA 0.1
                $OMEGA 0.2 0.2 0.2 0.2
                $ESTIMATION METHOD=1 LAPLACE -2LL MAXEVAL=0
                """;
        for (Backend backend : Fixtures.backends())
            assertEquals(expected, objective(stream, data.toString(), backend), 1e-5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "(Z - 5)**1.5 + (Z + 3)**1.5|8",
                "LOG(-Z)|-236.1366451",
                "LOG10(Z - 1)|-102.552842",
                "SQRT(-Z) + 2|2",
                "LOG(EXP(500 * Z))|100",
                "1E-103 * Z / (Z - 1)|0.3571428571",
                "ASIN(Z + 1E-9) + PACOS(-Z - 1E-9)|4.71238898",
                "PTAN(Z) + PATAN(Z)|2.342805888",
                "PHE(200 * Z) + PNG(-Z) + 1E103 * (PNP(-Z) + PZR(Z - 1))|105.6"
            })
    void protectedFunctionsGiveANumberForAnyArgument(String expression, double expected) {
        Path model = Fixtures.stream(
                folder,
                "\n$ABBR PROTECT\n$PRED\nY = THETA(1) * (" + expression
                        + ") + ETA(1) + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n",
                "ID,Z,DV\n1,1,0\n");
        Fixtures.assertClose(
                new double[] {expected},
                Fixtures.column(Proxmix.predict(model, Options.defaults()), "predictions.csv", "PRED"),
                1e-7);
    }
}

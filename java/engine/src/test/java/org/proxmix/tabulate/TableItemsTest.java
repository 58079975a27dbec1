package org.proxmix.tabulate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.nonmem.TableFile;

/** The items and the options of $TABLE, against closed forms. */
class TableItemsTest {
    private static final Options QUICK = Options.defaults().withReport(false).withThreads(1);
    private static final double[] TIMES = {1, 4, 12};
    private static final double[] OBSERVED = {6.1, 4.4, 2.9};
    private static final double OMEGA = 0.09;
    private static final String DATA =
            "ID,TIME,AMT,DV\n1,0,100,.\n1,1,0,6.1\n1,4,0,4.4\n1,12,0,2.9\n2,0,100,.\n2,1,0,3.2\n";
    /** F is 5 exp(-ETA - t / 10), so that its slope by the ETA is -F. */
    private static final String MODEL = """

            $SUBROUTINES ADVAN1
            $PK
            K = THETA(1)
            S1 = 20 * EXP(ETA(1))
            $ERROR
            Y = F + F * EPS(1) + EPS(2)
            $THETA 0.1
            $OMEGA 0.09
            $SIGMA 0.04 0.25
            $ESTIMATION METHOD=1 INTERACTION MAXEVAL=0
            """;

    @TempDir
    Path folder;

    private Output fit(String model, String items, Options options) {
        Output fit = Proxmix.fit(Fixtures.stream(folder, model + "$TABLE FILE=tab " + items, DATA), options);
        fit.write(folder.resolve("out"));
        return fit;
    }

    private double[] column(String name) {
        return TableFile.read(folder.resolve("out/tab")).stream()
                .flatMapToDouble(part -> part.rows().stream()
                        .mapToDouble(row ->
                                TableFile.number(row.fields().get(part.labels().indexOf(name)))))
                .toArray();
    }

    private void assertFirstSubject(double[] expected, String name, double tolerance) {
        assertArrayEquals(expected, Arrays.copyOfRange(column(name), 1, 4), tolerance, name);
    }

    private static double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, TIMES.length).mapToDouble(value).toArray();
    }

    private static double[] predictions(double eta) {
        return each(k -> 5 * Math.exp(-eta - TIMES[k] / 10));
    }

    /** The residuals times the inverse symmetric root of B B' + diag(v). */
    private static double[] whitened(double[][] factor, double[] variances, double[] residuals) {
        RealMatrix b = MatrixUtils.createRealMatrix(factor);
        RealMatrix covariance = b.multiply(b.transpose()).add(MatrixUtils.createRealDiagonalMatrix(variances));
        return MatrixUtils.inverse(new EigenDecomposition(covariance).getSquareRoot())
                .operate(residuals);
    }

    /** Of the model linearized at an ETA. The share is that of the interaction's term which is added. */
    private static double[] linearized(double eta, double share) {
        double[] f = predictions(eta);
        return whitened(
                Arrays.stream(f)
                        .mapToObj(value -> new double[] {value * Math.sqrt(OMEGA)})
                        .toArray(double[][]::new),
                each(k -> 0.04 * f[k] * f[k] * (1 + share * (eta * (2 + eta) + OMEGA)) + 0.25),
                each(k -> OBSERVED[k] - f[k] * (1 + eta)));
    }

    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void linearizedItemsFollowTheirDefinitions(Backend backend) {
        fit(
                MODEL,
                "ETA1 WRES NWRES CPRED CWRES CWRESI CIPRED CIWRES NIWRES G11 H11 H21 NOAPPEND",
                QUICK.withBackend(backend));
        double eta = column("ETA1")[0];
        double[] own = predictions(eta);
        double[] typical = predictions(0);
        assertFirstSubject(linearized(0, 1), "WRES", 2e-4);
        assertFirstSubject(linearized(0, 0), "NWRES", 2e-4);
        assertFirstSubject(linearized(eta, 0), "CWRES", 2e-4);
        assertFirstSubject(linearized(eta, 1), "CWRESI", 2e-4);
        assertFirstSubject(own, "CIPRED", 2e-4);
        assertFirstSubject(each(k -> (OBSERVED[k] - own[k]) / Math.hypot(0.2 * own[k], 0.5)), "CIWRES", 2e-4);
        assertFirstSubject(each(k -> (OBSERVED[k] - typical[k]) / Math.hypot(0.2 * typical[k], 0.5)), "NIWRES", 2e-4);
        assertFirstSubject(each(k -> -own[k]), "G11", 2e-4);
        assertFirstSubject(own, "H11", 2e-4);
        assertFirstSubject(each(k -> 1), "H21", 2e-4);
        assertEquals(5 * Math.exp(-eta) * (1 + eta), column("CPRED")[0], 2e-4);
    }

    @Test
    void withoutInteractionTheVarianceIsThatAtZeroAndAfterFoAllIs() {
        fit(MODEL.replace("METHOD=1 INTERACTION", "METHOD=0 POSTHOC"), "WRES WRESI CWRES CIPRED NOAPPEND", QUICK);
        assertFirstSubject(linearized(0, 0), "WRES", 2e-4);
        assertFirstSubject(linearized(0, 1), "WRESI", 2e-4);
        assertFirstSubject(linearized(0, 0), "CWRES", 2e-4);
        assertFirstSubject(predictions(0), "CIPRED", 2e-4);
    }

    /** With 4,000 draws, a mean has an error of 0.5% at most, and a variance one of 3%. The tolerances are three times that. */
    @Test
    void sampledItemsHaveTheMomentsOfALogNormal() {
        fit(MODEL, "EPRED ERES EWRES ESAMPLE=4000", QUICK);
        double[] mean = predictions(-OMEGA / 2);
        assertEquals(5 * Math.exp(OMEGA / 2), column("EPRED")[0], 0.08);
        assertFirstSubject(mean, "EPRED", 0.07);
        assertFirstSubject(each(k -> OBSERVED[k] - column("EPRED")[k + 1]), "ERES", 2e-4);
        assertFirstSubject(
                whitened(
                        Arrays.stream(mean)
                                .mapToObj(m -> new double[] {m * Math.sqrt(Math.expm1(OMEGA))})
                                .toArray(double[][]::new),
                        each(k -> 0.04 * mean[k] * mean[k] * Math.exp(OMEGA) + 0.25),
                        each(k -> OBSERVED[k] - mean[k])),
                "EWRES",
                0.07);
    }

    /** By symmetry the mean is 1/2. Over 300 draws it has an error of 0.012. */
    @Test
    void aLikelihoodHasItsMeanAndNoResiduals() {
        fit(
                "\n$PRED\nY = 1 / (1 + EXP(ETA(1)))\n$OMEGA 1\n$ESTIMATION METHOD=1 LAPLACE LIKELIHOOD MAXEVAL=0\n",
                "EPRED",
                QUICK);
        assertFirstSubject(each(k -> 0.5), "EPRED", 0.04);
        assertFirstSubject(each(k -> 0), "WRES", 0);
    }

    @Test
    void aLongSeriesHasTheSameSymmetricRoot() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] factor = new double[100][];
        Arrays.setAll(factor, k -> random.doubles(3, -5, 5).toArray());
        double[] variances = random.doubles(100, -6, 3).map(Math::exp).toArray();
        double[] residuals = random.doubles(100, -1, 1).toArray();
        assertArrayEquals(
                whitened(factor, variances, residuals),
                new Whitening(factor, variances).apply(Whitening.Root.SYMMETRIC, residuals),
                1e-6);
    }

    @Test
    void mdvresLeavesARecordOutAndWrescholTakesTheRowsInOrder() {
        double[] f = predictions(0);
        double alone = (OBSERVED[0] - f[0]) / Math.sqrt(f[0] * f[0] * (0.04 + OMEGA) + 0.25);
        fit(MODEL.replace("$THETA", "IF (TIME.GT.2) MDVRES = 1\n$THETA"), "NWRES", QUICK);
        assertFirstSubject(new double[] {alone, 0, 0}, "NWRES", 2e-4);
        assertFirstSubject(new double[] {OBSERVED[0] - f[0], 0, 0}, "RES", 2e-4);
        fit(MODEL, "NWRES WRESCHOL", QUICK);
        assertEquals(alone, column("NWRES")[1], 2e-4);
    }

    @Test
    void predIsFWhereErrorIsNotCalledAndComactGivesTypicalValues() {
        fit(
                MODEL.replace("$ERROR\nY = ", "$ERROR (OBSERVATIONS ONLY)\nIF (COMACT.EQ.1) TYP = F\nY = 1 + "),
                "TYP",
                QUICK);
        assertEquals(5, column("PRED")[0], 1e-4);
        assertFirstSubject(each(k -> 1 + predictions(0)[k]), "PRED", 2e-4);
        assertFirstSubject(predictions(0), "TYP", 2e-4);
    }

    @Test
    void columnsStandAsListedAndRowsAreChosenAndSorted() {
        Output fit = fit(
                MODEL,
                "ID NOSUCH TIME=HOUR ZZ=PRED BY TIME EXCLUDE_BY AMT NOAPPEND NOTITLE FORMAT=c1PE15.8 IDFORMAT=I VARCALC=1\n"
                        + "$TABLE ID TIME LASTONLY NOAPPEND NOHEADER FILE=last",
                QUICK);
        Fixtures.assertWarns(fit, "NaN for NOSUCH");
        Fixtures.assertWarns(fit, "VARCALC");
        List<String> lines = Fixtures.read(folder.resolve("out/tab")).lines().toList();
        assertEquals(List.of("ID,NOSUCH,HOUR,ZZ", "1,NaN,1.00000000E+00,4.52418709E+00"), lines.subList(0, 2));
        assertArrayEquals(new double[] {1, 2, 1, 1}, column("ID"));
        assertArrayEquals(new double[] {1, 1, 4, 12}, column("HOUR"));
        assertTrue(Fixtures.read(folder.resolve("out/last")).startsWith("1.00000000E+00,1.20000000E+01\n2."));
    }

    @Test
    void recordsOfOneL2ShareTheirSimulatedResiduals() {
        String model = """

                $PRED
                Y = THETA(1) + ETA(1) + EPS(1)
                $THETA 1
                $OMEGA 1
                $SIGMA 1
                $SIMULATION (1) ONLYSIMULATION
                $TABLE ID FILE=tab
                """;
        Proxmix.simulate(Fixtures.stream(folder, model, "ID,L2,DV\n1,1,0\n1,1,0\n1,2,0\n"), QUICK)
                .write(folder.resolve("out"));
        assertEquals(column("DV")[0], column("DV")[1]);
        assertNotEquals(column("DV")[1], column("DV")[2]);
    }

    @Test
    void eachSimulatedStudyCountsItsSubjectsAfresh() {
        String model = MODEL.replace("$ERROR", "NUMBER = NIREC\nNEW = NEWIND\n$ERROR")
                .replaceFirst("\\$EST.*", "\\$SIMULATION (1) ONLYSIMULATION SUBPROBLEMS=2");
        Proxmix.simulate(Fixtures.stream(folder, model + "$TABLE NUMBER NEW FIRSTONLY FILE=tab", DATA), QUICK)
                .write(folder.resolve("out"));
        assertArrayEquals(new double[] {1, 2, 1, 2}, column("NUMBER"));
        assertArrayEquals(new double[] {0, 1, 0, 1}, column("NEW"));
    }
}

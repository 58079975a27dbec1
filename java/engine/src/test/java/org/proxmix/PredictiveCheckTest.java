package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertWarns;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.math.Matrices;

/** The checks of censored values, of logarithms, and of several quantities in one endpoint. */
class PredictiveCheckTest {
    private static final Options AT_TRUTH =
            Options.defaults().withEvaluate(true).withThreads(1);
    private static final NormalDistribution NORMAL = new NormalDistribution();

    private static final String KINETICS =
            "\n$SUBROUTINES ADVAN1 TRANS2\n$PK\nCL = THETA(1) * EXP(ETA(1))\nV = THETA(2)\nS1 = V\n$ERROR\n";
    private static final String PARAMETERS =
            "\n$THETA 2 20\n$OMEGA 0.09\n$SIGMA 0.04\n$ESTIMATION METHOD=1 LAPLACE INTERACTION\n";

    private static final String LOGGED_M3 =
            "IPRED = LOG(F)\nIF (BLQ.EQ.0) THEN\nF_FLAG = 0\nY = IPRED + EPS(1)\nELSE\nF_FLAG = 1\nY = PHI((DV - IPRED) / 0.2)\nENDIF";

    @TempDir
    Path folder;

    private int pages;

    private Fit stream(String rest, CharSequence data, Options options) {
        return Proxmix.fit(Fixtures.stream(folder, rest, data), options);
    }

    private static List<List<Object>> rows(Fit fit, String check) {
        return fit.table("vpc.csv").stream()
                .filter(row -> row.get(0).equals(check))
                .toList();
    }

    private static List<Object> titles(Fit fit) {
        return fit.table("vpc.csv").stream()
                .skip(1)
                .map(row -> row.get(0))
                .distinct()
                .toList();
    }

    private String page(Fit fit) {
        Path out = folder.resolve("out" + pages++);
        fit.write(out);
        return Fixtures.read(out.resolve("report.html"));
    }

    /** Of the statistics whose band has a width. */
    private static double coverage(List<List<Object>> rows) {
        return rows.stream()
                .filter(row -> row.get(4) instanceof Double lower && lower < (Double) row.get(6))
                .mapToDouble(
                        row -> (Double) row.get(4) <= (Double) row.get(3) && (Double) row.get(3) <= (Double) row.get(6)
                                ? 1
                                : 0)
                .average()
                .orElseThrow();
    }

    /** Logarithms after doses of 10, 50 and 250. Odd subjects have a limit of -1.5, and even ones of -2.5. */
    private static String logarithms(int subjects, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder data = new StringBuilder("ID,TIME,AMT,DV,BLQ\n");
        for (int id = 0; id < subjects; id++) {
            double dose = 10 * Math.pow(5, id % 3);
            double rate = 0.1 * Math.exp(0.3 * random.nextGaussian());
            double limit = id % 2 - 2.5;
            data.append(id + ",0," + dose + ",.,0\n");
            for (int time : new int[] {1, 6, 12, 24, 36}) {
                double value = Math.log(dose / 20) - rate * time + 0.2 * random.nextGaussian();
                data.append(id + "," + time + ",0," + Math.max(limit, value) + "," + (value < limit ? 1 : 0) + "\n");
            }
        }
        return data.toString();
    }

    /** Twenty studies give about 350 correlated statistics, so 4.5% is about three standard errors. */
    @Test
    void bandsOfCensoredLogarithmsCoverAsStated() {
        List<List<Object>> rows = new ArrayList<>();
        for (int seed = 0; seed < 20; seed++)
            rows.addAll(stream(KINETICS + LOGGED_M3 + PARAMETERS, logarithms(60, seed), AT_TRUTH.withSeed(seed))
                    .table("vpc.csv"));
        assertEquals(0.95, coverage(rows), 0.045);
    }

    /** The same model as a model file, on the natural scale. */
    @ParameterizedTest
    @MethodSource("org.proxmix.Fixtures#backends")
    void aStreamOfLogarithmsIsCheckedAsTheLognormalModelIs(Backend backend) {
        String data = logarithms(99, 1);
        Fit logged = stream(KINETICS + LOGGED_M3 + PARAMETERS, data, AT_TRUTH.withBackend(backend));
        String natural = data.lines()
                .skip(1)
                .map(line -> line.split(",", -1))
                .map(cells -> String.join(
                        ",",
                        cells[0],
                        cells[1],
                        cells[2],
                        cells[3].equals(".") ? "." : "" + Math.exp(Double.parseDouble(cells[3])),
                        cells[4]))
                .collect(Collectors.joining("\n", "ID,TIME,AMT,DV,CENS\n", "\n"));
        Fit lognormal = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = pk(V, CL)",
                                "V = { init = 20, random = false }; CL = { init = 2, omega = 0.3 }",
                                "error = 'lognormal'\nlogsd = 0.2"),
                        natural),
                AT_TRUTH.withBackend(backend));
        assertEquals(List.of("Y, prediction-corrected", "Y, under the limit"), titles(logged));
        assertTrue(page(logged).contains("only the limit"));
        // With 99 values in a bin, each percentile is one of them.
        assertArrayEquals(
                rows(lognormal, "y, prediction-corrected").stream()
                        .mapToDouble(row -> Math.log((Double) row.get(3)))
                        .toArray(),
                rows(logged, "Y, prediction-corrected").stream()
                        .mapToDouble(row -> (Double) row.get(3))
                        .toArray(),
                1e-6);
        assertArrayEquals(
                Arrays.stream(Fixtures.column(lognormal, "predictions.csv", "PRED"))
                        .map(Math::log)
                        .toArray(),
                Fixtures.column(logged, "predictions.csv", "PRED"),
                1e-6);
    }

    /** Within four standard errors. */
    @Test
    void npdeOfCensoredAndMeasuredRowsAreStandardNormal() {
        double[] errors = Fixtures.column(
                stream(KINETICS + LOGGED_M3 + PARAMETERS, logarithms(1500, 2), AT_TRUTH.withReport(false)),
                "predictions.csv",
                "NPDE");
        assertEquals(0, Matrices.mean(errors), 4 / Math.sqrt(errors.length));
        assertEquals(1, Matrices.spread(errors), 4 / Math.sqrt(2 * errors.length));
    }

    /** Of 1,000 subjects, each with one value of mean 1 and deviation 1. A third are marked as censored at the limit in LOQ, 0.5. */
    private Fit censored(String code, Options options) {
        StringBuilder data = new StringBuilder("ID,TIME,DV,BLQ,LOQ\n");
        for (int id = 0; id < 1000; id++) data.append(id + ",1," + (id % 3 == 0 ? "0.1,1" : "0.7,0") + ",0.5\n");
        return stream(
                "\n$PRED\nM = THETA(1) + ETA(1)\nW = THETA(2)\nZ = (LOQ - M) / W\nF_FLAG = 0\nY = M + W * EPS(1)\n"
                        + code.replace("|", "\n")
                        + "\n$THETA 1 1\n$OMEGA 1E-8 FIX\n$SIGMA 1 FIX\n$ESTIMATION METHOD=1 LAPLACE INTERACTION\n",
                data,
                options);
    }

    /** The simulated share has a standard error of 0.0014 in its median. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "IF (BLQ.EQ.1) F_FLAG = 1|IF (BLQ.EQ.1) Y = PHI(Z) + 1E-10; under; 0",
                "IF (DV.LT.LOQ) THEN|F_FLAG = 2|Y = -2 * LOG(PHI(Z))|ENDIF; under; 0",
                "F_FLAG = BLQ|Y = BLQ * (1 - PHI((M - 0.5) / W)) + (1 - BLQ) * Y; under; 0",
                "F_FLAG = BLQ|IF (BLQ.EQ.1) Y = 1 / (1 + EXP(-1.5976 * Z - 0.070566 * Z ** 3)); under; 0",
                "F_FLAG = BLQ|IF (BLQ.EQ.1) Y = (PHI(Z) - PHI(-M / W)) / (1 - PHI(-M / W)); under; 1",
                "F_FLAG = BLQ|C0 = PHI((0 - M) / W)|IF (BLQ.EQ.1) Y = (PHI(Z) - C0) / (1 - C0); under; 1",
                "F_FLAG = BLQ|IF (BLQ.EQ.1) Y = 1 - PHI(Z); above; 0"
            })
    void censoringIsFoundHoweverItIsWritten(String code, String side, int truncated) {
        double cut = truncated * NORMAL.cumulativeProbability(-1);
        double under = (NORMAL.cumulativeProbability(-0.5) - cut) / (1 - cut);
        List<Object> row =
                rows(censored(code, AT_TRUTH), "Y, " + side + " the limit").get(0);
        assertEquals(side.equals("under") ? under : 1 - under, (Double) row.get(5), 0.006);
        assertEquals(side.equals("under") ? 0.334 : 1, (Double) row.get(3), 1e-9);
    }

    /** Y is lognormal, with a median of 1 and a log deviation of 1. */
    @ParameterizedTest
    @CsvSource({"(LOG(LOQ) - LOG(M)) / W", "LOG(LOQ / M) / W"})
    void aLimitOnTheLogScaleCensorsNaturalValues(String score) {
        Fit fit = censored("Y = M * EXP(W * EPS(1))|F_FLAG = BLQ|IF (BLQ.EQ.1) Y = PHI(" + score + ")", AT_TRUTH);
        assertEquals(
                NORMAL.cumulativeProbability(Math.log(0.5)),
                (Double) rows(fit, "Y, under the limit").get(0).get(5),
                0.006);
        assertEquals(0.5, (Double) rows(fit, "Y").get(0).get(3), 1e-12);
    }

    @Test
    void whatCannotBeSimulatedIsLeftOutAndNamed() {
        Fit odd = censored("F_FLAG = BLQ\nIF (BLQ.EQ.1) Y = PHI(LOQ / W - M / W)", AT_TRUTH);
        assertEquals(List.of(), titles(odd));
        assertWarns(odd, "Y has no predictive check", "line 2", "seem censored");
        Fit own = censored("Y = M + W * DV * EPS(1)", AT_TRUTH);
        assertEquals(List.of(), titles(own));
        assertWarns(own, "Y has no predictive check", "reads the observed DV");
        assertTrue(page(own).contains("Not checked"));
        assertWarns(censored("Y = M + (W + BLQ) * EPS(1)", AT_TRUTH), "no predictive check", "reads the observed BLQ");
        Fit split = censored("F_FLAG = BLQ\nIF (BLQ.EQ.1) Y = PHI(Z)", AT_TRUTH.withStratify("BLQ"));
        assertWarns(split, "--stratify", "censored");
        assertFalse(page(split).contains("BLQ = 1"));
    }

    /** The 5th percentile of exp(0.5 z) is 0.439, and that of its linearization 0.178. */
    @Test
    void anExponentialErrorIsSimulatedAsWritten() {
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int id = 0; id < 1000; id++) data.append(id + ",1,1\n");
        Fit fit = stream(
                "\n$PRED\nY = (THETA(1) + ETA(1)) * EXP(EPS(1))\n$THETA 1\n$OMEGA 1E-8 FIX\n$SIGMA 0.25\n$ESTIMATION METHOD=1\n",
                data,
                AT_TRUTH);
        assertEquals(0.439, (Double) rows(fit, "Y").get(0).get(5), 0.01);
    }

    /** Two assays of one sample share most of their error, which NPDE must take out. Within four standard errors. */
    @Test
    void observationsThatShareAnL2AreSimulatedTogether() {
        SplittableRandom random = new SplittableRandom(5);
        StringBuilder data = new StringBuilder("ID,TIME,DV,L2,SECOND\n");
        for (int id = 0; id < 600; id++) {
            double shared = random.nextGaussian();
            data.append(id + ",1," + shared + ",1,0\n" + id + ",1," + random.nextGaussian(shared, 0.2) + ",1,1\n");
        }
        double[] errors = Fixtures.column(
                stream(
                        "\n$PRED\nY = THETA(1) + ETA(1) + EPS(1) + SECOND * EPS(2)\n$THETA 0.001\n$OMEGA 1E-8 FIX\n$SIGMA 1 0.04\n$ESTIMATION METHOD=1\n",
                        data,
                        AT_TRUTH.withReport(false)),
                "predictions.csv",
                "NPDE");
        double product = 0;
        for (int k = 0; k < errors.length; k += 2) product += errors[k] * errors[k + 1];
        assertEquals(0, product / 600, 4 / Math.sqrt(600));
        assertEquals(1, Matrices.spread(errors), 4 / Math.sqrt(2 * errors.length));
    }

    /** A concentration near 4 has KIND 1, and an effect near 100 has KIND 2. Each subject has both, at different times. */
    private static String twoKinds() {
        SplittableRandom random = new SplittableRandom(3);
        StringBuilder data = new StringBuilder("ID,TIME,AMT,DV,KIND,SEX\n");
        for (int id = 0; id < 30; id++)
            data.append(id + ",0,100,.,0," + id % 2 + "\n" + id + ",2,0," + random.nextGaussian(4, 0.2) + ",1," + id % 2
                    + "\n" + id + ",3,0," + random.nextGaussian(100, 0.2) + ",2," + id % 2 + "\n");
        return data.toString();
    }

    @ParameterizedTest
    @CsvSource({
        "Y = F + EPS(1)|IF (KIND.EQ.2) Y = E + EPS(1)",
        "IPRED = F|IF (KIND.GT.1) IPRED = E|Y = IPRED + EPS(1)",
        "Y = (2 - KIND) * (F + EPS(1)) + (KIND - 1) * (E + EPS(1))"
    })
    void eachQuantityHasItsOwnCheck(String code) {
        Fit fit = stream(
                KINETICS + "B = 104\nIF (SEX.EQ.1) B = 103\nE = B - F\n" + code.replace("|", "\n") + PARAMETERS,
                twoKinds(),
                AT_TRUTH);
        assertEquals(List.of("Y, KIND = 1", "Y, KIND = 2"), titles(fit));
        assertEquals(
                5 * Math.exp(-0.2), (Double) rows(fit, "Y, KIND = 1").get(1).get(5), 0.1);
        assertEquals(
                103.5 - 5 * Math.exp(-0.3),
                (Double) rows(fit, "Y, KIND = 2").get(1).get(5),
                0.2);
    }

    @Test
    void aStreamWithoutCompartmentsIsSplitByItsPredictionAndNotByACovariate() {
        Fit fit = stream(
                "\n$PRED\nB = THETA(1) + ETA(1)\nIF (SEX.EQ.1) B = B + 0.1\nIPRED = 2 * B\nIF (KIND.EQ.2) IPRED = 5 * THETA(2) + B\n"
                        + "Y = IPRED + EPS(1)" + PARAMETERS,
                twoKinds().replaceAll(".*,100,\\..*\n", ""),
                AT_TRUTH);
        assertEquals(List.of("Y, KIND = 1", "Y, KIND = 2"), titles(fit));
    }

    @Test
    void twoErrorsOfOnePredictionAreOneCheckAndALikelihoodIsNone() {
        assertEquals(
                List.of("Y"),
                titles(stream(
                        KINETICS + "Y = F + EPS(1)\nIF (KIND.EQ.2) Y = F + 500 * EPS(1)" + PARAMETERS,
                        twoKinds(),
                        AT_TRUTH)));
        Fit joint = stream(
                KINETICS + "F_FLAG = KIND - 1\nY = F + EPS(1)\nIF (KIND.EQ.2) Y = EXP(-F)" + PARAMETERS,
                twoKinds(),
                AT_TRUTH);
        assertEquals(List.of(), joint.warnings());
        assertEquals(
                List.of(2.0),
                rows(joint, "Y").stream().map(row -> row.get(2)).distinct().toList());
        assertTrue(page(joint).contains("leave out 30 observations"));
    }

    @Test
    void aModelFileMayTellQuantitiesApartInItsEquations() {
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "cp = pk(V, CL)\ny = if(FLAG == 1, cp, 104 - cp)",
                                "V = { init = 20 }; CL = { init = 2 }",
                                "error = 'constant'\nadd = 0.2"),
                        twoKinds().replace("KIND", "FLAG")),
                AT_TRUTH);
        assertEquals(List.of("y, FLAG = 1", "y, FLAG = 2"), titles(fit));
    }

    @Test
    void simtabIsCensoredAsTheDataAre() {
        StringBuilder data = new StringBuilder("ID,TIME,DV,CENS\n");
        for (int id = 0; id < 50; id++) data.append(id + ",1," + (id == 0 ? "1,1" : "2,0") + "\n");
        Proxmix.simulate(
                        Fixtures.study(folder, Fixtures.model("y = a", "a = { init = 1 }", "sd = 0.5"), data),
                        Options.defaults().withReplicates(20))
                .write(folder.resolve("out"));
        Table table = TableReader.read(folder.resolve("out/simtab"));
        int censored = 0;
        for (int row = 0; row < table.rowCount(); row++) {
            assertTrue(table.find("DV").number(row) >= 1);
            assertEquals(
                    table.find("DV").number(row) == 1 ? 1 : 0,
                    table.find("CENS").number(row));
            censored += (int) table.find("CENS").number(row);
        }
        assertEquals(470, censored, 100);
    }
}

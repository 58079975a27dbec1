package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.proxmix.api.Backend;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

class DiagnosticsTest {
    private static final String TRUE_MODEL = "ka = { init = 1.5, fixed = true, omega = { init = 0.4, fixed = true } }; "
            + "V = { init = 30, fixed = true, omega = { init = 0.2, fixed = true }, effects = [{ term = 'log(WT/70)', init = 1, fixed = true }] }; "
            + "CL = { init = 3, fixed = true, omega = { init = 0.3, fixed = true } }";

    @TempDir
    Path folder;

    private Fit atTruth(int subjects, long seed, Options options) {
        return Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = pk(ka, V, CL)",
                                TRUE_MODEL,
                                "error = 'lognormal'\nlogsd = { init = 0.1, fixed = true }"),
                        Fixtures.oralData(subjects, seed)),
                options.withIterations(0, 0));
    }

    /** Within four standard errors in the mean, the variance and the share beyond 1.96. */
    private static void assertStandardNormal(double[] values) {
        double error = 4 / Math.sqrt(values.length);
        assertEquals(0, Matrices.mean(values), error);
        assertEquals(1, Math.pow(Matrices.spread(values), 2), Math.sqrt(2) * error);
        assertEquals(
                0.05,
                (double) Arrays.stream(values)
                                .filter(value -> Math.abs(value) > 1.96)
                                .count()
                        / values.length,
                0.22 * error);
    }

    /** So many subjects are simulated in several parts. */
    @Test
    void npdeAreStandardNormalUnderTheTrueModelOnAnyThreads() {
        double[] errors = Fixtures.column(atTruth(4000, 1, Options.defaults()), "predictions.csv", "NPDE");
        assertStandardNormal(errors);
        assertArrayEquals(
                errors,
                Fixtures.column(
                        atTruth(4000, 1, Options.defaults().withThreads(1).withReport(false)),
                        "predictions.csv",
                        "NPDE"));
    }

    /** Thirty studies give about 1,000 correlated points; 3% is over three standard errors. */
    @Test
    void predictiveBandsCoverAsStated() {
        List<List<Object>> rows = LongStream.range(0, 30)
                .boxed()
                .flatMap(seed -> atTruth(60, seed, Options.defaults().withSeed(seed)).table("vpc.csv").stream()
                        .skip(1))
                .toList();
        assertEquals(
                0.95,
                (double) rows.stream()
                                .filter(row -> (Double) row.get(4) <= (Double) row.get(3)
                                        && (Double) row.get(3) <= (Double) row.get(6))
                                .count()
                        / rows.size(),
                0.03);
    }

    @ParameterizedTest
    @EnumSource(
            value = Backend.class,
            names = {"JAVA", "AUTO"})
    void cwresOfALinearModelAreItsWhitenedResiduals(Backend backend) {
        Path model = Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a * t",
                        "a = { init = 2, distribution = 'normal', fixed = true, omega = { init = 0.5, fixed = true } }",
                        "error = 'constant'\nadd = { init = 0.3, fixed = true }"),
                "ID,TIME,DV\n1,1,2.9\n2,1,1\n1,2,4.4\n1,4,9\n");
        double[] exact = Cholesky.of(new double[][] {{0.34, 0.5, 1}, {0.5, 1.09, 2}, {1, 2, 4.09}})
                .whiten(new double[] {0.9, 0.4, 1});
        assertArrayEquals(
                new double[] {exact[0], -1 / Math.sqrt(0.34), exact[1], exact[2]},
                Fixtures.column(
                        Proxmix.fit(model, Options.defaults().withBackend(backend)), "predictions.csv", "CWRES"),
                1e-6);
    }

    @Test
    void countsAndCensoredValuesHaveNormalErrorsAndChecks() {
        SplittableRandom random = new SplittableRandom(4);
        StringBuilder data = new StringBuilder("ID,TIME,DV,CENS,DVID\n");
        for (int id = 0; id < 1500; id++) {
            double value = random.nextGaussian(1, 1);
            int count = 0;
            for (double sum = random.nextExponential(); sum < 2; sum += random.nextExponential()) count++;
            data.append(id + ",1," + Math.max(0.5, value) + "," + (value < 0.5 ? 1 : 0) + ",1\n" + id + ",1," + count
                    + ",0,2\n");
        }
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model(
                                "y = a\nn = b",
                                "a = { init = 2, random = false }; b = { init = 1, random = false }",
                                "dvid = 1\nerror = 'constant'\n[observations.n]\ndvid = 2\ndistribution = 'poisson'"),
                        data),
                Options.defaults());
        assertStandardNormal(Fixtures.column(fit, "predictions.csv", "NPDE"));
        assertEquals(
                Math.exp(-2),
                (Double) fit.table("vpc.csv").stream()
                        .filter(row -> row.get(0).equals("n = 0"))
                        .findFirst()
                        .orElseThrow()
                        .get(5),
                0.02);
    }

    @Test
    void theKaplanMeierCurveAllowsForCensoring() {
        Fit fit = Proxmix.fit(
                Fixtures.study(
                        folder,
                        Fixtures.model("y = a", "a = { init = 1, random = false }", "distribution = 'event'"),
                        "ID,TIME,DV\n1,1,1\n2,2,0\n3,3,1\n4,6,0\n"),
                Options.defaults());
        assertArrayEquals(
                new double[] {1, 0.75, 0.375},
                Arrays.stream(Fixtures.column(fit, "vpc.csv", "observed"))
                        .map(share -> Math.rint(1e9 * share) / 1e9)
                        .distinct()
                        .toArray());
    }

    @Test
    void theNonmemTablesHoldThePredictionsInENotation() {
        Fit fit = atTruth(5, 1, Options.defaults());
        fit.write(folder.resolve("out"));
        assertTrue(Fixtures.read(folder.resolve("out/sdtab"))
                .matches("TABLE NO\\.  1\n ID .*\n(( [ -]\\d\\.\\d{7}E[-+]\\d\\d)+\n)+"));
        Table table = TableReader.read(folder.resolve("out/sdtab"));
        Fixtures.assertClose(
                Fixtures.column(fit, "predictions.csv", "CWRES"),
                IntStream.range(0, table.rowCount())
                        .mapToDouble(table.find("CWRES")::number)
                        .toArray(),
                1e-7);
        assertEquals(
                List.of("ID", "ka", "V", "CL", "ETA1", "ETA2", "ETA3"),
                TableReader.read(folder.resolve("out/patab")).names());
    }
}

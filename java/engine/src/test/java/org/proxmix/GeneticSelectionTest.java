package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertClose;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.math.Matrices;
import org.proxmix.output.Json;
import org.proxmix.select.WinnersCurse;

/** Scans, ancestry, outliers and error rates, where each subject's mean observation is normal about its genotypes' effects. */
class GeneticSelectionTest {
    private static final int SUBJECTS = 200;
    private static final Options OPTIONS = Options.defaults().withReport(false);

    @TempDir
    Path folder;

    private final SplittableRandom random = new SplittableRandom(6);
    private final double[] means = new double[SUBJECTS];

    /** As [variant][subject]. The frequency in the odd subjects differs by up to the given amount. */
    private double[][] genotypes(int variants, double difference) {
        double[][] copies = new double[variants][SUBJECTS];
        for (double[] variant : copies) {
            double shift = difference * random.nextDouble(-1, 1);
            Arrays.setAll(variant, i -> (double)
                    random.doubles(2).filter(draw -> draw < 0.3 + i % 2 * shift).count());
        }
        return copies;
    }

    private Path study(double[][] copies, IntToDoubleFunction effect, String select) throws IOException {
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < SUBJECTS; i++) {
            means[i] = effect.applyAsDouble(i) + random.nextGaussian();
            double half = 0.2 * random.nextGaussian();
            data.append(i + ",0," + (means[i] + half) + "\n" + i + ",1," + (means[i] - half) + "\n");
        }
        writePlink(folder, copies);
        return Fixtures.study(
                folder,
                "covariates = 'g.bed'\n"
                        + Fixtures.model("y = a", "a = { init = 1, distribution = 'normal' }", "error = 'constant'")
                        + "[select]\n" + select,
                data);
    }

    /** Writes g.bed, g.bim and g.fam, with variants and subjects that are numbered from 0. */
    static void writePlink(Path folder, double[][] copies) throws IOException {
        byte[] bed = Arrays.copyOf(new byte[] {0x6c, 0x1b, 1}, 3 + copies.length * SUBJECTS / 4);
        for (int k = 0; k < copies.length * SUBJECTS; k++) {
            double count = copies[k / SUBJECTS][k % SUBJECTS];
            bed[3 + k / 4] |= (byte) ((Double.isNaN(count) ? 1 : new int[] {3, 2, 0}[(int) count]) << (2 * (k % 4)));
        }
        Files.write(folder.resolve("g.bed"), bed);
        Fixtures.write(folder, "g.fam", lines(SUBJECTS, i -> "f " + i + " 0 0 0 -9"));
        Fixtures.write(folder, "g.bim", lines(copies.length, j -> "1 rs" + j + " 0 " + j + " A G"));
    }

    private static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
    }

    @Test
    void theScanIsEachCodingsRegressionWithMissingCallsAtTheirMean() throws IOException {
        double[][] copies = genotypes(80, 0);
        for (int k = 0; k < 300; k++) copies[random.nextInt(80)][random.nextInt(SUBJECTS)] = Double.NaN;
        Fit fit = Proxmix.select(
                study(copies, i -> copies[5][i] == 2 ? 2.5 : 0, "codings = ['additive', 'dominant', 'recessive']"),
                OPTIONS);
        assertEquals(List.of("a~rs5=2"), fit.selected());
        double[] effects = Fixtures.column(fit, "scan.csv", "effect");
        assertEquals(240, effects.length);
        for (int row = 0; row < effects.length; row++) {
            int coding = row % 3;
            double[] term = Arrays.stream(copies[row / 3])
                    .map(count -> coding == 0 || Double.isNaN(count) ? count : count >= coding ? 1 : 0)
                    .toArray();
            double mean = Arrays.stream(term).filter(Double::isFinite).average().orElseThrow();
            SimpleRegression line = new SimpleRegression();
            for (int i = 0; i < SUBJECTS; i++) line.addData(Double.isNaN(term[i]) ? mean : term[i], means[i]);
            // The scores come from a rough integral.
            assertEquals(line.getSlope(), effects[row], 0.1 * line.getSlopeStdErr());
        }
        fit.write(folder.resolve("out"));
        Table written = TableReader.read(folder.resolve("out/scan.csv"));
        for (String name : List.of("frequency", "carriers", "effect", "se", "p"))
            assertClose(
                    Fixtures.column(fit, "scan.csv", name),
                    IntStream.range(0, 240)
                            .mapToDouble(written.find(name)::number)
                            .toArray(),
                    1e-5);
        assertEquals(
                fit.minus2LogLik(),
                Proxmix.fit(folder.resolve("out/model.toml"), OPTIONS).minus2LogLik(),
                0.3);
    }

    @Test
    void ancestryIsFoundAndAdjustedFor() throws IOException {
        double[][] copies = genotypes(1000, 0.28);
        Path model = study(copies, i -> 2 * (i % 2) + copies[7][i], "");
        Fit fit = Proxmix.select(model, OPTIONS);
        assertEquals(List.of("a~rs7"), fit.selected());
        assertTrue(fit.summary().contains("by 1 principal component"), fit.summary());
        // The share of 1,000 null p-values has a standard error of 0.007.
        assertEquals(
                0.05,
                Arrays.stream(Fixtures.column(fit, "scan.csv", "p"))
                                .filter(p -> p < 0.05)
                                .count()
                        / 1000.0,
                0.025);
        fit.write(folder.resolve("out"));
        assertEquals(
                fit.minus2LogLik(),
                Proxmix.fit(folder.resolve("out/model.toml"), OPTIONS).minus2LogLik(),
                0.3);
        assertClose(
                Fixtures.column(fit, "predictions.csv", "PRED"),
                Fixtures.column(
                        Proxmix.predict(model, OPTIONS.withFrom(folder.resolve("out/result.json"))),
                        "predictions.csv",
                        "PRED"),
                1e-12);

        Path given = Fixtures.write(
                folder, "g.eigenvec", "#FID\tIID\tPC1\n" + lines(SUBJECTS, i -> "f\t" + i + "\t" + (i % 2 - 0.5)));
        Fit adjusted = Proxmix.select(model, OPTIONS.withCovariateFiles(List.of(folder.resolve("g.bed"), given)));
        assertEquals(List.of("a~rs7"), adjusted.selected());
        assertEquals(2, adjusted.estimates().get("a~PC1").value(), 0.45);

        Fixtures.write(folder, "model.toml", Fixtures.read(model) + "ancestry = 0");
        Fixtures.assertWarns(Proxmix.select(model, OPTIONS), "inflated");
    }

    /** Long blocks of near copies have large eigenvalues too, and adjusting for them would absorb a true effect. */
    @Test
    void linkageIsNotTakenForAncestry() throws IOException {
        double[][] copies = genotypes(1500, 0);
        for (int j = 0; j < copies.length; j++) {
            for (int i = 0; i < SUBJECTS; i++)
                copies[j][i] = random.nextDouble() < 0.45 ? copies[j / 100 * 100][i] : copies[j][i];
        }
        Fit fit = Proxmix.select(study(copies, i -> copies[700][i], ""), OPTIONS);
        assertEquals(
                Set.of("a", "a~rs700", "omega(a)", "add(y)"), fit.estimates().keySet());
    }

    @Test
    void aTermOfOneOutlierIsSetAsideButOneOfManyCarriersStays() throws IOException {
        double[][] copies = genotypes(100, 0);
        Arrays.setAll(copies[1], i -> i < 3 ? 1 : 0);
        Arrays.setAll(copies[2], i -> i >= 190 ? 1 : 0);
        Path model = study(copies, i -> (i == 0 ? 14 : 0) - 4 * copies[2][i], "");
        Fit fit = Proxmix.select(model, OPTIONS);
        assertEquals(List.of("a~rs2"), fit.selected());
        Fixtures.assertWarns(fit, "rests on", "a~rs1", "ID 0");
        Fixtures.write(folder, "model.toml", Fixtures.read(model) + "robust = false");
        assertEquals(
                Set.of("a~rs1", "a~rs2"),
                Set.copyOf(Proxmix.select(model, OPTIONS).selected()));
    }

    /** The second variant is made orthogonal to the observations, so the first scan ranks it last of more than a search holds. */
    @Test
    void aVariantThatAnotherMasksIsFoundByTheSecondScan() throws IOException {
        double[][] copies = genotypes(9000, 0);
        Arrays.setAll(copies[1], i -> i % 3 == 0 ? copies[1][i] : copies[0][i]);
        double[] first = Arrays.stream(copies[1])
                .map(count -> count - Matrices.mean(copies[1]))
                .toArray();
        double slope = Matrices.dot(first, copies[0]) / Matrices.dot(first, first);
        Path model = study(copies, i -> 5 * (copies[0][i] - slope * copies[1][i]), "");
        Fit fit = Proxmix.select(model, OPTIONS);
        assertEquals(Set.of("a~rs0", "a~rs1"), Set.copyOf(fit.selected()));
        double[] chances = Fixtures.column(fit, "scan.csv", "p");
        assertTrue(Arrays.stream(chances).filter(p -> p < chances[1]).count() > 2500);
        assertEquals(
                fit.table("scan.csv"),
                Proxmix.select(model, OPTIONS.withThreads(1)).table("scan.csv"));
    }

    @ParameterizedTest
    @CsvSource({"true, 1", "false, 2"})
    void aLevelSetsTheThresholdOfTheLastTerm(boolean familyWise, int rank) throws IOException {
        double[][] copies = genotypes(100, 0);
        Fit fit = Proxmix.select(
                study(copies, i -> copies[0][i] + copies[1][i], ""),
                familyWise ? OPTIONS.withAlpha(0.01) : OPTIONS.withFdr(0.01));
        assertEquals(Set.of("a~rs0", "a~rs1"), Set.copyOf(fit.selected()));
        // The exact likelihood ratio of a regression on two terms at that level.
        double exact = SUBJECTS
                * Math.log1p(new FDistribution(1, SUBJECTS - 3).inverseCumulativeProbability(1 - 0.01 * rank / 100)
                        / (SUBJECTS - 3));
        assertEquals(
                exact,
                (Double) ((Map<?, ?>) ((Map<?, ?>) Json.read(fit.toJson())).get("selection")).get("threshold"),
                0.01);
    }

    /** Of 2,000 selected estimates, so a share has a standard error of at most 0.011. */
    @ParameterizedTest
    @ValueSource(doubles = {2.5, -4, 7})
    void correctedIntervalsCoverAmongTheSelected(double truth) {
        List<WinnersCurse> selected = DoubleStream.generate(() -> truth + random.nextGaussian())
                .filter(z -> Math.abs(z) > 4.5)
                .limit(2000)
                .mapToObj(z -> WinnersCurse.of(z, 1, 4.5 * 4.5 / (z * z)))
                .toList();
        assertEquals(
                0.95,
                selected.stream()
                                .filter(each -> each.lower() < truth && truth < each.upper())
                                .count()
                        / 2000.0,
                0.02);
        assertEquals(
                0.5, selected.stream().filter(each -> each.effect() < truth).count() / 2000.0, 0.04);
    }
}

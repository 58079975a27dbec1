package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.data.genotype.Genotypes;

class GenotypeTest {
    private static final int SUBJECTS = 81;
    private static final int VARIANTS = 40;
    private static final Options OPTIONS = Options.defaults().withReport(false);

    @TempDir
    Path folder;

    /** As [variant][sample]; -1 is missing. Variant 3 acts, 4 is its mirror image, 5 is constant, and 6 is rare. */
    private final int[][] counts = new int[VARIANTS][SUBJECTS];

    private Path model;

    /** The genotype files list the subjects backwards, and subject 0 is not in the study. */
    @BeforeEach
    void simulate() {
        SplittableRandom random = new SplittableRandom(5);
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < SUBJECTS; i++) {
            for (int[] variant : counts) variant[i] = random.nextInt(3);
            double level = 0.8 * counts[3][i] + 0.4 * random.nextGaussian();
            for (int row = 0; row < 3 && i > 0; row++)
                data.append("s" + (SUBJECTS - i) + "," + row + "," + (level + 0.2 * random.nextGaussian()) + "\n");
            counts[4][i] = 2 - counts[3][i];
            counts[5][i] = 1;
            counts[6][i] = i == 9 ? 1 : 0;
        }
        counts[3][7] = counts[4][7] = counts[8][11] = -1;
        List<String> lines = data.toString().lines().collect(Collectors.toList());
        Collections.reverse(lines.subList(1, lines.size()));
        model = Fixtures.study(
                folder,
                Fixtures.model("y = a", "a = { init = 1, distribution = 'normal' }", "error = 'constant'"),
                String.join("\n", lines));
    }

    private static String samples(IntFunction<String> each, String separator) {
        return IntStream.range(0, SUBJECTS).mapToObj(each).collect(Collectors.joining(separator));
    }

    private static String variants(IntFunction<String> each, String separator) {
        return IntStream.range(0, VARIANTS).mapToObj(each).collect(Collectors.joining(separator));
    }

    private static String id(int sample) {
        return "s" + (SUBJECTS - sample);
    }

    private String cell(int variant, int sample) {
        return counts[variant][sample] < 0 ? "NA" : "" + counts[variant][sample];
    }

    private Path csv() {
        return Fixtures.write(
                folder,
                "g.csv",
                "ID," + variants(j -> "rs" + j, ",") + "\n"
                        + samples(i -> id(i) + "," + variants(j -> cell(j, i), ","), "\n"));
    }

    private Path raw() {
        return Fixtures.write(
                folder,
                "g.raw",
                "FID IID PAT MAT SEX PHENOTYPE " + variants(j -> "rs" + j + (j % 2 == 0 ? "_T(/C)" : "_T"), " ") + "\n"
                        + samples(i -> "f " + id(i) + " 0 0 1 -9 " + variants(j -> cell(j, i), "\t"), "\r\n"));
    }

    private Path bed(boolean byVariant) throws IOException {
        Fixtures.write(folder, "g.fam", samples(i -> "f " + id(i) + " 0 0 1 -9", "\n"));
        Fixtures.write(folder, "g.bim", variants(j -> "2\trs" + j + "\t0\t" + (100 + j) + "\tT\tC", "\n"));
        int length = ((byVariant ? SUBJECTS : VARIANTS) + 3) / 4;
        byte[] bytes = Arrays.copyOf(
                new byte[] {0x6c, 0x1b, (byte) (byVariant ? 1 : 0)}, 3 + length * (byVariant ? VARIANTS : SUBJECTS));
        for (int j = 0; j < VARIANTS; j++) {
            for (int i = 0; i < SUBJECTS; i++) {
                int place = byVariant ? 4 * length * j + i : 4 * length * i + j;
                bytes[3 + place / 4] |=
                        (byte) (new int[] {0b01, 0b11, 0b10, 0b00}[counts[j][i] + 1] << (2 * (place % 4)));
            }
        }
        return Files.write(folder.resolve("g.bed"), bytes);
    }

    /** In two gzip members, as bgzip writes it. */
    private Path vcf(String format, String... byCount) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (String member : List.of(
                vcfHeader(samples(GenotypeTest::id, "\t")),
                variants(
                        j -> "2\t" + (100 + j) + "\trs" + j + "\tC\tT\t.\tPASS\t.\t" + format + "\t"
                                + samples(i -> byCount[counts[j][i] + 1], "\t"),
                        "\n"))) {
            try (OutputStream out = new GZIPOutputStream(bytes)) {
                out.write(member.getBytes(StandardCharsets.UTF_8));
            }
        }
        return Files.write(folder.resolve("g.vcf.gz"), bytes.toByteArray());
    }

    private static String vcfHeader(String samples) {
        return "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t" + samples + "\n";
    }

    private void assertSame(Fit expected, Path genotypes) {
        Fit fit = Proxmix.select(model, OPTIONS.withCovariates(genotypes));
        assertEquals(expected.selected(), fit.selected());
        assertEquals(
                expected.estimates().get("a~rs3").value(),
                fit.estimates().get("a~rs3").value(),
                1e-4);
        assertEquals(expected.table("dropped.csv"), fit.table("dropped.csv"));
        assertEquals("T", fit.table("terms.csv").get(1).get(2));
    }

    @Test
    void everyFormatGivesTheSameSelection() throws IOException {
        Fit fit = Proxmix.select(model, OPTIONS.withCovariates(csv()));
        assertEquals(List.of("a~rs3"), fit.selected());
        assertEquals(0.8, fit.estimates().get("a~rs3").value(), 0.2);
        assertEquals(
                List.of(List.of("rs4", "duplicate", "rs3"), List.of("rs5", "constant", ""), List.of("rs6", "rare", "")),
                fit.table("dropped.csv").subList(1, 4));
        for (String phrase : List.of("perfect proxies: rs4", "Imputed 2 missing values"))
            assertTrue(fit.warnings().toString().contains(phrase), phrase);
        assertSame(fit, raw());
        assertSame(fit, bed(true));
        assertSame(fit, bed(false).resolveSibling("g.fam"));
        assertSame(fit, vcf("GT:DP", "./1", "0/0:9", "1|0:9", "1/1"));
        assertSame(fit, vcf("GT:DS", "./.:.", "0/1:0.0", "./.:1", "1/1:."));
    }

    @Test
    void theChangeInEbicIsThatOfTwoFits() throws IOException {
        Options options = OPTIONS.withCovariates(bed(true));
        Fit chosen = Proxmix.select(model, options.withPlainEbic(true));
        double without = Proxmix.fit(model, options).minus2LogLik();
        Fixtures.write(folder, "model.toml", Fixtures.read(model).replace("init = 1,", "init = 1, effects = ['rs3'],"));
        double[] changes = Fixtures.column(chosen, "terms.csv", "ebicChange");
        assertEquals(
                Proxmix.fit(model, options).minus2LogLik() - without + Math.log(80) + 2 * Math.log(37),
                changes[0],
                0.2);
        assertTrue(changes.length > 3 && Arrays.stream(changes).skip(1).allMatch(change -> change > 0));
    }

    @Test
    void stabilityTellsFirmTermsFromOthersOnAnyThreads() {
        Options options = OPTIONS.withCovariates(csv()).withStability(8);
        List<List<Object>> table = Proxmix.select(model, options).table("stability.csv");
        assertEquals(List.of("a~rs3", 1.0), table.get(1));
        assertTrue(table.stream().skip(2).allMatch(row -> (Double) row.get(1) < 0.5));
        assertEquals(table, Proxmix.select(model, options.withThreads(1)).table("stability.csv"));
    }

    @Test
    void sitesWithSeveralAllelesOrNoNameAreSplitAndNamed() {
        Path file = Fixtures.write(
                folder,
                "g.vcf",
                vcfHeader("a\tb\tc")
                        + "X\t7\t.\tA\tC,G\t.\t.\t.\tGT\t1/2\t2|2\t1\nX\t9\tv\tA\tC\t.\t.\t.\tDS\t0.25\t.\t2\n");
        assertEquals(List.of("X:7_C 1.0 0.0 2.0", "X:7_G 1.0 2.0 0.0", "v 0.25 NaN 2.0"), listed(file, 3));
    }

    @Test
    void refusesFilesThatDoNotFit() throws IOException {
        Path bed = bed(true);
        Fixtures.write(folder, "g.fam", samples(i -> "f P" + i + " 0 0 1 -9", "\n"));
        assertRefused(() -> Proxmix.check(model, OPTIONS.withCovariates(bed)), "no row for ID s1, s2", "P0, P1");
        Fixtures.write(folder, "g.bim", "1 rs1 0 1 A C\n");
        assertRefused(() -> CovariateSource.read(bed, Optional.empty()), "bytes", "1 variant");
        Path wrong = vcf("GT", ".", "0/0", "0/3", "1/1");
        assertRefused(() -> CovariateSource.read(wrong, Optional.empty()), "line 3", "0/3");
        Path cut = vcf("GT", ".", "0/0", "0/1", "1/1");
        Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), (int) Files.size(cut) - 50));
        assertRefused(() -> CovariateSource.read(cut, Optional.empty()), "complete");
    }

    private static List<String> listed(Path file, int samples) {
        Genotypes genotypes = CovariateSource.read(file, Optional.empty()).genotypes();
        return IntStream.range(0, genotypes.variants().size())
                .mapToObj(j -> genotypes.variants().name(j)
                        + Arrays.stream(genotypes.counts(
                                        j, IntStream.range(0, samples).toArray()))
                                .mapToObj(count -> " " + count)
                                .collect(Collectors.joining()))
                .toList();
    }

    /** The BGEN files are plink2's exports of the VCF file: hard calls at 8 bits, phased calls, and dosages at 16 bits. */
    @ParameterizedTest
    @CsvSource({"calls-1.2, calls", "phased-1.3, calls", "dosages-1.3, dosages"})
    void bgenGivesWhatItWasExportedFrom(String bgen, String vcf) {
        Path fixtures = Fixtures.EXAMPLES.resolveSibling("java/engine/src/test/fixtures/bgen");
        CovariateSource expected = CovariateSource.read(fixtures.resolve(vcf + ".vcf"), Optional.empty());
        CovariateSource found = CovariateSource.read(fixtures.resolve(bgen + ".bgen"), Optional.empty());
        int[] samples = IntStream.range(0, expected.table().rowCount()).toArray();
        for (int i : samples)
            assertEquals(
                    expected.table().columns().get(0).text(i),
                    found.table().columns().get(0).text(i));
        assertEquals(
                expected.genotypes().variants().size(),
                found.genotypes().variants().size());
        for (int j = 0; j < expected.genotypes().variants().size(); j++) {
            assertEquals(
                    expected.genotypes().variants().get(j),
                    found.genotypes().variants().get(j));
            assertArrayEquals(
                    expected.genotypes().counts(j, samples), found.genotypes().counts(j, samples), 1e-4);
        }
    }

    @Test
    void aDamagedBgenFileIsRefused() throws IOException {
        byte[] whole = Files.readAllBytes(
                Fixtures.EXAMPLES.resolveSibling("java/engine/src/test/fixtures/bgen/calls-1.2.bgen"));
        Path cut = Files.write(folder.resolve("cut.bgen"), Arrays.copyOf(whole, whole.length - 5));
        assertRefused(() -> CovariateSource.read(cut, Optional.empty()), "cut short");
        whole[whole.length - 8] ^= 0x55;
        Path damaged = Files.write(folder.resolve("damaged.bgen"), whole);
        assertRefused(() -> listed(damaged, 1), "damaged");
    }
}

package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;
import static org.proxmix.Fixtures.assertWarns;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.data.table.Table;

/** A subject's prediction depends on its genotypes, and not on how a file happens to write them. */
class NewGenotypesTest {
    private static final int SUBJECTS = 120;
    private static final Options OPTIONS = Options.defaults().withReport(false).withThreads(1);
    private static final Path BGEN = Path.of("src/test/fixtures/bgen");

    @TempDir
    Path folder;

    private final SplittableRandom random = new SplittableRandom(8);
    private int runs;

    private static String join(int count, IntFunction<String> each) {
        return IntStream.range(0, count).mapToObj(each).collect(Collectors.joining());
    }

    /** The calls are by variant and sample, and the samples are P0 and on. */
    private Path vcf(String ref, String alt, int variants, int samples, BiFunction<Integer, Integer, String> call) {
        return Fixtures.write(
                folder,
                "g" + runs++ + ".vcf",
                "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT" + join(samples, i -> "\tP" + i) + "\n"
                        + join(
                                variants,
                                j -> "1\t" + j + "\trs" + j + "\t" + ref + "\t" + alt + "\t.\t.\t.\t"
                                        + (call.apply(j, 0).contains(":") ? "GT:DS" : "GT")
                                        + join(samples, i -> "\t" + call.apply(j, i)) + "\n"));
    }

    private static String call(int copies) {
        return List.of("0/0", "0/1", "1/1").get(copies);
    }

    private Path model(String effects, IntToDoubleFunction mean) {
        return Fixtures.study(
                folder,
                Fixtures.model(
                        "y = a",
                        "a = { init = 1, distribution = 'normal', effects = [" + effects + "] }",
                        "error = 'constant'"),
                "ID,TIME,DV\n"
                        + join(SUBJECTS, i -> {
                            double own = mean.applyAsDouble(i) + 0.5 * random.nextGaussian();
                            return join(
                                    2, time -> "P" + i + "," + time + "," + (own + 0.2 * random.nextGaussian()) + "\n");
                        }));
    }

    private Path result(Output fit) {
        Path out = folder.resolve("out" + runs++);
        fit.write(out);
        return out.resolve("result.json");
    }

    /** For the patient P0 alone. */
    private Options alone(Path genotypes) {
        return OPTIONS.withData(Fixtures.write(folder, "one.csv", "ID,TIME,DV\nP0,0,.\n"))
                .withCovariates(genotypes);
    }

    private Path raw(String column, String count) {
        return Fixtures.write(
                folder,
                "g" + runs++ + ".raw",
                "FID IID PAT MAT SEX PHENOTYPE " + column + "\n0 P0 0 0 0 -9 " + count + "\n");
    }

    private static double[] predicted(Output output) {
        return Fixtures.column(output, "predictions.csv", "PRED");
    }

    @Test
    void theOtherAlleleIsTurnedRoundInEveryFormat() {
        Path model = model("'rs0'", i -> 2 * (i % 3));
        Fit fit = Proxmix.fit(model, OPTIONS.withCovariates(vcf("C", "T", 1, SUBJECTS, (j, i) -> call(i % 3))));
        Path result = result(fit);
        double none = fit.estimates().get("a").value();
        double each = fit.estimates().get("a~rs0").value();
        Map<Path, Double> copiesOfT = Map.of(
                vcf("C", "T", 1, 1, (j, i) -> "1/1"), 2.0,
                vcf("T", "C", 1, 1, (j, i) -> "0/0"), 2.0,
                vcf("T", "C", 1, 1, (j, i) -> "1/1:1.75"), 0.25,
                vcf("T", ".", 1, 1, (j, i) -> "0/0"), 2.0,
                vcf("C", ".", 1, 1, (j, i) -> "0/0"), 0.0,
                vcf("C", "G,T", 1, 1, (j, i) -> "1/2"), 1.0,
                vcf("T", "C", 1, 1, (j, i) -> "0"), 2.0,
                raw("rs0_C", "2"), 0.0,
                raw("rs0_C(/T)", "0"), 2.0);
        copiesOfT.forEach((file, copies) -> {
            Output output = Proxmix.predict(model, alone(file).withFrom(result));
            assertEquals(none + copies * each, predicted(output)[0], 1e-9, Fixtures.read(file));
            assertEquals(List.of(), output.warnings());
        });
        Output uncalled = Proxmix.predict(model, alone(raw("rs0_C", "NA")).withFrom(result));
        assertEquals(none + each, predicted(uncalled)[0], 1e-9);
        assertWarns(uncalled, "rs0 is missing");
        assertRefused(
                () -> Proxmix.predict(
                        model, alone(vcf("G", "A", 1, 1, (j, i) -> "0/1")).withFrom(result)),
                "rs0",
                "'A'",
                "'T'",
                "strand");
        assertWarns(
                Proxmix.predict(
                        model,
                        alone(Fixtures.write(folder, "t.csv", "ID,rs0\nP0,1\n")).withFrom(result)),
                "rs0",
                "allele 'T'");
    }

    @Test
    void aSelectedCodingIsOfTheFitsAllele() {
        Path model = model("", i -> i % 3 == 2 ? 3 : 0);
        Fixtures.write(folder, "model.toml", Fixtures.read(model) + "[select]\ncodings = ['additive', 'recessive']\n");
        Fit fit = Proxmix.select(
                model, OPTIONS.withCovariates(vcf("C", "T", 2, SUBJECTS, (j, i) -> call(j == 0 ? i % 3 : i / 3 % 3))));
        assertEquals(List.of("a~rs0=2"), fit.selected());
        Path result = result(fit);
        for (int copies = 0; copies < 3; copies++) {
            Options one = alone(raw("rs0_C", "" + (2 - copies)));
            double right = predicted(fit)[2 * copies];
            for (Output output : List.of(
                    Proxmix.predict(model, one.withFrom(result)),
                    Proxmix.predict(result.resolveSibling("model.toml"), one))) {
                assertEquals(right, predicted(output)[0], 1e-3);
                assertEquals(List.of(), output.warnings());
            }
        }
        assertEquals(
                (2 * predicted(fit)[0] + predicted(fit)[4]) / 3,
                predicted(Proxmix.predict(model, alone(raw("rs0_T", "NA")).withFrom(result)))[0],
                1e-9);
    }

    @Test
    void aNewPatientIsPlacedOnTheFitsAxesOfAncestryWhateverItsId() {
        int[][] copies = new int[800][SUBJECTS];
        for (int[] variant : copies) {
            double shift = random.nextDouble(-0.28, 0.28);
            Arrays.setAll(variant, i -> (int)
                    random.doubles(2).filter(draw -> draw < 0.3 + i % 2 * shift).count());
        }
        Path model = model("", i -> 3 * (i % 2));
        Fit fit = Proxmix.select(
                model, OPTIONS.withCovariates(vcf("C", "T", copies.length, SUBJECTS, (j, i) -> call(copies[j][i]))));
        assertEquals(List.of(), fit.selected());
        Path result = result(fit);
        double[] right = predicted(fit);
        assertEquals(3, right[2] - right[0], 0.6);
        // The fit's P1, under the name of a subject of the other ancestry, and with the other allele counted.
        Output renamed = Proxmix.predict(
                model,
                alone(vcf("T", "C", copies.length, 1, (j, i) -> call(2 - copies[j][1])))
                        .withFrom(result));
        assertEquals(right[2], predicted(renamed)[0], 1e-5);
        assertEquals(List.of(), renamed.warnings());
        Output halved = Proxmix.predict(
                model,
                alone(vcf("C", "T", copies.length / 2, 1, (j, i) -> call(copies[j][1])))
                        .withFrom(result));
        assertEquals(right[2], predicted(halved)[0], 0.3);
        assertWarns(halved, "P0", "rough");
        assertWarns(Proxmix.predict(model, alone(raw("rs0_T", "1")).withFrom(result)), "P0", "other people");
    }

    @Test
    void givenComponentsAreReadForNewPatients() {
        Path genotypes = vcf("C", "T", 2, SUBJECTS, (j, i) -> call(i / (2 + j) % 3));
        Path model = model("", i -> 3 * (i % 2));
        Path given = Fixtures.write(
                folder, "g.eigenvec", "#IID\tPC1\n" + join(SUBJECTS, i -> "P" + i + "\t" + i % 2 + "\n") + "N\t0.25\n");
        Fit fit = Proxmix.select(model, OPTIONS.withCovariateFiles(List.of(genotypes, given)));
        Options stranger =
                OPTIONS.withFrom(result(fit)).withData(Fixtures.write(folder, "n.csv", "ID,TIME,DV\nN,0,.\n"));
        Output output = Proxmix.predict(model, stranger.withCovariates(given));
        assertEquals(0.75 * predicted(fit)[0] + 0.25 * predicted(fit)[2], predicted(output)[0], 1e-9);
        assertWarns(output, "g.eigenvec", "axes");
        assertWarns(Proxmix.predict(model, stranger), "no ancestry for ID N");
    }

    @Test
    void aControlStreamsOnlyPatientHasItsOwnCovariates() {
        Path stream = Fixtures.stream(
                folder,
                "\n$PRED\nA = THETA(1) + ETA(1)\nY = A + EPS(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1\n$ESTIMATION METHOD=1\n",
                "ID,TIME,DV\n"
                        + join(
                                60,
                                k -> (1 + k / 2) + "," + k % 2 + ","
                                        + (3 * (k / 2 % 3) + 0.2 * random.nextGaussian() + 0.3 * (k / 2 % 5)) + "\n"));
        Options options = OPTIONS.withCovariates(Fixtures.write(
                folder, "g.csv", "ID,rs1\n" + join(30, i -> (1 + i) + "," + i % 3 + "\n")));
        Fit fit = Proxmix.select(stream, options);
        assertEquals(List.of("A~rs1"), fit.selected());
        Output third = Proxmix.predict(
                stream,
                options.withFrom(result(fit)).withData(Fixtures.write(folder, "third.csv", "ID,TIME,DV\n3,0,1\n")));
        assertEquals(predicted(fit)[4], predicted(third)[0], 1e-9);
    }

    @Test
    void aHaploidCallCountsTwice() {
        // At rs0, a third are men with the allele, a third men without, and a third heterozygous women.
        Path genotypes = vcf(
                "C",
                "T",
                2,
                SUBJECTS,
                (j, i) -> j == 0 ? List.of("1", "0", "0/1").get(i % 3) : i % 4 == 0 ? "1:1" : "0:0.25");
        Fit fit = Proxmix.select(model("", i -> 0), OPTIONS.withCovariates(genotypes));
        Fixtures.assertClose(new double[] {0.5, 0.4375}, Fixtures.column(fit, "scan.csv", "frequency"), 1e-6);
        Output known = Proxmix.predict(model("{ term = 'rs0', init = 3 }", i -> 0), alone(genotypes));
        assertEquals(7, predicted(known)[0], 1e-9);
        assertWarns(known, "rs0 has haploid calls");
    }

    @Test
    void aBgenFilesOwnOrderWinsOverItsSampleFile() throws IOException {
        Path bgen = Files.copy(BGEN.resolve("calls-1.2.bgen"), folder.resolve("g.bgen"));
        List<String> own = ids(bgen);
        sampleFile(IntStream.range(0, own.size())
                .mapToObj(i -> own.get(own.size() - 1 - i))
                .toList());
        assertEquals(own, ids(bgen));
        assertTrue(notes(bgen).contains("another order"));
        sampleFile(own);
        assertEquals("[]", notes(bgen));
        sampleFile(own.stream().map(id -> "x" + id).toList());
        assertTrue(notes(bgen).contains("check that it belongs"));
        sampleFile(Stream.concat(own.stream().skip(1), Stream.of("extra")).toList());
        assertRefused(() -> ids(bgen), "g.sample", "stands elsewhere");
    }

    private void sampleFile(List<String> ids) {
        Fixtures.write(
                folder, "g.sample", "ID_1 ID_2 missing\n0 0 0\n" + join(ids.size(), i -> "0 " + ids.get(i) + " 0\n"));
    }

    private static List<String> ids(Path bgen) {
        Table table = CovariateSource.read(bgen, Optional.empty()).table();
        return IntStream.range(0, table.rowCount())
                .mapToObj(table.columns().get(0)::text)
                .toList();
    }

    private static String notes(Path bgen) {
        return CovariateSource.read(bgen, Optional.empty())
                .table()
                .notes()
                .warnings()
                .toString();
    }
}

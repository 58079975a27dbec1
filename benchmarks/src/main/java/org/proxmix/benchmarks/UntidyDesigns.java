package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.random.Well19937c;
import org.proxmix.math.Matrices;

/** Simulated selection problems with what real studies have: related covariates, ancestries, outliers and weak effects. */
final class UntidyDesigns {
    /**
     * One study.
     *
     * @param terms by name, what a two-stage analysis may try
     * @param truth by a name such as CL~WT, without its form, each true effect
     * @param ancestries each subject's, which the two-stage analysis is told
     */
    record Problem(Path model, Map<String, double[]> terms, Map<String, Double> truth, int[] ancestries) {}

    /**
     * A genetic design of 300 subjects and 4,000 variants.
     *
     * @param effects on CL, of variants with the given frequency
     * @param rare the share of the other variants that have a frequency of about 1%
     * @param misdosed how many subjects took a tenth of the dose
     * @param heavyTails whether the random effects follow Student's t with 4 degrees of freedom
     */
    record Genetic(double[] effects, double frequency, int ancestries, double rare, int misdosed, boolean heavyTails) {}

    private static final String MODEL =
            Designs.ORAL_MODEL.replace("constant", "lognormal") + "[select]\nparameters = [\"V\", \"CL\"]\n";
    private static final double[] TIMES = {0.5, 1, 2, 4, 8, 12, 24};
    private static final int SUBJECTS = 300;
    private static final int VARIANTS = 4000;

    private UntidyDesigns() {}

    /** The function gives what is added to the logs of V and CL. */
    private static String data(
            SplittableRandom random, int subjects, int misdosed, DoubleSupplier eta, IntFunction<double[]> shifts) {
        return Designs.singleDose(subjects, 100, TIMES, i -> {
            double ka = 1.2 * Math.exp(0.4 * eta.getAsDouble());
            double volume = 30 * Math.exp(shifts.apply(i)[0] + 0.25 * eta.getAsDouble());
            double clearance = 3 * Math.exp(shifts.apply(i)[1] + 0.3 * eta.getAsDouble());
            return time -> Designs.oral(i < misdosed ? 10 : 100, time, ka, volume, clearance)
                    * Math.exp(0.2 * random.nextGaussian());
        });
    }

    /** 200 subjects. CL follows weight, renal function and the first of four regions; V follows weight. */
    static Problem clinical(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<String> names = List.of("WT", "HT", "BMI", "BSA", "AGE", "SCR", "CRCL", "ALB", "ALT", "AST");
        double[][] rows = new double[200][];
        int[] regions = random.ints(rows.length, 0, 4).toArray();
        for (int i = 0; i < rows.length; i++) {
            double height = random.nextGaussian(170, 9);
            double index = 26 * Math.exp(0.2 * random.nextGaussian());
            double weight = index * height * height / 1e4;
            double age = random.nextDouble(20, 85);
            double creatinine = Math.exp(0.4 * random.nextGaussian());
            double enzyme = 25 * Math.exp(0.6 * random.nextGaussian());
            rows[i] = new double[] {
                weight,
                height,
                index,
                Math.sqrt(height * weight) / 60,
                age,
                creatinine,
                (140 - age) * weight / (72 * creatinine),
                random.nextGaussian(4.2, 0.4),
                enzyme,
                enzyme * Math.exp(0.3 * random.nextGaussian())
            };
        }
        Path model = Designs.study(
                MODEL,
                data(random, rows.length, 0, random::nextGaussian, i -> new double[] {
                    Math.log(rows[i][0] / 70),
                    0.75 * Math.log(rows[i][0] / 70) + 0.5 * Math.log(rows[i][6] / 90) - (regions[i] == 0 ? 0.35 : 0)
                }),
                "covariates.csv");
        Designs.write(
                model.resolveSibling("covariates.csv"),
                "ID,REGION," + String.join(",", names) + "\n"
                        + Designs.lines(
                                rows.length,
                                i -> (i + 1) + ",r" + regions[i]
                                        + Arrays.stream(rows[i])
                                                .mapToObj(value -> "," + (float) value)
                                                .collect(Collectors.joining())));
        Map<String, double[]> terms = new LinkedHashMap<>();
        double[][] columns = Matrices.transposed(rows);
        for (int j = 0; j < columns.length; j++)
            terms.put(names.get(j), Arrays.stream(columns[j]).map(Math::log).toArray());
        IntStream.range(0, 4)
                .forEach(level -> terms.put(
                        "REGION=r" + level,
                        Arrays.stream(regions)
                                .mapToDouble(own -> own == level ? 1 : 0)
                                .toArray()));
        return new Problem(
                model,
                terms,
                Map.of("V~WT", 1.0, "CL~WT", 0.75, "CL~CRCL", 0.5, "CL~REGION=r0", -0.35),
                new int[rows.length]);
    }

    /** Ancestries differ by 0.3 in log CL, and in their frequencies as Balding and Nichols have it, with an Fst of 0.1. */
    static Problem genetic(long seed, Genetic design) {
        SplittableRandom random = new SplittableRandom(seed);
        Well19937c generator = new Well19937c(seed);
        int[] ancestries =
                IntStream.range(0, SUBJECTS).map(i -> i % design.ancestries()).toArray();
        double[] shifts =
                Arrays.stream(ancestries).mapToDouble(own -> 0.3 * own).toArray();
        Map<String, double[]> terms = new LinkedHashMap<>();
        Map<String, Double> truth = new LinkedHashMap<>();
        byte[] bed = Arrays.copyOf(new byte[] {0x6c, 0x1b, 1}, 3 + VARIANTS * SUBJECTS / 4);
        for (int j = 0; j < VARIANTS; j++) {
            double effect = j % 500 == 0 && j / 500 < design.effects().length ? design.effects()[j / 500] : 0;
            double common = effect != 0
                    ? design.frequency()
                    : random.nextDouble() < design.rare()
                            ? random.nextDouble(0.005, 0.02)
                            : random.nextDouble(0.05, 0.5);
            double[] frequencies = new double[design.ancestries()];
            Arrays.setAll(
                    frequencies,
                    own -> frequencies.length == 1 || effect != 0
                            ? common
                            : new BetaDistribution(generator, 9 * common, 9 * (1 - common)).sample());
            double[] copies = new double[SUBJECTS];
            for (int i = 0; i < SUBJECTS; i++) {
                int count = (random.nextDouble() < frequencies[ancestries[i]] ? 1 : 0)
                        + (random.nextDouble() < frequencies[ancestries[i]] ? 1 : 0);
                bed[3 + (j * SUBJECTS + i) / 4] |= (byte) ((0b00_10_11 >> (2 * count) & 3) << (2 * (i % 4)));
                copies[i] = count;
                shifts[i] += effect * count;
            }
            if (Arrays.stream(copies).filter(count -> count > 0).count() >= 3) terms.put("rs" + j, copies);
            if (effect != 0) truth.put("CL~rs" + j, effect);
        }
        DoubleSupplier eta = design.heavyTails()
                ? () -> random.nextGaussian() / Math.sqrt(random.nextExponential() + random.nextExponential())
                : random::nextGaussian;
        Path model = Designs.study(
                MODEL,
                data(random, SUBJECTS, design.misdosed(), eta, i -> new double[] {0, shifts[i]}),
                "genotypes.bed");
        SelectionDesigns.writeGenotypes(model, bed, SUBJECTS, VARIANTS);
        return new Problem(model, terms, truth, ancestries);
    }
}

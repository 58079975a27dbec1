package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.input.InputFiles;

/** Simulated selection problems. Each takes a seed, and a factor on its true effects. */
final class SelectionDesigns {
    record Problem(Path model, Set<String> truth) {}

    private SelectionDesigns() {}

    /** The first two-compartment study's model as ODEs, which are integrated although they are linear. */
    static Path twoCompartmentOdes() {
        Path model = twoCompartment(1, 1).model();
        return Designs.write(model, InputFiles.text(model).replace("equations = \"cp = pk(ka, V, CL, Q, Vp)\"", """
        solver = "numeric"
        equations = '''
        cp = central / V
        flow = Q * (cp - peripheral / Vp)
        d/dt(depot) = -ka * depot
        d/dt(central) = ka * depot - CL * cp - flow
        d/dt(peripheral) = flow
        '''"""));
    }

    /** Fort, Ollier and Samson, section 3.2; the dose, the times and the noise are ours. */
    static Problem twoCompartment(long seed, double effect) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] x = autoregressive(random, 40, 300, 0.5);
        double[] times = {0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24};
        String data = Designs.singleDose(40, 150_000, times, i -> {
            double ka = Math.exp(random.nextGaussian(-0.43, 0.2));
            double volume = Math.exp(random.nextGaussian(5.5 + effect * x[2][i], 0.4));
            double clearance = Math.exp(random.nextGaussian(6.68 + effect * x[7][i], 0.2));
            double flow = Math.exp(random.nextGaussian(7.03, 0.4));
            double peripheral = Math.exp(random.nextGaussian(5.84, 0.4));
            return time -> Designs.oral(150_000, time, ka, volume, clearance, flow, peripheral) + random.nextGaussian();
        });
        return problem(Designs.TWO_COMPARTMENT_MODEL, data, x, effect, "V~x3", "CL~x8");
    }

    /** 200 subjects and 500 binary covariates, with correlated random effects: the design of the SAEMVS comparison. */
    static Problem binaryCovariates(long seed, double effect) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] x = new double[500][200];
        for (double[] column : x) Arrays.setAll(column, i -> random.nextDouble() < 0.2 ? 2 : -0.5);
        double[] times = {0.05, 0.15, 0.25, 0.4, 0.5, 0.8, 1, 2, 7, 12, 24, 40};
        String data = Designs.singleDose(200, 100, times, i -> {
            double first = Math.sqrt(0.2) * random.nextGaussian();
            double ka = 6 + first + effect * (3 * x[0][i] + 2 * x[1][i] + x[2][i]);
            double clearance = random.nextGaussian(8 + first / 4, Math.sqrt(0.0875))
                    + effect * (3 * x[2][i] + 2 * x[3][i] + x[4][i]);
            return time -> random.nextGaussian(Designs.oral(100, time, ka, 30, clearance), Math.sqrt(0.001));
        });
        String model = """
                [model]
                equations = "cp = pk(ka, V = 30, CL)"
                correlated = [["ka", "CL"]]
                [parameters]
                ka = { init = 10, distribution = "normal", omega = 3 }
                CL = { init = 10, distribution = "normal", omega = 3 }
                [observations.cp]
                error = "constant"
                """;
        return problem(model, data, x, effect, "ka~x1", "ka~x2", "ka~x3", "CL~x3", "CL~x4", "CL~x5");
    }

    /** Genotypes in linkage, in a .bed file; four of them act. */
    static Problem genotypes(long seed, double effect, int subjects, int variants) {
        SplittableRandom random = new SplittableRandom(seed);
        int[] acting = random.ints(0, variants).distinct().limit(4).toArray();
        double[] sizes = {0.3, -0.25, 0.2, 0.2};
        double[][] shifts = new double[2][subjects];
        int length = (subjects + 3) / 4;
        byte[] bed = Arrays.copyOf(new byte[] {0x6c, 0x1b, 1}, 3 + length * variants);
        double[] haplotypes =
                DoubleStream.generate(random::nextGaussian).limit(2L * subjects).toArray();
        for (int j = 0; j < variants; j++) {
            double cut = random.nextDouble(0.25, 1.25);
            Arrays.setAll(haplotypes, h -> 0.7 * haplotypes[h] + Math.sqrt(0.51) * random.nextGaussian());
            for (int i = 0; i < subjects; i++) {
                int copies = (haplotypes[2 * i] > cut ? 1 : 0) + (haplotypes[2 * i + 1] > cut ? 1 : 0);
                bed[3 + j * length + i / 4] |= (byte) ((0b00_10_11 >> (2 * copies) & 3) << (2 * (i % 4)));
                for (int a = 0; a < acting.length; a++) {
                    if (acting[a] == j) shifts[a / 3][i] += effect * sizes[a] * copies;
                }
            }
        }
        String data = Designs.singleDose(subjects, 320, new double[] {0.5, 1, 2, 4, 8, 12, 24}, i -> {
            double ka = 1.5 * Math.exp(0.4 * random.nextGaussian());
            double volume = 30 * Math.exp(random.nextGaussian(shifts[1][i], 0.2));
            double clearance = 3 * Math.exp(random.nextGaussian(shifts[0][i], 0.25));
            return time -> Designs.oral(320, time, ka, volume, clearance) * random.nextGaussian(1, 0.15);
        });
        Path model = Designs.study(Designs.ORAL_MODEL.replace("constant", "proportional"), data, "genotypes.bed");
        writeGenotypes(model, bed, subjects, variants);

        return new Problem(
                model,
                effect == 0
                        ? Set.of()
                        : Set.of("CL~rs" + acting[0], "CL~rs" + acting[1], "CL~rs" + acting[2], "V~rs" + acting[3]));
    }

    /** A linear marker drives a hazard, on which three of 500 covariates also act. */
    static Problem joint(long seed, double effect) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] x = autoregressive(random, 200, 500, 0);
        StringBuilder data = new StringBuilder("ID,TIME,DV,DVID\n");
        for (int i = 0; i < 200; i++) {
            double start = random.nextGaussian(1, 0.6);
            double slope = random.nextGaussian(0.3, 0.15);
            double rate = 0.03 * Math.exp(0.8 * start + effect * (0.9 * x[0][i] - 0.8 * x[1][i] + 0.7 * x[2][i]));
            double event = Math.log1p(0.8 * slope * random.nextExponential() / rate) / (0.8 * slope);
            double end = event < 8 ? event : 8;
            for (double time = 0; time < end; time += 0.75)
                data.append(i + 1 + "," + time + "," + random.nextGaussian(start + slope * time, 0.3) + ",1\n");
            data.append(i + 1 + "," + end + "," + (end < 8 ? 1 : 0) + ",2\n");
        }
        String model = """
                [model]
                equations = "marker = m0 + slope * t\\nhazard = h0 * exp(alpha * marker)"
                [parameters]
                m0 = { init = 0.7, distribution = "normal" }
                slope = { init = 0.2, distribution = "normal" }
                h0 = { init = 0.05, random = false }
                alpha = { init = 0.3, distribution = "normal", random = false }
                [observations]
                marker = { dvid = 1, error = "constant" }
                hazard = { dvid = 2, distribution = "event" }
                [select]
                parameters = ["h0"]
                """;
        return problem(model, data.toString(), x, effect, "h0~x1", "h0~x2", "h0~x3");
    }

    /** As [covariate][subject]. */
    static double[][] autoregressive(SplittableRandom random, int subjects, int covariates, double correlation) {
        double[][] x = new double[covariates][subjects];
        for (int j = 0; j < covariates; j++) {
            for (int i = 0; i < subjects; i++)
                x[j][i] = j == 0
                        ? random.nextGaussian()
                        : random.nextGaussian(correlation * x[j - 1][i], Math.sqrt(1 - correlation * correlation));
        }
        return x;
    }

    static Problem problem(String model, String data, double[][] x, double effect, String... truth) {
        Path file = Designs.study(model, data, "covariates.csv");
        String header =
                IntStream.rangeClosed(1, x.length).mapToObj(j -> ",x" + j).collect(Collectors.joining("", "ID", "\n"));
        Designs.write(
                file.resolveSibling("covariates.csv"),
                header
                        + Designs.lines(
                                x[0].length,
                                i -> (i + 1)
                                        + Arrays.stream(x)
                                                .map(column -> "," + (float) column[i])
                                                .collect(Collectors.joining())));
        return new Problem(file, effect == 0 ? Set.of() : Set.of(truth));
    }

    static void writeGenotypes(Path model, byte[] bed, int subjects, int variants) {
        Designs.write(model.resolveSibling("genotypes.bed"), bed);
        Designs.write(
                model.resolveSibling("genotypes.fam"), Designs.lines(subjects, i -> "0 " + (i + 1) + " 0 0 0 -9"));
        Designs.write(
                model.resolveSibling("genotypes.bim"),
                Designs.lines(variants, j -> (1 + 22L * j / variants) + " rs" + j + " 0 " + 1000L * j + " A G"));
    }
}

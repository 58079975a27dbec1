package org.proxmix.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Simulated studies with known truth. They use the formulas below, not the engine's own. */
final class Designs {
    static final String ORAL_MODEL = """
            [model]
            equations = "cp = pk(ka, V, CL)"
            [parameters]
            ka = { init = 1 }
            V = { init = 20 }
            CL = { init = 2 }
            [observations.cp]
            error = "constant"
            """;

    static final String TWO_COMPARTMENT_MODEL = """
            [model]
            equations = "cp = pk(ka, V, CL, Q, Vp)"
            [parameters]
            ka = { init = 0.5 }
            V = { init = 350 }
            CL = { init = 600 }
            Q = { init = 800 }
            Vp = { init = 500 }
            [observations.cp]
            error = "constant"
            """;

    static final Map<String, Double> FRAILTY_TRUTH =
            Map.of("lambda", 3.0, "rho", 3.6, "b1", 2.0, "b2", 3.0, "omega(lambda)", Math.sqrt(2));

    /** Under the build's folder, which benchmarks/run removes. */
    private static final Path SCRATCH = Path.of("benchmarks", "target", "scratch");

    private Designs() {}

    static double oral(double dose, double time, double ka, double volume, double clearance) {
        double k = clearance / volume;
        return dose * ka / (volume * (ka - k)) * (Math.exp(-k * time) - Math.exp(-ka * time));
    }

    static double oral(
            double dose, double time, double ka, double volume, double clearance, double flow, double peripheral) {
        double inward = flow / peripheral;
        double total = (clearance + flow) / volume + inward;
        double fast = (total + Math.sqrt(total * total - 4 * clearance / volume * inward)) / 2;
        double slow = total - fast;
        double share = (fast - inward) / (fast - slow);
        return share * oral(dose, time, ka, volume, fast * volume)
                + (1 - share) * oral(dose, time, ka, volume, slow * volume);
    }

    /** The function gives each subject's observations by time. */
    static String singleDose(int subjects, double dose, double[] times, IntFunction<DoubleUnaryOperator> subject) {
        return singleDose(subjects, dose, () -> times, subject);
    }

    private static String singleDose(
            int subjects, double dose, Supplier<double[]> times, IntFunction<DoubleUnaryOperator> subject) {
        StringBuilder data = new StringBuilder("ID,TIME,DV,AMT,EVID\n");
        for (int id = 1; id <= subjects; id++) {
            DoubleUnaryOperator observed = subject.apply(id - 1);
            data.append(id + ",0,.," + dose + ",1\n");
            for (double time : times.get())
                data.append(id + "," + (float) time + "," + (float) observed.applyAsDouble(time) + ",0,0\n");
        }
        return data.toString();
    }

    /** One oral dose and ten samples, each up to a quarter of an hour off the hour. Returns the model file. */
    static Path oneCompartment(int subjects, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Supplier<double[]> times = () -> IntStream.rangeClosed(1, 10)
                .mapToDouble(hour -> hour + random.nextInt(-25, 26) / 100.0)
                .toArray();
        return study(
                ORAL_MODEL,
                singleDose(subjects, 320, times, i -> {
                    double ka = 1.8 * Math.exp(0.3 * random.nextGaussian());
                    double volume = 30 * Math.exp(0.2 * random.nextGaussian());
                    double clearance = 3.5 * Math.exp(0.25 * random.nextGaussian());
                    return time -> random.nextGaussian(oral(320, time, ka, volume, clearance), 0.5);
                }),
                "");
    }

    /** Kuhn, Matias and Rebafka, section 4.4, with every start at 1. */
    static Path frailty(int groups, int size, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder data = new StringBuilder("ID,TIME,DV,X1,X2\n");
        for (int id = 1; id <= groups; id++) {
            double frailty = Math.sqrt(2) * random.nextGaussian();
            for (int row = 0; row < size; row++) {
                float first = random.nextFloat();
                float second = random.nextFloat();
                double time =
                        Math.pow(random.nextExponential() / (3 * Math.exp(2 * first + 3 * second + frailty)), 1 / 3.6);
                data.append(id + "," + (float) time + ",1," + first + "," + second + "\n");
            }
        }
        return study("""
                [model]
                equations = "hazard = lambda * rho * t^(rho - 1) * exp(b1 * X1 + b2 * X2)"
                [parameters]
                lambda = { init = 1 }
                rho = { init = 1, random = false }
                b1 = { init = 1, distribution = "normal", random = false }
                b2 = { init = 1, distribution = "normal", random = false }
                [observations.hazard]
                distribution = "lifetime"
                """, data.toString(), "");
    }

    static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
    }

    /** Writes a model without its [data] section, and its data, into a new folder. The covariates file's name may be empty. */
    static Path study(String model, String data, String covariates) {
        Path folder = folder();
        write(folder.resolve("data.csv"), data);
        return write(
                folder.resolve("model.toml"),
                "[data]\nfile = \"data.csv\"\n" + (covariates.isEmpty() ? "" : "covariates = \"" + covariates + "\"\n")
                        + model);
    }

    static Path folder() {
        try {
            return Files.createTempDirectory(Files.createDirectories(SCRATCH), "study");
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    static Path write(Path file, String text) {
        return write(file, text.getBytes(StandardCharsets.UTF_8));
    }

    static Path write(Path file, byte[] bytes) {
        try {
            return Files.write(file, bytes);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}

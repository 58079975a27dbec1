package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.function.Executable;
import org.proxmix.api.Backend;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.Output;
import org.proxmix.compute.Engine;
import org.proxmix.compute.NativeEngine;
import org.proxmix.compute.cuda.CudaEngine;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.input.InputFiles;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.model.Analysis;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;
import org.proxmix.toml.ModelReader;

/** Small studies and back ends for tests. */
public final class Fixtures {
    public static final Path EXAMPLES = Path.of(System.getProperty("proxmix.root"), "examples");

    private Fixtures() {}

    /** Every back end and instruction set that loads here. */
    public static List<Engine> engines() {
        List<Engine> engines = new ArrayList<>(List.of(new JavaEngine()));
        engines.addAll(NativeEngine.offered());
        if (CudaEngine.failure() == null)
            engines.addAll(List.of(new CudaEngine(0, Kernels.INTERPRETED), new CudaEngine(0, Kernels.COMPILED)));
        else assertFalse(Boolean.getBoolean("proxmix.needs.cuda"), CudaEngine.failure());
        return engines;
    }

    public static Path write(Path folder, String name, CharSequence text) {
        try {
            return Files.writeString(folder.resolve(name), text);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    public static String read(Path file) {
        return InputFiles.text(file);
    }

    /** Writes a model file, whose first lines may continue its [data] section, and its data. */
    public static Path study(Path folder, String model, CharSequence data) {
        write(folder, "data.csv", data);
        return write(folder, "model.toml", "[data]\nfile = \"data.csv\"\n" + model);
    }

    /** A model that observes y. Parameters are separated by semicolons. */
    public static String model(String equations, String parameters, String observation) {
        return "[model]\nequations = '''\n" + equations + "\n'''\n[parameters]\n" + parameters.replace("; ", "\n")
                + "\n[observations.y]\n" + observation + "\n";
    }

    public static Workspace open(Path modelFile, Study.Purpose purpose, Engine engine, int threads, int chains) {
        Analysis model = ModelReader.read(modelFile);

        Study study = new Study(
                model,
                TableReader.read(model.data().file()),
                model.data().covariates().stream()
                        .map(each -> CovariateSource.read(each, Optional.empty()))
                        .toList(),
                purpose);
        return new Workspace(new Timeline(study), engine, threads, chains, 11);
    }

    /** The population predictions of the rows with EVID 0. */
    public static double[] predict(Path modelFile, Engine engine) {
        try (Workspace workspace = open(modelFile, Study.Purpose.PREDICT, engine, 1, 1)) {
            return Matrices.select(
                    new Predictor(workspace)
                            .population(workspace.study().start())
                            .values(),
                    workspace.study().observations().inFileOrder());
        }
    }

    public static double[] column(Output output, String table, String name) {
        List<List<Object>> rows = output.table(table);
        int index = rows.get(0).indexOf(name);
        return rows.stream()
                .skip(1)
                .mapToDouble(row -> Double.parseDouble(row.get(index).toString()))
                .toArray();
    }

    /** One oral dose with irregular sampling; subjects have between 3 and 9 samples. */
    public static String oralData(int subjects, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder data = new StringBuilder("ID,TIME,DV,AMT,WT\n");
        for (int id = 1; id <= subjects; id++) {
            double weight = 50 + random.nextInt(50);
            double ka = 1.5 * Math.exp(0.4 * random.nextGaussian());
            double volume = 30 * weight / 70 * Math.exp(0.2 * random.nextGaussian());
            double k = 3 * Math.exp(0.3 * random.nextGaussian()) / volume;
            data.append(id + ",0,.,320," + weight + "\n");
            double time = 0;
            for (int sample = 0, count = random.nextInt(3, 10); sample < count; sample++) {
                time += (0.2 + 0.6 * random.nextDouble()) * Math.pow(1.4, sample);
                double mean = 320 * ka / (volume * (ka - k)) * (Math.exp(-k * time) - Math.exp(-ka * time));
                data.append(
                        id + "," + time + "," + mean * Math.exp(0.1 * random.nextGaussian()) + ",0," + weight + "\n");
            }
        }
        return data.toString();
    }

    public static final String ORAL_PARAMETERS =
            "ka = { init = 1 }; V = { init = 25, effects = ['log(WT/70)'] }; CL = { init = 2 }";

    public static void assertClose(double[] expected, double[] actual, double relative) {
        assertEquals(expected.length, actual.length);
        for (int i = 0; i < expected.length; i++)
            assertEquals(expected[i], actual[i], relative * (Math.abs(expected[i]) + 1e-3), "entry " + i);
    }

    /** The call is refused with a message that holds all the words. */
    public static void assertRefused(Executable call, String... words) {
        String message = assertThrows(InputException.class, call).getMessage();
        for (String word : words) assertTrue(message.contains(word), () -> "no '" + word + "' in: " + message);
    }

    /** A new Java process with the tests' class path. */
    public static ProcessBuilder java(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    /** All that a process prints; it must succeed. */
    public static String output(ProcessBuilder builder) throws IOException, InterruptedException {
        Process process = builder.start();
        String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, process.waitFor(), printed);
        return printed;
    }

    /** The population predictions of y, for equations that need no parameters. The integrator must agree with any exact solution. */
    public static double[] predict(Path folder, String equations, String data, Engine engine) {
        String model = model(equations, "unused = { init = 1 }", "error = 'constant'");
        double[] found = predict(study(folder, model, data), engine);
        if (equations.contains("d/dt"))
            assertArrayEquals(
                    found,
                    predict(study(folder, numeric(model), data), engine),
                    1e-4
                                    * Arrays.stream(found)
                                            .map(Math::abs)
                                            .filter(Double::isFinite)
                                            .max()
                                            .orElse(0)
                            + 1e-12);
        return found;
    }

    /** Rows of ID 1 at these times, each with the same further cells. */
    public static String rows(String cells, double... times) {
        return Arrays.stream(times).mapToObj(time -> "1," + time + cells + "\n").collect(Collectors.joining());
    }

    /** Some warning holds all the words. */
    public static void assertWarns(Output output, String... words) {
        assertTrue(
                output.warnings().stream()
                        .anyMatch(warning -> Arrays.stream(words).allMatch(warning::contains)),
                () -> "no " + List.of(words) + " in: " + output.warnings());
    }

    /** Those that load here. */
    public static List<Backend> backends() {
        return engines().stream()
                .map(engine -> Backend.valueOf(engine.name().toUpperCase(Locale.ROOT)))
                .distinct()
                .toList();
    }

    /** Writes a control stream and its data, whose header gives $INPUT. The rest follows the name of the file in $DATA. */
    public static Path stream(Path folder, String rest, CharSequence data) {
        write(folder, "data.csv", data);
        String columns = data.toString().lines().findFirst().orElseThrow().replace(',', ' ');
        return write(folder, "run.mod", "$PROBLEM test\n$INPUT " + columns + "\n$DATA data.csv IGNORE=@ " + rest);
    }

    /** The same model, with even its linear states integrated. */
    public static String numeric(String model) {
        return model.replace("[model]\n", "[model]\nsolver = 'numeric'\n");
    }
}

package org.proxmix.benchmarks;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.proxmix.api.Options;
import org.proxmix.input.InputFiles;
import org.proxmix.math.Quantiles;

/** Whole processes beside OpenPMX, a FOCEI in C, on the simulation studies in the test folder of the user's own copy of it. */
final class RaceStudy {
    private static final List<String> STUDIES = List.of("sparse", "datasim", "schnider", "warfarin");
    private static final int SETS = 5;

    private final Path program;
    private final Path study;
    private final Path folder = Designs.folder().toAbsolutePath();

    private RaceStudy(Path installation, String name) {
        program = installation.resolve("openpmx");
        study = installation.resolve("test").resolve(name);
    }

    /** The arguments are the folder of an installed OpenPMX, and any studies to run in place of the usual ones. */
    static void run(List<String> arguments) {
        if (arguments.isEmpty() || !Files.isExecutable(Path.of(arguments.get(0), "openpmx")))
            throw new IllegalArgumentException(
                    "name the folder of an installed OpenPMX, which has the program openpmx");
        System.out.println(
                "| study | OpenPMX, s | exact, s | times as fast | FOCEI, s | times as fast |\n| --- | --- | --- | --- | --- | --- |");
        for (String name : arguments.size() == 1 ? STUDIES : arguments.subList(1, arguments.size())) {
            RaceStudy race = new RaceStudy(Path.of(arguments.get(0)).toAbsolutePath(), name);
            double[][] seconds =
                    IntStream.rangeClosed(1, SETS).mapToObj(race::seconds).toArray(double[][]::new);
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %.2f | %.2f | %.1f | %.2f | %.1f |%n",
                    name,
                    median(seconds, row -> row[0]),
                    median(seconds, row -> row[1]),
                    median(seconds, row -> row[0] / row[1]),
                    median(seconds, row -> row[2]),
                    median(seconds, row -> row[0] / row[2]));
        }
    }

    private static double median(double[][] rows, ToDoubleFunction<double[]> figure) {
        return Quantiles.of(
                Quantiles.sorted(Arrays.stream(rows).mapToDouble(figure).toArray()), 0.5);
    }

    /** The study's script holds its models in shell variables. */
    private String variable(String name) {
        return Processes.run(List.of(
                        "bash",
                        "-c",
                        "cd \"$1\"; gawk() { :; }; DATASET=/dev/null; . \"$2\" >/dev/null 2>&1; echo \"${!3}\"",
                        "race",
                        folder.toString(),
                        study.resolve("models/_models_dataset.sh").toString(),
                        name))
                .json();
    }

    /** Of the peer, of an exact fit, and of FOCEI. */
    private double[] seconds(int set) {
        Path data = study.resolve("simdata/data." + set + ".txt");
        String columns = InputFiles.text(data).lines().findFirst().orElseThrow().replace(',', ' ');
        Path stream = Designs.write(
                folder.resolve("run.ctl"),
                variable("NONMEM_MODEL_PREFIX").replace("<fromdata>", columns) + "$DATA \"" + data + "\" IGNORE=@\n"
                        + variable("NONMEM_MODEL_CODE") + variable("NONMEM_MODEL_INITIAL")
                        + "$ESTIMATION METHOD=1 INTERACTION\n");
        Designs.write(
                folder.resolve("peer.gr"),
                "$DATA(\"" + data + "\")\n" + variable("OPENPMX_MODEL_INITIAL") + "openpmx.nthread = "
                        + Options.defaults().threads() + ";\nestimate();\n");
        return new double[] {
            Processes.run(List.of(
                            "sh",
                            "-c",
                            "cd \"$1\" && exec \"$2\" peer.gr",
                            "race",
                            folder.toString(),
                            program.toString()))
                    .seconds(),
            Processes.proxmix("fit", stream, "--no-report", "--likelihood", "exact")
                    .seconds(),
            Processes.proxmix("fit", stream, "--no-report").seconds()
        };
    }
}

package org.proxmix.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.input.InputFiles;
import org.proxmix.output.OutputFolder;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command that reads one input, and prints and writes what comes of it. */
abstract class Task implements Callable<Integer> {
    @Spec
    @Nullable
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The input: for a mixed model, its model file or control stream.")
    Path input = Path.of("");

    @Option(names = "--out", paramLabel = "DIR", description = "Where results go (default: results/NAME).")
    @Nullable
    Path folder;

    @Option(names = "--seed", paramLabel = "N", description = "The random seed (default: 1).")
    long seed = Options.defaults().seed();

    @Option(names = "--threads", paramLabel = "N", description = "Default: all cores. Results do not depend on it.")
    int threads = Options.defaults().threads();

    @Option(names = "--no-report", description = "Leave out the diagnostic report.")
    boolean noReport;

    @Option(names = "--quiet", description = "Print only warnings and errors.")
    boolean quiet;

    @Option(
            names = "--backend",
            paramLabel = "NAME",
            description = "For mixed models: auto (default), cuda, native or java.")
    Backend backend = Backend.AUTO;

    @Option(
            names = "--resume",
            description = "Go on from the checkpoint that an interrupted run left in the same --out.")
    boolean resume;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Of input that is not UTF-8 or UTF-16, such as GBK (default: windows-1252).")
    @Nullable
    Charset encoding;

    abstract Output run(Options options);

    /** Whether the command has files to write. */
    boolean writes() {
        return true;
    }

    @Override
    public Integer call() {
        PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
        PrintWriter err = spec.commandLine().getErr();
        Path target = folder != null ? folder : Path.of("results", InputFiles.name(input));
        if (writes()) OutputFolder.requireWritable(target);
        Output output;
        try (ProgressLine progress = new ProgressLine(err, ProgressLine.isTerminal())) {
            Options options = Options.defaults()
                    .withBackend(backend)
                    .withSeed(seed)
                    .withThreads(threads)
                    .withReport(!noReport)
                    .withCheckpoint(target.resolve("checkpoint"))
                    .withResume(resume);
            if (encoding != null) options = options.withEncoding(encoding);
            output = run(quiet ? options : options.withProgress(progress));
        }
        if (!quiet) out.print(output.summary());
        out.flush();
        for (String warning : output.warnings()) err.println("warning: " + warning);
        output.write(target);
        if (!quiet && writes()) out.println("Results are in " + target);
        return output.converged() ? 0 : Main.NOT_CONVERGED;
    }
}

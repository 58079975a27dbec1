package org.proxmix.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import org.proxmix.Proxmix;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.command.InitCommand;
import org.proxmix.draft.Draft;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Words;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.ResultFolder;
import org.proxmix.run.ProcessClock;

/** Runs the command, and turns its outcome into an exit status. */
public final class Main {
    static final int OUR_FAULT = 1;
    static final int BAD_INPUT = 2;
    static final int NOT_CONVERGED = 3;

    private final PrintWriter out;
    private final PrintWriter err;

    private Main(PrintWriter out, PrintWriter err) {
        this.out = out;
        this.err = err;
    }

    public static void main(String[] words) {
        if (words.length > 1) new Preloader().start();
        ProcessClock.countStartUp();
        Charset charset = consoleCharset();
        System.exit(run(new PrintWriter(System.out, true, charset), new PrintWriter(System.err, true, charset), words));
    }

    /** A Windows console has a code page of its own. Java 17 names it in the second property, and later ones in the first. */
    private static Charset consoleCharset() {
        String name = System.getProperty("stdout.encoding", System.getProperty("sun.stdout.encoding"));
        try {
            return name == null ? Charset.defaultCharset() : Charset.forName(name.replace("cp65001", "UTF-8"));
        } catch (IllegalArgumentException unknown) {
            return Charset.defaultCharset();
        }
    }

    static int run(PrintWriter out, PrintWriter err, String... words) {
        try {
            return new Main(out, err).choose(words);
        } catch (InputException failure) {
            err.println("error: " + failure.getMessage());
            return BAD_INPUT;
        } catch (OutOfMemoryError full) {
            err.println("error: there is not enough memory for this job. Use "
                    + (Arrays.stream(words).anyMatch(word -> word.startsWith("--chains"))
                            ? "fewer --chains"
                            : "less data")
                    + ", or allow more memory, as in PROXMIX_JAVA_OPTS=-Xmx16g.");
            return BAD_INPUT;
        } catch (RuntimeException failure) {
            err.println("error: Proxmix failed through a fault of its own. Please report it with the text below.");
            failure.printStackTrace(err);
            return OUR_FAULT;
        } finally {
            out.flush();
            err.flush();
        }
    }

    private int choose(String[] words) {
        String first = words.length == 0 ? "" : words[0];
        List<String> known = new ArrayList<>();
        for (Command command : Command.values()) {
            if (command.word().equals(first))
                return carryOut(command, new Arguments(command, Arrays.copyOfRange(words, 1, words.length)));
            known.add(command.word());
        }
        switch (first) {
            case "--version", "-V" -> printVersion();
            case "--help", "-h" -> Help.ofProgram(out);
            case "" -> throw new InputException("proxmix", "it needs a command", "Try 'proxmix --help'");
            default ->
                throw new InputException(
                        Words.printable(first), "there is no such command", Words.suggest(first, known));
        }
        return 0;
    }

    private void printVersion() {
        out.println("proxmix " + Proxmix.version());
    }

    private int carryOut(Command command, Arguments arguments) {
        if (arguments.has(Flag.HELP)) Help.of(command, out);
        else if (arguments.has(Flag.VERSION)) printVersion();
        else
            return switch (command) {
                case INIT -> init(arguments);
                case CHECK -> check(arguments);
                case FIT -> analyse(Proxmix::fit, arguments, true);
                case SELECT -> analyse(Proxmix::select, arguments, true);
                case PREDICT -> analyse(Proxmix::predict, arguments, true);
                case SIMULATE -> analyse(Proxmix::simulate, arguments, true);
                case SAMPLE -> analyse(Proxmix::sample, arguments, true);
                case BOOTSTRAP -> analyse(Proxmix::bootstrap, arguments, true);
                case SSE -> analyse(Proxmix::sse, arguments, true);
                case COMPARE -> compare(arguments);
                case VERIFY -> verify(arguments);
                case BLOCKS -> analyse(Proxmix::blocks, arguments, true);
                case NETWORK -> analyse(Proxmix::network, arguments, true);
                case TEMPLATE -> analyse(Proxmix::template, arguments, true);
                case BACKENDS -> backends(arguments);
            };
        return 0;
    }

    private int init(Arguments arguments) {
        Path place = FlagValues.path(arguments.text(Flag.MODEL_FILE).orElse(""));
        Path target = place.toString().toLowerCase(Locale.ROOT).endsWith(".toml") ? place : place.resolve("model.toml");
        Draft draft = InitCommand.run(
                FlagValues.path(arguments.files(1).get(0)),
                target,
                arguments
                        .text(Flag.COLUMNS)
                        .map(text -> List.of(text.split(",(?=[^,]*=)", -1)))
                        .orElse(List.of()),
                arguments.text(Flag.KEEP).orElse(null),
                FlagValues.of(arguments));
        show(
                draft.text() + "\n# Written to " + Words.printable(target.toString())
                        + ". Read it, and then run proxmix check and proxmix fit on it.\n",
                draft.warnings(),
                arguments.has(Flag.QUIET));
        return 0;
    }

    /** It writes only where it is told to. */
    private int check(Arguments arguments) {
        if (arguments.has(Flag.EMIT_CUDA) && arguments.has(Flag.OUT))
            err.println("warning: --out has no effect, since --emit-cuda names the folder.");
        return analyse(Proxmix::check, arguments, arguments.has(Flag.EMIT_CUDA) || arguments.has(Flag.OUT));
    }

    private int compare(Arguments arguments) {
        Output output =
                Proxmix.compare(arguments.files().stream().map(FlagValues::path).toList());
        show(output.summary(), output.warnings(), false);
        arguments.text(Flag.COMPARISON).map(FlagValues::path).ifPresent(folder -> {
            try (ResultFolder results = ResultFolder.open(folder)) {
                results.write(output).forEach(out::println);
            }
        });
        return 0;
    }

    /** Unless it is told to, it writes nothing among the runs. */
    private int verify(Arguments arguments) {
        Path runs = FlagValues.path(arguments.files(1).get(0));
        Path usual = usualFolder(runs);
        boolean writes = arguments.has(Flag.OUT) || !OutputFolder.real(usual).startsWith(OutputFolder.real(runs));
        int status = analyse(Proxmix::verify, arguments, writes);
        if (!writes)
            err.println("warning: Nothing was written, since " + Words.printable(usual.toString())
                    + " lies in the folder. Name another with --out.");
        return status;
    }

    /** A name such as . stands for that of its folder. */
    private static Path usualFolder(Path input) {
        return Path.of("results", InputFiles.name(input.toAbsolutePath().normalize()));
    }

    private int backends(Arguments arguments) {
        arguments.files(0);
        Proxmix.backends()
                .forEach((backend, state) ->
                        out.printf("%-7s %s%n", backend.name().toLowerCase(Locale.ROOT), state));
        return 0;
    }

    private int analyse(BiFunction<Path, Options, Output> analysis, Arguments arguments, boolean writes) {
        Path input = FlagValues.path(arguments.files(1).get(0));
        Path folder = arguments
                .text(arguments.has(Flag.EMIT_CUDA) ? Flag.EMIT_CUDA : Flag.OUT)
                .map(FlagValues::path)
                .orElseGet(() -> usualFolder(input));
        Options options = FlagValues.of(arguments).withCheckpoint(folder.resolve("checkpoint"));
        boolean quiet = arguments.has(Flag.QUIET);
        if (!writes) return status(work(analysis, input, options, quiet));
        try (ResultFolder results = ResultFolder.open(folder)) {
            Output output = work(analysis, input, options.withOutputFolder(folder), quiet);
            List<String> moved = results.write(output);
            if (!quiet) {
                moved.forEach(out::println);
                out.println("Results are in " + folder);
            }
            return status(output);
        }
    }

    private Output work(BiFunction<Path, Options, Output> analysis, Path input, Options options, boolean quiet) {
        Output output;
        try (ProgressLine progress = new ProgressLine(err, !quiet && ProgressLine.isTerminal())) {
            output = analysis.apply(input, quiet ? options : options.withProgress(progress));
        }
        show(output.summary(), output.warnings(), quiet);
        return output;
    }

    private static int status(Output output) {
        return output.converged() ? 0 : NOT_CONVERGED;
    }

    private void show(String summary, List<String> warnings, boolean quiet) {
        if (!quiet) out.print(summary);
        out.flush();
        for (String warning : warnings) err.println("warning: " + warning);
    }
}

package org.proxmix.cli;

import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Supplier;
import org.proxmix.Proxmix;
import org.proxmix.api.InputException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** Chooses the command, and turns its outcome into an exit status. */
@Command(
        name = "proxmix",
        description = "Fits nonlinear mixed-effects models and selects their covariates.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        usageHelpWidth = 100,
        versionProvider = Main.Version.class)
public final class Main {
    static final int OUR_FAULT = 1;
    static final int BAD_INPUT = 2;
    static final int NOT_CONVERGED = 3;

    private Main() {}

    public static void main(String[] arguments) {
        // No option takes these types, and picocli would load each at every start.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        Charset charset = Charset.defaultCharset();
        System.exit(
                run(new PrintWriter(System.out, true, charset), new PrintWriter(System.err, true, charset), arguments));
    }

    static int run(PrintWriter out, PrintWriter err, String... arguments) {
        CommandLine line = new CommandLine(new Main());
        Map<String, Supplier<Object>> commands = Commands.all();
        // Describing a command takes milliseconds, so only the one that is asked for is described.
        boolean known = arguments.length > 0 && commands.containsKey(arguments[0]);
        commands.forEach((name, command) -> {
            if (!known || name.equals(arguments[0])) line.addSubcommand(name, command.get());
        });
        line.setOut(out).setErr(err).setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false);
        line.setParameterExceptionHandler((failure, unused) -> misuse(failure, err));
        line.setExecutionExceptionHandler((failure, unused, parsed) -> fail(failure, err));
        try {
            return line.execute(arguments);
        } catch (OutOfMemoryError full) {
            err.println("error: there is not enough memory for this job. Use "
                    + (Arrays.stream(arguments).anyMatch(word -> word.startsWith("--chains"))
                            ? "fewer --chains"
                            : "less data")
                    + ", or allow more memory, as in PROXMIX_JAVA_OPTS=-Xmx16g.");
            return BAD_INPUT;
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static int misuse(ParameterException failure, PrintWriter err) {
        err.println("error: " + failure.getMessage());
        CommandLine.UnmatchedArgumentException.printSuggestions(failure, err);
        err.println("Try '" + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return BAD_INPUT;
    }

    private static int fail(Exception failure, PrintWriter err) {
        if (failure instanceof InputException) {
            err.println("error: " + failure.getMessage());
            return BAD_INPUT;
        }
        err.println("error: Proxmix failed through a fault of its own. Please report it with the text below.");
        failure.printStackTrace(err);
        return OUR_FAULT;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"proxmix " + Proxmix.version()};
        }
    }
}

package org.proxmix.cli;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The commands, each a call to {@link Proxmix}. */
final class Commands {
    private Commands() {}

    static Map<String, Supplier<Object>> all() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("fit", FitCommand::new);
        commands.put("select", SelectCommand::new);
        commands.put("check", CheckCommand::new);
        commands.put("predict", PredictCommand::new);
        commands.put("simulate", SimulateCommand::new);
        commands.put("sample", SampleCommand::new);
        commands.put("bootstrap", BootstrapCommand::new);
        commands.put("sse", SseCommand::new);
        commands.put("blocks", FamilyCommands.BlocksCommand::new);
        commands.put("network", FamilyCommands.NetworkCommand::new);
        commands.put("template", FamilyCommands.TemplateCommand::new);
        commands.put("backends", BackendsCommand::new);
        return commands;
    }

    @Command(description = "Fit a model by maximum likelihood.")
    static final class FitCommand extends ModelTask {
        @Mixin
        EstimationFlags estimation = new EstimationFlags();

        @Option(
                names = "--lambda",
                paramLabel = "L",
                description = "Make one penalized fit with the candidate covariates.")
        @Nullable
        Double lambda;

        @Override
        Output runModel(Options options) {
            return Proxmix.fit(input, estimation.apply(lambda == null ? options : options.withLambda(lambda)));
        }
    }

    @Command(description = "Select among the candidate covariates, and fit the chosen model.")
    static final class SelectCommand extends ModelTask {
        @Mixin
        EstimationFlags estimation = new EstimationFlags();

        @Option(
                names = "--ebic-gamma",
                paramLabel = "G",
                description = "The weight of the number of candidates in EBIC (default: 1; 0 is BIC).")
        double gamma = Options.defaults().ebicGamma();

        @Option(names = "--plain-ebic", description = "Do not correct EBIC for small studies.")
        boolean plain;

        @Option(
                names = "--stability",
                description = "Also say how often each term is selected in random halves of the subjects.")
        boolean stability;

        @Mixin
        ClusterFlags cluster = new ClusterFlags();

        @Option(names = "--subsamples", paramLabel = "N", description = "The number of those halves (default: 50).")
        @Nullable
        Integer subsamples;

        @Override
        Output runModel(Options options) {
            return Proxmix.select(
                    input,
                    estimation
                            .apply(cluster.apply(options))
                            .withEbicGamma(gamma)
                            .withPlainEbic(plain)
                            .withStability(subsamples != null ? subsamples : stability ? 50 : 0));
        }
    }

    @Command(description = "Say how the model and the data were read, and fit nothing.")
    static final class CheckCommand extends ModelTask {
        @Override
        Output runModel(Options options) {
            return Proxmix.check(input, options);
        }

        @Override
        boolean writes() {
            return false;
        }
    }

    @Command(description = "Predict at the initial values, or at those of --from.")
    static final class PredictCommand extends ModelTask {
        @Override
        Output runModel(Options options) {
            return Proxmix.predict(input, options);
        }
    }

    @Command(description = "Simulate new observations on the same design.")
    static final class SimulateCommand extends ModelTask {
        @Option(
                names = "--replicates",
                paramLabel = "N",
                description = "Also write so many studies as simtab, for the vpc package.")
        int replicates = 1;

        @Override
        Output runModel(Options options) {
            return Proxmix.simulate(input, options.withReplicates(replicates));
        }
    }

    @Command(description = "Fit a model, and refit it on resampled subjects.")
    static final class BootstrapCommand extends ReplicatingTask {
        @Option(names = "--stratify", paramLabel = "COLUMN", description = "Resample within each value of this column.")
        @Nullable
        String column;

        @Override
        Output replicate(Options options) {
            return Proxmix.bootstrap(input, column == null ? options : options.withStratify(column));
        }
    }

    @Command(description = "Simulate studies from the model and fit each, to measure bias and coverage.")
    static final class SseCommand extends ReplicatingTask {
        @Override
        Output replicate(Options options) {
            return Proxmix.sse(input, options);
        }
    }

    @Command(description = "Draw each subject's parameters given its data, at the initial values or those of --from.")
    static final class SampleCommand extends ModelTask {
        @Mixin
        SamplerFlags sampling = new SamplerFlags();

        @Option(names = "--draws", paramLabel = "N", description = "Draws to keep from each chain (default: 500).")
        int draws = Options.defaults().draws();

        @Override
        Output runModel(Options options) {
            return Proxmix.sample(input, sampling.apply(options).withDraws(draws));
        }
    }

    @Command(description = "Say which back ends load here, and why the others do not.")
    static final class BackendsCommand implements Runnable {
        @Spec
        @Nullable
        CommandSpec spec;

        @Override
        public void run() {
            PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
            Proxmix.backends()
                    .forEach((backend, state) ->
                            out.printf("%-7s %s%n", backend.name().toLowerCase(Locale.ROOT), state));
        }
    }
}

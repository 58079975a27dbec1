package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import picocli.CommandLine.Option;

/** The options of the commands that estimate. */
final class EstimationFlags {
    @Option(names = "--algorithm", paramLabel = "NAME", description = "saem (default) or sapg.")
    Algorithm algorithm = Algorithm.SAEM;

    @Option(
            names = "--iterations",
            paramLabel = "EXPLORE,SMOOTH",
            description = "Fix the lengths of the two phases, which otherwise stop by themselves.")
    @Nullable
    String iterations;

    @Option(
            names = "--chains",
            paramLabel = "N",
            description = "Markov chains for each subject (default: enough for 128 in all).")
    @Nullable
    Integer chains;

    @Option(names = "--no-polish", description = "Report the algorithm's own last iterate, without Newton steps.")
    boolean noPolish;

    Options apply(Options common) {
        Options options = common.withAlgorithm(algorithm).withPolish(!noPolish);
        if (chains != null) options = options.withChains(chains);
        if (iterations == null) return options;
        if (!iterations.matches("\\d{1,9},\\d{1,9}"))
            throw new InputException(
                    "--iterations", "it needs two whole numbers", "Write it like --iterations 300,100");
        int comma = iterations.indexOf(',');
        return options.withIterations(
                Integer.parseInt(iterations.substring(0, comma)), Integer.parseInt(iterations.substring(comma + 1)));
    }
}

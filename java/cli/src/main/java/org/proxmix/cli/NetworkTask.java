package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Fit a sparse Potts network to categorical samples or a FASTA alignment.")
final class NetworkTask extends Task {
    @Mixin
    LoopFlags loop = new LoopFlags();

    @Mixin
    SamplerFlags sampling = new SamplerFlags();

    @Option(
            names = "--lambda",
            paramLabel = "L",
            description = "The penalty per sample (default: 0.8 sqrt(log(nodes) / samples)).")
    @Nullable
    Double lambda;

    @Option(names = "--path", description = "Reach it from the largest lambda, and write each solution.")
    boolean path;

    @Option(names = "--non-negative", description = "Allow only edges that attract.")
    boolean nonNegative;

    @Option(names = "--bound", paramLabel = "A", description = "Keep every parameter within -A and A (default: 10).")
    double bound = Options.defaults().bound();

    @Option(
            names = "--linear-fields",
            description = "Give a node one field, times its numeric state, and not one for each state.")
    boolean linearFields;

    @Option(
            names = "--no-polish",
            description = "Report the algorithm's own estimate, without precise steps at the end.")
    boolean noPolish;

    @Override
    Output run(Options common) {
        Options options = sampling.apply(loop.apply(common))
                .withPolish(!noPolish)
                .withPath(path)
                .withNonNegative(nonNegative)
                .withBound(bound)
                .withLinearFields(linearFields);
        return Proxmix.network(input, lambda == null ? options : options.withLambda(lambda));
    }
}

package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that fits many replicates of a study. */
abstract class ReplicatingTask extends ModelTask {
    @Option(names = "--replicates", paramLabel = "N", description = "Default: 200.")
    @Nullable
    Integer replicates;

    @Mixin
    LikelihoodFlags likelihood = new LikelihoodFlags();

    @Mixin
    LoopFlags loop = new LoopFlags();

    @Mixin
    SamplerFlags sampling = new SamplerFlags();

    @Mixin
    ClusterFlags cluster = new ClusterFlags();

    abstract Output replicate(Options options);

    @Override
    final Output runModel(Options common) {
        Options options = cluster.apply(sampling.apply(loop.apply(likelihood.apply(common))));
        return replicate(replicates == null ? options : options.withReplicates(replicates));
    }
}

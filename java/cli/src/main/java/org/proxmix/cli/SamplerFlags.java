package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import picocli.CommandLine.Option;

/** The options of the commands that run several Markov chains. */
final class SamplerFlags {
    @Option(
            names = "--sampler",
            paramLabel = "NAME",
            description = "rwm (default), imh, laplace, mala, nuts or vi; for a network, wolff (default) or gibbs.")
    @Nullable
    Sampler sampler;

    @Option(names = "--chains", paramLabel = "N", description = "Markov chains for each subject, or for a network.")
    @Nullable
    Integer chains;

    Options apply(Options common) {
        Options options = sampler == null ? common : common.withSampler(sampler);
        return chains == null ? options : options.withChains(chains);
    }
}

package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import picocli.CommandLine.Option;

/** The options of the commands that run Markov chains of random effects. */
final class SamplerFlags {
    @Option(names = "--sampler", paramLabel = "NAME", description = "rwm (default), imh, laplace, mala, nuts or vi.")
    @Nullable
    Sampler sampler;

    @Option(
            names = "--chains",
            paramLabel = "N",
            description = "Markov chains for each subject (default: more for small studies).")
    @Nullable
    Integer chains;

    Options apply(Options common) {
        Options options = sampler == null ? common : common.withSampler(sampler);
        return chains == null ? options : options.withChains(chains);
    }
}

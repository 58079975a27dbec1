package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import picocli.CommandLine.Option;

/** The likelihood that a command maximizes. */
final class LikelihoodFlags {
    @Option(
            names = "--likelihood",
            paramLabel = "NAME",
            description = "exact, focei, foce, fo or laplace (default: exact, or a control stream's own).")
    @Nullable
    LikelihoodMethod likelihood;

    Options apply(Options common) {
        return likelihood == null ? common : common.withLikelihood(likelihood);
    }
}

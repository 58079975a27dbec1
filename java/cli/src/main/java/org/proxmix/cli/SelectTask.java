package org.proxmix.cli;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Select among the candidate covariates, and fit the chosen model.")
final class SelectTask extends ModelTask {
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
            names = "--alpha",
            paramLabel = "A",
            description = "In place of EBIC, keep the chance of any false term under A.")
    @Nullable
    Double alpha;

    @Option(
            names = "--fdr",
            paramLabel = "Q",
            description = "In place of EBIC, keep the expected share of false terms under Q.")
    @Nullable
    Double fdr;

    @Option(
            names = "--stability",
            description = "Also say how often each term is selected in random halves of the subjects.")
    boolean stability;

    @Mixin
    ClusterFlags cluster = new ClusterFlags();

    @Option(names = "--subsamples", paramLabel = "N", description = "The number of those halves (default: 50).")
    @Nullable
    Integer subsamples;

    @Option(
            names = "--parameters",
            paramLabel = "NAME",
            split = ",",
            description = "Those that terms may act on, as in CL,V.")
    List<String> parameters = new ArrayList<>();

    @Override
    Output runModel(Options common) {
        Options options = alpha == null ? common : common.withAlpha(alpha);
        if (fdr != null) options = options.withFdr(fdr);
        return Proxmix.select(
                input,
                estimation
                        .apply(cluster.apply(options))
                        .withParameters(parameters)
                        .withEbicGamma(gamma)
                        .withPlainEbic(plain)
                        .withStability(subsamples != null ? subsamples : stability ? 50 : 0));
    }
}

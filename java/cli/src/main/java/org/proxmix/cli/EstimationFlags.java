package org.proxmix.cli;

import java.util.Arrays;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that fit a mixed model. */
final class EstimationFlags {
    @Mixin
    LoopFlags loop = new LoopFlags();

    @Mixin
    SamplerFlags sampling = new SamplerFlags();

    @Option(names = "--no-polish", description = "Report the algorithm's own estimate, without Newton steps.")
    boolean noPolish;

    @Option(
            names = "--penalty",
            paramLabel = "NAME",
            description = "lasso (default), ridge, elastic-net, adaptive or group.")
    String penalty = "lasso";

    @Option(
            names = "--lasso-share",
            paramLabel = "SHARE",
            description = "The lasso's share of an elastic net (default: 0.5).")
    double lassoShare = Options.defaults().lassoShare();

    @Mixin
    LikelihoodFlags likelihood = new LikelihoodFlags();

    Options apply(Options given) {
        Options common = likelihood.apply(given);
        Penalty chosen = Arrays.stream(Penalty.values())
                .filter(each -> each.name().replace('_', '-').equalsIgnoreCase(penalty))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "--penalty", "there is no such penalty", "Use lasso, ridge, elastic-net, adaptive or group"));
        return sampling.apply(loop.apply(common))
                .withPolish(!noPolish)
                .withPenalty(chosen)
                .withLassoShare(lassoShare);
    }
}

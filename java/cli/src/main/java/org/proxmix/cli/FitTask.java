package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Fit a model by maximum likelihood.")
final class FitTask extends ModelTask {
    @Mixin
    EstimationFlags estimation = new EstimationFlags();

    @Option(names = "--lambda", paramLabel = "L", description = "Make one penalized fit with the candidate covariates.")
    @Nullable
    Double lambda;

    @Option(names = "--evaluate", description = "Estimate nothing; report the likelihood at the initial values.")
    boolean evaluate;

    @Override
    Output runModel(Options options) {
        return Proxmix.fit(
                input,
                estimation
                        .apply(lambda == null ? options : options.withLambda(lambda))
                        .withEvaluate(evaluate));
    }
}

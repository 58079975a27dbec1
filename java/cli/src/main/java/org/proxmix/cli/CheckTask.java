package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Say how the model and the data were read, and fit nothing.")
final class CheckTask extends ModelTask {
    @Mixin
    LikelihoodFlags likelihood = new LikelihoodFlags();

    @Override
    Output runModel(Options options) {
        return Proxmix.check(input, likelihood.apply(options));
    }

    @Override
    boolean writes() {
        return false;
    }
}

package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Draw each subject's parameters given its data, at the initial values or those of --from.")
final class SampleTask extends ModelTask {
    @Mixin
    SamplerFlags sampling = new SamplerFlags();

    @Option(names = "--draws", paramLabel = "N", description = "Draws to keep from each chain (default: 500).")
    int draws = Options.defaults().draws();

    @Override
    Output runModel(Options options) {
        return Proxmix.sample(input, sampling.apply(options).withDraws(draws));
    }
}

package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;

@Command(description = "Say how the model and the data were read, and fit nothing.")
final class CheckTask extends ModelTask {
    @Override
    Output runModel(Options options) {
        return Proxmix.check(input, options);
    }

    @Override
    boolean writes() {
        return false;
    }
}

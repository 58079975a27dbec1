package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;

@Command(description = "Predict at the initial values, or at those of --from.")
final class PredictTask extends ModelTask {
    @Override
    Output runModel(Options options) {
        return Proxmix.predict(input, options);
    }
}

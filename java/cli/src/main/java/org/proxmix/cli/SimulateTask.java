package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Simulate new observations on the same design.")
final class SimulateTask extends ModelTask {
    @Option(
            names = "--replicates",
            paramLabel = "N",
            description = "Also write so many studies as simtab, for the vpc package.")
    int replicates = 1;

    @Override
    Output runModel(Options options) {
        return Proxmix.simulate(input, options.withReplicates(replicates));
    }
}

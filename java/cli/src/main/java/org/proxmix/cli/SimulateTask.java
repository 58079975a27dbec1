package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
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
            description =
                    "Also write so many studies as simtab, or in a control stream's tables (default: 1, or its SUBPROBLEMS).")
    @Nullable
    Integer replicates;

    @Override
    Output runModel(Options options) {
        return Proxmix.simulate(input, replicates == null ? options : options.withReplicates(replicates));
    }
}

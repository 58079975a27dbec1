package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Fit a model, and refit it on resampled subjects.")
final class BootstrapTask extends ReplicatingTask {
    @Option(names = "--stratify", paramLabel = "COLUMN", description = "Resample within each value of this column.")
    @Nullable
    String column;

    @Override
    Output replicate(Options options) {
        return Proxmix.bootstrap(input, column == null ? options : options.withStratify(column));
    }
}

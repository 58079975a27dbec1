package org.proxmix.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Option;

/** A command on a mixed model. */
abstract class ModelTask extends Task {
    @Option(names = "--data", paramLabel = "FILE", description = "Use this data file in place of the model's.")
    @Nullable
    Path data;

    @Option(
            names = "--covariates",
            paramLabel = "FILE",
            description = "Use this covariates file in place of the model's; repeat it for several.")
    List<Path> covariates = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "RESULT",
            description = "Take the initial values from a result.json, or for a control stream, an .ext file.")
    @Nullable
    Path from;

    @Option(names = "--device", paramLabel = "N", description = "The GPU to use (default: 0).")
    int device;

    abstract Output runModel(Options options);

    @Override
    final Output run(Options common) {
        Options options = common.withDevice(device);
        if (data != null) options = options.withData(data);
        options = options.withCovariateFiles(covariates);
        if (from != null) options = options.withFrom(from);
        return runModel(options);
    }
}

package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import picocli.CommandLine.Option;

/** Where replicates run. */
final class ClusterFlags {
    @Option(
            names = "--spark",
            paramLabel = "MASTER",
            description = "Run replicates and scans on this Spark master; under spark-submit, write submit.")
    @Nullable
    String master;

    Options apply(Options common) {
        return master == null ? common : common.withSpark(master);
    }
}

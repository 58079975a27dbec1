package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;

@Command(description = "Simulate studies from the model and fit each, to measure bias and coverage.")
final class SseTask extends ReplicatingTask {
    @Override
    Output replicate(Options options) {
        return Proxmix.sse(input, options);
    }
}

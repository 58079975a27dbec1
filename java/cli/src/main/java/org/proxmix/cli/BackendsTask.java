package org.proxmix.cli;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(description = "Say which back ends load here, and why the others do not.")
final class BackendsTask implements Runnable {
    @Spec
    @Nullable
    CommandSpec spec;

    @Override
    public void run() {
        PrintWriter out = Objects.requireNonNull(spec).commandLine().getOut();
        Proxmix.backends()
                .forEach((backend, state) ->
                        out.printf("%-7s %s%n", backend.name().toLowerCase(Locale.ROOT), state));
    }
}

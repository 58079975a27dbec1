package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Fit a stochastic block model to an edge list.")
final class BlocksTask extends Task {
    @Mixin
    LoopFlags loop = new LoopFlags();

    @Option(names = "--blocks", paramLabel = "Q", description = "The number of blocks (default: chosen by ICL).")
    int blocks;

    @Option(names = "--directed", description = "Edges have a direction (default: judged from the list).")
    boolean directed;

    @Option(names = "--undirected", description = "They have none.")
    boolean undirected;

    @Override
    Output run(Options common) {
        if (directed && undirected)
            throw new InputException("--directed", "it contradicts --undirected", "Give one of them");
        Options options = loop.apply(common).withBlocks(blocks);
        return Proxmix.blocks(input, directed || undirected ? options.withDirected(directed) : options);
    }
}

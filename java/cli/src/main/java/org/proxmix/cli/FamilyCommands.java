package org.proxmix.cli;

import org.jspecify.annotations.Nullable;
import org.proxmix.Proxmix;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The commands for graphs, networks and images. */
final class FamilyCommands {
    private FamilyCommands() {}

    @Command(description = "Fit a stochastic block model to an edge list.")
    static final class BlocksCommand extends Task {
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

    @Command(description = "Fit a sparse Potts network to categorical samples or a FASTA alignment.")
    static final class NetworkCommand extends Task {
        @Mixin
        LoopFlags loop = new LoopFlags();

        @Mixin
        SamplerFlags sampling = new SamplerFlags();

        @Option(
                names = "--lambda",
                paramLabel = "L",
                description = "The penalty per sample (default: 0.8 sqrt(log(nodes) / samples)).")
        @Nullable
        Double lambda;

        @Option(names = "--path", description = "Reach it from the largest lambda, and write each solution.")
        boolean path;

        @Option(names = "--non-negative", description = "Allow only edges that attract.")
        boolean nonNegative;

        @Option(
                names = "--bound",
                paramLabel = "A",
                description = "Keep every parameter within -A and A (default: 10).")
        double bound = Options.defaults().bound();

        @Option(
                names = "--linear-fields",
                description = "Give a node one field, times its numeric state, and not one for each state.")
        boolean linearFields;

        @Option(
                names = "--no-polish",
                description = "Report the algorithm's own estimate, without precise steps at the end.")
        boolean noPolish;

        @Override
        Output run(Options common) {
            Options options = sampling.apply(loop.apply(common))
                    .withPolish(!noPolish)
                    .withPath(path)
                    .withNonNegative(nonNegative)
                    .withBound(bound)
                    .withLinearFields(linearFields);
            return Proxmix.network(input, lambda == null ? options : options.withLambda(lambda));
        }
    }

    @Command(description = "Fit a deformable template to a folder of images, or a table with one on each row.")
    static final class TemplateCommand extends Task {
        @Mixin
        LoopFlags loop = new LoopFlags();

        @Option(
                names = "--width",
                paramLabel = "PIXELS",
                description = "Of the images in a table (default: they are square).")
        int width;

        @Option(
                names = "--landmarks",
                paramLabel = "N",
                description = "The template's kernels along its longer side (default: up to 24).")
        int landmarks;

        @Override
        Output run(Options common) {
            return Proxmix.template(
                    input, loop.apply(common).withImageWidth(width).withLandmarks(landmarks));
        }
    }
}

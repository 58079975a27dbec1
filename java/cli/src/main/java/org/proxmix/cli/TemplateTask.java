package org.proxmix.cli;

import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Fit a deformable template to a folder of images, or a table with one on each row.")
final class TemplateTask extends Task {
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
        return Proxmix.template(input, loop.apply(common).withImageWidth(width).withLandmarks(landmarks));
    }
}

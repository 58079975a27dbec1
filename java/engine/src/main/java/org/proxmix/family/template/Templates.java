package org.proxmix.family.template;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.compute.Workers;
import org.proxmix.family.Family;
import org.proxmix.input.Words;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.TextTable;
import org.proxmix.plot.GreyImage;
import org.proxmix.run.Task;

/** The {@code template} command. */
public final class Templates {
    private static final double USUAL_BATCH = 0.2;
    private static final double TOLERANCE = 1;
    private static final int USUAL_LANDMARKS = 24;
    private static final int SYNTHETIC = 20;

    private Templates() {}

    public static Output fit(Path input, Options options) {
        Family family = new Family(Task.TEMPLATE, input, options);
        if (options.sampler().isPresent())
            throw new InputException("--sampler", "template has one sampler of its own", "Remove the option");
        Schedule schedule = family.schedule(List.of(Algorithm.SAEM, Algorithm.MCEM), USUAL_BATCH, TOLERANCE);
        Images images = Images.read(input, options.imageWidth(), family);
        family.finished("read");
        int side = Math.max(images.width(), images.height());
        int landmarks = Math.min(side, options.landmarks() > 0 ? Math.max(2, options.landmarks()) : USUAL_LANDMARKS);
        try (Workers workers = new Workers(options.threads())) {
            TemplateModel model = new TemplateModel(images, landmarks, schedule.batch(), options.seed(), workers);
            Loop.End end = Loop.run(
                    model,
                    schedule,
                    model.start(),
                    (step, theta, statistics) -> options.progress()
                            .update(step.exploring() ? "Exploring" : "Smoothing", step.iteration(), 0));
            family.finished("estimate");
            return report(family, images, model, end, Philox.stream(options.seed(), 0, 0, 2));
        }
    }

    private static Output report(
            Family family, Images images, TemplateModel model, Loop.End end, SplittableRandom random) {
        double[] theta = end.estimate();
        double[] mean = images.mean();
        double undeformed = Arrays.stream(images.pixels())
                .map(image -> Matrices.plus(image, -1, mean))
                .mapToDouble(rest -> Matrices.dot(rest, rest) / rest.length)
                .average()
                .orElseThrow();
        GreyImage template = picture(images, model.render(theta, new double[model.warp.size()]));
        double[][] covariance = model.covariance(theta);
        Bundle bundle = family.result(
                end.settled(),
                Words.count(images.pixels().length, "image") + " of " + images.width() + " by " + images.height()
                        + " pixels\nResidual variance " + TextTable.significant(theta[0], 3)
                        + "; about the mean image, " + TextTable.significant(undeformed, 3) + "\n",
                Json.object(
                        "images",
                        images.pixels().length,
                        "width",
                        images.width(),
                        "height",
                        images.height(),
                        "residualVariance",
                        theta[0],
                        "varianceAboutMean",
                        undeformed,
                        "template",
                        template.rows(),
                        "deformationCovariance",
                        covariance));
        Cholesky factor = Cholesky.of(covariance);
        List<GreyImage> synthetic = new ArrayList<>();
        int times = Math.max(1, 64 / images.width());
        for (int i = 0; i < SYNTHETIC; i++)
            synthetic.add(picture(
                            images,
                            model.render(
                                    theta,
                                    factor.colour(DoubleStream.generate(random::nextGaussian)
                                            .limit(covariance.length)
                                            .toArray())))
                    .magnified(times));
        bundle.add("template.png", template.magnified(4 * times)::writePng);
        bundle.add("mean.png", picture(images, mean).magnified(4 * times)::writePng);
        bundle.add("samples.png", GreyImage.tiled(synthetic, SYNTHETIC / 2)::writePng);
        return bundle;
    }

    private static GreyImage picture(Images images, double[] pixels) {
        return new GreyImage(IntStream.range(0, images.height())
                .mapToObj(row -> Arrays.copyOfRange(pixels, row * images.width(), (row + 1) * images.width()))
                .toArray(double[][]::new));
    }
}

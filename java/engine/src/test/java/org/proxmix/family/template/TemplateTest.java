package org.proxmix.family.template;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.proxmix.Fixtures.assertRefused;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.proxmix.Fixtures;
import org.proxmix.Proxmix;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.compute.Workers;
import org.proxmix.family.Family;
import org.proxmix.loop.Step;
import org.proxmix.math.Matrices;
import org.proxmix.output.Json;
import org.proxmix.plot.GreyImage;
import org.proxmix.run.Task;

class TemplateTest {
    @TempDir
    Path folder;

    /** Discs with a sharp edge, shifted at random, with noise of standard deviation 0.04. */
    private static Images discs(int count) {
        SplittableRandom random = new SplittableRandom(1);
        double[][] pixels = new double[count][14 * 12];
        for (double[] image : pixels) {
            double x = random.nextGaussian(6.5, 1);
            double y = random.nextGaussian(5.5, 1);
            Arrays.setAll(
                    image,
                    i -> random.nextGaussian(
                            0.15 + 0.7 / (1 + Math.exp(3 * (Math.hypot(i % 14 - x, Math.floorDiv(i, 14) - y) - 2.5))),
                            0.04));
        }
        return new Images(14, 12, pixels);
    }

    @Test
    void gradientsAndStatisticsAreRight() {
        Images images = discs(6);
        try (Workers workers = new Workers(2)) {
            TemplateModel model = new TemplateModel(images, 10, 0.5, 1, workers);
            double[] theta = model.start();
            Registration registration = new Registration(model.grid, model.warp, theta, model.covariance(theta));
            double[] at = new SplittableRandom(2)
                    .doubles(model.warp.size(), -0.5, 0.5)
                    .toArray();
            double[] direction =
                    new SplittableRandom(3).doubles(at.length, -1, 1).toArray();
            DoubleUnaryOperator along = step -> registration
                    .slope(images.pixels()[0], Matrices.plus(at, step, direction))
                    .value();
            double slope =
                    Matrices.dot(registration.slope(images.pixels()[0], at).gradient(), direction);
            assertEquals(
                    (along.applyAsDouble(1e-7) - along.applyAsDouble(-1e-7)) / 2e-7, slope, 1e-4 * Math.abs(slope));
            double[] incremental = {};
            for (int iteration = 0; iteration < 10; iteration++)
                incremental = model.simulate(theta, new Step(iteration, 0, 1));
            assertArrayEquals(model.recount(), incremental, 1e-9);
            assertFalse(Arrays.equals(theta, model.start()));
        }
    }

    @Test
    void recoversTheNoiseAndTheEdgeFromAFolderOfImages() throws IOException {
        Images images = discs(30);
        for (int i = 0; i < 30; i++) {
            double[] image = images.pixels()[i];
            try (OutputStream out = Files.newOutputStream(folder.resolve(i + ".png"))) {
                new GreyImage(IntStream.range(0, 12)
                                .mapToObj(row -> Arrays.copyOfRange(image, 14 * row, 14 * row + 14))
                                .toArray(double[][]::new))
                        .writePng(out);
            }
        }
        assertArrayEquals(
                images.pixels()[0],
                Images.read(folder, 0, new Family(Task.TEMPLATE, folder, Options.defaults()))
                        .pixels()[0],
                0.003);
        Output fit = Proxmix.template(folder, Options.defaults());
        Map<?, ?> result = (Map<?, ?>) Json.read(fit.toJson());
        assertTrue(fit.converged());
        assertEquals(0.04, Math.sqrt((Double) result.get("residualVariance")), 0.008);
        double[] template = ((List<?>) result.get("template"))
                .stream()
                        .flatMap(row -> ((List<?>) row).stream())
                        .mapToDouble(pixel -> (Double) pixel)
                        .toArray();
        // The discs' own steepest step is 0.45, and the mean image's about half of that.
        assertEquals(
                0.45,
                IntStream.range(1, template.length)
                        .mapToDouble(i -> template[i] - template[i - 1])
                        .max()
                        .orElseThrow(),
                0.1);
        fit.write(folder.resolve("out"));
        assertEquals(
                14 * 16,
                ImageIO.read(folder.resolve("out/template.png").toFile()).getWidth());
    }

    @Test
    void readsTablesWithOrWithoutAHeader() {
        String row = "0,51,255,0,".repeat(5).replaceFirst(",$", "\n");
        Path bare = Fixtures.write(folder, "bare.csv", row + row);
        assertRefused(
                () -> Images.read(bare, 0, new Family(Task.TEMPLATE, folder, Options.defaults())),
                "20 pixels",
                "--width");
        Images images = Images.read(bare, 4, new Family(Task.TEMPLATE, folder, Options.defaults()));
        assertEquals(List.of(2, 5, 0.2), List.of(images.pixels().length, images.height(), images.pixels()[0][1]));
    }

    @Test
    void aTransparentBackgroundIsWhiteBehindBlackInk() throws IOException {
        BufferedImage image = new BufferedImage(4, 4, BufferedImage.TYPE_INT_ARGB);
        image.setRGB(1, 0, 0xff000000);
        for (String name : List.of("a.png", "b.png"))
            ImageIO.write(image, "png", folder.resolve(name).toFile());
        double[] pixels = Images.read(folder, 0, new Family(Task.TEMPLATE, folder, Options.defaults()))
                .pixels()[0];
        assertArrayEquals(new double[] {1, 0, 1}, Arrays.copyOf(pixels, 3), 1e-12);
    }
}

package org.proxmix.family.template;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.FileImageInputStream;
import javax.imageio.stream.ImageInputStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.family.Family;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/**
 * Grey images of one size.
 *
 * @param pixels each image row by row, from 0 to 1
 */
public record Images(int width, int height, double[][] pixels) {
    private static final int MOST_PIXELS = 256 * 256;

    /** A folder of image files, or a table with an image on each row; a width of 0 means square. */
    static Images read(Path input, int width, Family family) {
        Notes notes = family.notes();
        Images images = Files.isDirectory(input) ? folder(input, notes) : table(family.table(input), width, notes);
        if (images.pixels.length < 2 || Math.min(images.width, images.height) < 4)
            throw new InputException(
                    input.toString(),
                    "there are " + Words.count(images.pixels.length, "image") + " of " + images.width + " by "
                            + images.height,
                    "Give at least two images of at least 4 by 4 pixels");
        return images;
    }

    private static Images table(Table table, int asked, Notes notes) {
        List<Column> columns = table.columns().stream()
                .filter(column -> !Set.of("", "ID", "LABEL", "CLASS", "DIGIT").contains(Words.fold(column.name())))
                .toList();
        int width = asked > 0 ? asked : (int) Math.sqrt(columns.size());
        if (width == 0
                || (asked > 0 ? columns.size() % width != 0 : width * width != columns.size())
                || columns.size() > MOST_PIXELS)
            throw new InputException(
                    table.source(),
                    "a row has " + columns.size() + " pixels, which do not make "
                            + (asked > 0 ? "rows of " + asked : "a square") + " with at most " + MOST_PIXELS,
                    "Remove other columns, or give --width");
        Family.warnOfTagged(table, Family.tagged(table), notes);
        List<double[]> rows = new ArrayList<>();
        // Numbers in the first row are an image, unless they just number the columns.
        double[] first = columns.stream()
                .mapToDouble(column -> Numbers.parse(column.name()))
                .toArray();
        if (Matrices.allFinite(first) && IntStream.range(1, first.length).anyMatch(i -> first[i] != first[i - 1] + 1))
            rows.add(first);
        for (int row : Matrices.indices(table.rowCount(), each -> true)) {
            rows.add(columns.stream().mapToDouble(column -> column.number(row)).toArray());
            if (!Matrices.allFinite(rows.get(rows.size() - 1)))
                throw new InputException(table.place(row), "a pixel is missing", "Fill it in, or remove the image");
        }
        DoubleSummaryStatistics range =
                rows.stream().flatMapToDouble(Arrays::stream).summaryStatistics();
        boolean usual = range.getMin() >= 0 && range.getMax() <= 255;
        double black = usual ? 0 : range.getMin();
        double white = !usual ? range.getMax() : range.getMax() > 1 ? 255 : 1;
        if (!usual)
            notes.warn("Pixels were scaled so that " + Words.number(black) + " is 0 and " + Words.number(white)
                    + " is 1.");
        for (double[] row : rows) Arrays.setAll(row, i -> (row[i] - black) / Math.max(1e-300, white - black));
        return new Images(width, columns.size() / width, rows.toArray(double[][]::new));
    }

    private static Images folder(Path folder, Notes notes) {
        List<double[]> images = new ArrayList<>();
        List<String> skipped = new ArrayList<>();
        int width = 0;
        int height = 0;
        for (Path file : InputFiles.list(folder)) {
            BufferedImage image = decode(file);
            if (image == null) {
                skipped.add(String.valueOf(file.getFileName()));
                continue;
            }
            if (!images.isEmpty() && (image.getWidth() != width || image.getHeight() != height))
                throw new InputException(
                        file.toString(),
                        "it is " + image.getWidth() + " by " + image.getHeight() + ", and the first image " + width
                                + " by " + height,
                        "Give all images one size");
            width = image.getWidth();
            height = image.getHeight();
            images.add(flattened(brightness(image), image));
        }
        if (!skipped.isEmpty())
            notes.warn("Left out files that are not PNG, JPEG, GIF, BMP or TIFF: " + Words.list(skipped) + ".");
        return new Images(width, height, images.toArray(double[][]::new));
    }

    /** Null if the file is no image. */
    private static @Nullable BufferedImage decode(Path file) {
        try (ImageInputStream in = new FileImageInputStream(file.toFile())) {
            Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
            if (!readers.hasNext()) return null;
            ImageReader reader = readers.next();
            reader.setInput(in);
            if ((long) reader.getWidth(0) * reader.getHeight(0) > MOST_PIXELS)
                throw new InputException(
                        file.toString(), "it has more than " + MOST_PIXELS + " pixels", "Scale the images down");
            return reader.read(0);
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
    }

    /** Grey samples are taken as stored, since Java's conversion to colour would change their gamma. */
    private static double[] brightness(BufferedImage image) {
        int width = image.getWidth();
        double[] pixels = new double[width * image.getHeight()];
        Arrays.setAll(pixels, i -> {
            if (image.getColorModel().getNumColorComponents() == 1)
                return image.getRaster().getSampleDouble(i % width, i / width, 0)
                        / (Math.scalb(1.0, image.getColorModel().getComponentSize(0)) - 1);
            int colour = image.getRGB(i % width, i / width);
            return (0.299 * (colour >> 16 & 255) + 0.587 * (colour >> 8 & 255) + 0.114 * (colour & 255)) / 255;
        });
        return pixels;
    }

    /** What is transparent has any colour, often black. It shows as white behind dark ink, and as black behind light ink. */
    private static double[] flattened(double[] pixels, BufferedImage image) {
        if (!image.getColorModel().hasAlpha()) return pixels;
        double[] opacities = new double[pixels.length];
        Arrays.setAll(opacities, i -> (image.getRGB(i % image.getWidth(), i / image.getWidth()) >>> 24) / 255.0);
        double background =
                2 * Matrices.dot(pixels, opacities) < Arrays.stream(opacities).sum() ? 1 : 0;
        Arrays.setAll(pixels, i -> opacities[i] * pixels[i] + (1 - opacities[i]) * background);
        return pixels;
    }

    double[] mean() {
        double[] mean = new double[width * height];
        for (int i = 0; i < pixels.length; i++) Matrices.moveToward(mean, 1.0 / (i + 1), pixels[i]);
        return mean;
    }

    /** The median of the mean image's border. */
    double background() {
        int[] border = Matrices.indices(
                width * height,
                i -> i < width || i >= width * (height - 1) || i % width == 0 || i % width == width - 1);
        return Arrays.stream(Matrices.select(mean(), border)).sorted().toArray()[border.length / 2];
    }
}

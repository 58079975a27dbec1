package org.proxmix.plot;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Brightness from 0 to 1, as [row][column]. */
public record GreyImage(double[][] rows) {
    /** Images of one size in a grid, with grey lines between them. */
    public static GreyImage tiled(List<GreyImage> images, int columns) {
        int high = images.get(0).rows.length + 2;
        int wide = images.get(0).rows[0].length + 2;
        double[][] all = new double[(images.size() + columns - 1) / columns * high][columns * wide];
        for (double[] row : all) Arrays.fill(row, 0.5);
        for (int i = 0; i < images.size(); i++) {
            for (int row = 0; row < high - 2; row++)
                System.arraycopy(
                        images.get(i).rows[row],
                        0,
                        all[i / columns * high + 1 + row],
                        i % columns * wide + 1,
                        wide - 2);
        }
        return new GreyImage(all);
    }

    public GreyImage magnified(int times) {
        double[][] large = new double[rows.length * times][rows[0].length * times];
        for (int row = 0; row < large.length; row++) {
            double[] source = rows[row / times];
            Arrays.setAll(large[row], column -> source[column / times]);
        }
        return new GreyImage(large);
    }

    public void writePng(OutputStream out) throws IOException {
        BufferedImage image = new BufferedImage(rows[0].length, rows.length, BufferedImage.TYPE_BYTE_GRAY);
        for (int row = 0; row < rows.length; row++) {
            for (int column = 0; column < rows[row].length; column++)
                image.getRaster().setSample(column, row, 0, (int)
                        Math.round(255 * Math.max(0, Math.min(1, rows[row][column]))));
        }
        try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
            ImageIO.write(image, "png", stream);
        }
    }
}

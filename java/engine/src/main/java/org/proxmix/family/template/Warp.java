package org.proxmix.family.template;

import java.util.Arrays;
import org.proxmix.math.Matrices;

/** Smooth displacements of the pixels: for each direction, Gaussian kernels on a coarse grid. The weights across come first. */
final class Warp {
    final int width;
    final int height;
    private final int landmarks;

    /** As [pixel column or row][landmark]. */
    private final double[][] across;

    private final double[][] down;

    Warp(int width, int height, int landmarks) {
        this.width = width;
        this.height = height;
        this.landmarks = landmarks;
        across = kernels(width);
        down = kernels(height);
    }

    private double[][] kernels(int pixels) {
        double spacing = (pixels - 1.0) / (landmarks - 1);
        double[][] kernels = new double[pixels][landmarks];
        for (int i = 0; i < pixels; i++) {
            for (int k = 0; k < landmarks; k++) kernels[i][k] = Math.exp(-0.5 * Math.pow((i / spacing - k) / 0.75, 2));
        }
        return kernels;
    }

    int size() {
        return 2 * landmarks * landmarks;
    }

    /** Where each pixel looks in the template, as [direction][pixel]. */
    double[][] places(double[] weights) {
        double[][] places = new double[2][width * height];
        double[] blended = new double[landmarks];
        for (int d = 0; d < 2; d++) {
            for (int y = 0; y < height; y++) {
                Arrays.fill(blended, 0);
                for (int k = 0; k < landmarks * landmarks; k++)
                    blended[k % landmarks] += down[y][k / landmarks] * weights[d * landmarks * landmarks + k];
                for (int x = 0; x < width; x++)
                    places[d][y * width + x] = (d == 0 ? x : y) - Matrices.dot(across[x], blended);
            }
        }
        return places;
    }

    /** The gradient in the weights, from one in the places. */
    double[] pullBack(double[][] gradient) {
        double[] result = new double[size()];
        double[] blended = new double[landmarks];
        for (int d = 0; d < 2; d++) {
            for (int y = 0; y < height; y++) {
                Arrays.fill(blended, 0);
                for (int x = 0; x < width; x++) {
                    for (int k = 0; k < landmarks; k++) blended[k] += across[x][k] * gradient[d][y * width + x];
                }
                for (int k = 0; k < landmarks * landmarks; k++)
                    result[d * landmarks * landmarks + k] -= down[y][k / landmarks] * blended[k % landmarks];
            }
        }
        return result;
    }

    /** How one pixel's value changes with each weight, up to sign, given the template's slopes there. */
    double[] sensitivity(int pixel, double slopeAcross, double slopeDown) {
        int each = landmarks * landmarks;
        double[] result = new double[size()];
        Arrays.setAll(
                result,
                k -> (k < each ? slopeAcross : slopeDown)
                        * down[pixel / width][k % each / landmarks]
                        * across[pixel % width][k % landmarks]);
        return result;
    }
}

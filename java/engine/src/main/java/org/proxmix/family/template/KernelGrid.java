package org.proxmix.family.template;

/** A picture as a sum of Gaussian kernels on a regular grid of landmarks, which reaches a little beyond the image. */
final class KernelGrid {
    /** The landmarks along each axis that reach a point; further ones would add under 1e-4 of their weight. */
    static final int TAPS = 6;

    /** The pairs of a landmark with itself or a later one that can reach the same point. */
    static final int BAND = TAPS * (2 * TAPS - 1);

    private static final int MARGIN = 2;

    /** In spacings. */
    private static final double DEVIATION = 0.7;

    private static final double DECAY = 0.5 / (DEVIATION * DEVIATION);
    private static final double SECOND_DIFFERENCE = Math.exp(-2 * DECAY);

    final int columns;
    final int rows;
    private final double spacing;

    /** The kernels along one axis at one coordinate: those of landmarks first + from up to first + to. */
    final class Taps {
        final double[] values = new double[TAPS];
        final double[] slopes = new double[TAPS];
        int first;
        int from;
        int to;

        void at(double coordinate, int landmarks) {
            double place = Math.max(-TAPS, Math.min(landmarks + TAPS, coordinate / spacing + MARGIN));
            first = (int) Math.floor(place) - (TAPS / 2 - 1);
            from = Math.max(0, -first);
            to = Math.min(TAPS, landmarks - first);
            double distance = place - first;
            double value = Math.exp(-DECAY * distance * distance);
            double ratio = Math.exp(DECAY * (2 * distance - 1));
            for (int t = 0; t < TAPS; t++) {
                values[t] = value;
                slopes[t] = -2 * DECAY / spacing * (distance - t) * value;
                value *= ratio;
                ratio *= SECOND_DIFFERENCE;
            }
        }
    }

    /** Evaluates pictures at points. Each thread needs its own. */
    final class Probe {
        private final Taps across = new Taps();
        private final Taps down = new Taps();

        /** The derivatives at the last point. */
        double slopeAcross;

        double slopeDown;

        /** The picture's weights start at an offset in the array. */
        double value(double[] weights, int offset, double x, double y) {
            across.at(x, columns);
            down.at(y, rows);
            double sum = 0;
            slopeAcross = 0;
            slopeDown = 0;
            for (int v = down.from; v < down.to; v++) {
                int start = offset + (down.first + v) * columns + across.first;
                double row = 0;
                double rowSlope = 0;
                for (int u = across.from; u < across.to; u++) {
                    row += across.values[u] * weights[start + u];
                    rowSlope += across.slopes[u] * weights[start + u];
                }
                sum += down.values[v] * row;
                slopeAcross += down.values[v] * rowSlope;
                slopeDown += down.slopes[v] * row;
            }
            return sum;
        }

        /** Adds a multiple of a pixel's normal equations: for each landmark, its kernel times the pixel, and then its band of products. */
        void accumulate(double x, double y, double pixel, double multiple, double[] sums) {
            across.at(x, columns);
            down.at(y, rows);
            for (int v = down.from; v < down.to; v++) {
                for (int u = across.from; u < across.to; u++) {
                    int start = ((down.first + v) * columns + across.first + u) * (1 + BAND);
                    double kernel = multiple * down.values[v] * across.values[u];
                    sums[start] += kernel * pixel;
                    for (int later = v; later < down.to; later++) {
                        int row = start + (later - v) * (2 * TAPS - 1) + TAPS - u;
                        double factor = kernel * down.values[later];
                        for (int other = across.from; other < across.to; other++)
                            sums[row + other] += factor * across.values[other];
                    }
                }
            }
        }
    }

    /** So many landmarks span the longer side. */
    KernelGrid(int width, int height, int landmarks) {
        spacing = (Math.max(width, height) - 1.0) / (landmarks - 1);
        columns = (int) Math.ceil((width - 1) / spacing - 1e-9) + 1 + 2 * MARGIN;
        rows = (int) Math.ceil((height - 1) / spacing - 1e-9) + 1 + 2 * MARGIN;
    }

    int size() {
        return columns * rows;
    }

    /** The symmetric matrix in accumulated sums. */
    double[][] products(double[] sums) {
        double[][] matrix = new double[size()][size()];
        for (int k = 0; k < matrix.length; k++) {
            for (int b = 0; b < BAND; b++) {
                int column = k % columns + b % (2 * TAPS - 1) - (TAPS - 1);
                int other = (k / columns + b / (2 * TAPS - 1)) * columns + column;
                if (column >= 0 && column < columns && other >= k && other < matrix.length)
                    matrix[k][other] = matrix[other][k] = sums[k * (1 + BAND) + 1 + b];
            }
        }
        return matrix;
    }
}

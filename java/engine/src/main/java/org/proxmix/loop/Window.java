package org.proxmix.loop;

/** The mean and spread of the iterates over a stretch of iterations. */
final class Window {
    private final double[] means;
    private final double[] squares;
    private int count;

    Window(int size) {
        means = new double[size];
        squares = new double[size];
    }

    void add(double[] theta) {
        count++;
        for (int i = 0; i < means.length; i++) {
            double before = theta[i] - means[i];
            means[i] += before / count;
            squares[i] += before * (theta[i] - means[i]);
        }
    }

    int count() {
        return count;
    }

    double spread(int index) {
        return Math.sqrt(squares[index] / count);
    }

    double drift(Window earlier, int index) {
        return Math.abs(means[index] - earlier.means[index]);
    }
}

package org.proxmix.family.network;

import org.proxmix.math.Matrices;

/** How much more often than by chance the pairs of nodes agree in some samples. */
final class Agreements {
    private final Potts model;
    private final double[] means;

    Agreements(Potts shape, byte[][] samples) {
        model = new Potts(shape.nodes(), shape.states(), new double[0]);
        means = model.statistics(samples);
    }

    private double frequency(int node, int state) {
        return means[model.field(node, state)];
    }

    double share(Link link) {
        return means[link.pair()];
    }

    /** Beyond that of independent nodes with the same frequencies. */
    double excess(Link link) {
        double excess = share(link);
        for (int state = 0; state < model.states(); state++)
            excess -= frequency(link.later(), state) * frequency(link.earlier(), state);
        return excess;
    }

    /** Of the excess in one sample of independent nodes, as for Cohen's kappa. */
    double variance(Link link) {
        double variance = Math.pow(share(link) - excess(link), 2);
        for (int state = 0; state < model.states(); state++) {
            double p = frequency(link.later(), state);
            double q = frequency(link.earlier(), state);
            variance += p * q * (1 - p - q);
        }
        return Math.max(variance, Matrices.NEW_SHARE);
    }

    /** An edge between independent nodes, with fields that keep their frequencies to first order. */
    Tilt tilt(Link link) {
        int states = model.states();
        double[] values = new double[states * states];
        double[] weights = new double[values.length];
        for (int a = 0; a < states; a++) {
            for (int b = 0; b < states; b++) {
                values[a * states + b] = (a == b ? 1 : 0) - frequency(link.earlier(), a) - frequency(link.later(), b);
                weights[a * states + b] = frequency(link.later(), a) * frequency(link.earlier(), b);
            }
        }
        return new Tilt(values, weights, 2 * excess(link) - share(link));
    }
}

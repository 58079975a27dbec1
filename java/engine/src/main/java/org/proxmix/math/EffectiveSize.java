package org.proxmix.math;

/** The effective sample size of several Markov chains, by Geyer's initial monotone sequence (Vehtari and others 2021). */
public final class EffectiveSize {
    private EffectiveSize() {}

    /** The chains are equally long. Chains that disagree count for little. */
    public static double of(double[][] chains) {
        int length = chains[0].length;
        double[] means = new double[chains.length];
        for (int c = 0; c < means.length; c++) means[c] = Matrices.mean(chains[c]);
        double within = covariance(chains, means, 0);
        double total = within
                + (means.length < 2 ? 0 : Math.pow(Matrices.spread(means), 2) * means.length / (means.length - 1));
        if (!(total > 0)) return 1;
        double time = -1;
        double previous = Double.POSITIVE_INFINITY;
        for (int lag = 0; lag + 1 < length; lag += 2) {
            double pair =
                    2 - (2 * within - covariance(chains, means, lag) - covariance(chains, means, lag + 1)) / total;
            if (pair <= 0) break;
            previous = Math.min(previous, pair);
            time += 2 * previous;
        }
        double draws = (double) length * chains.length;
        return draws / Math.max(time, 1 / Math.log10(Math.max(10, draws)));
    }

    private static double covariance(double[][] chains, double[] means, int lag) {
        double sum = 0;
        for (int c = 0; c < chains.length; c++) {
            for (int i = lag; i < chains[c].length; i++)
                sum += (chains[c][i] - means[c]) * (chains[c][i - lag] - means[c]);
        }
        return sum / chains.length / chains[0].length;
    }
}

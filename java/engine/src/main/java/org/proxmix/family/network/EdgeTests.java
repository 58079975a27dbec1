package org.proxmix.family.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/**
 * Likelihood ratios for adding or removing one edge of a fitted network, from draws of the fit (Geyer and Thompson 1992). The edges
 * nearby and the two nodes' fields move with the edge's weight, so that their own statistics stay fitted to first order.
 */
final class EdgeTests {
    /** The data count as this share of the draws, so that an event which no draw shows is only rare, and not impossible. */
    private static final double DATA_SHARE = 0.01;

    /** Added to the diagonal of the regression, in draws. */
    private static final double RIDGE = 1;

    /** The draws say nothing of an edge's removal unless its nodes agree in so many, and differ in so many. */
    private static final int FEWEST_OUTCOMES = 30;

    /** Sweeps in which a chain gives one independent draw. */
    private static final double AUTOCORRELATION = 2;

    private final int states;
    private final int draws;
    private final int samples;

    /** The draws and then the data, as [node][row]. */
    private final byte[][] columns;

    private final Map<Link, long[]> agreements = new ConcurrentHashMap<>();

    /** The number of draws is a multiple of 64. */
    EdgeTests(Potts model, byte[][] drawn, byte[][] data) {
        states = model.states();
        draws = drawn.length;
        samples = data.length;
        columns = new byte[model.nodes()][draws + samples];
        for (int i = 0; i < draws + samples; i++) {
            byte[] row = i < draws ? drawn[i] : data[i - draws];
            for (int j = 0; j < row.length; j++) columns[j][i] = row[j];
        }
    }

    private long[] newBits() {
        return new long[(draws + samples + Long.SIZE - 1) / Long.SIZE];
    }

    private long[] agreement(Link link) {
        long[] bits = newBits();
        for (int i = 0; i < draws + samples; i++)
            bits[i >> 6] |= columns[link.later()][i] == columns[link.earlier()][i] ? 1L << i : 0;
        return bits;
    }

    private List<long[]> indicators(int node) {
        List<long[]> bits = Stream.generate(this::newBits).limit(states).toList();
        for (int i = 0; i < draws + samples; i++) bits.get(columns[node][i])[i >> 6] |= 1L << i;
        return bits;
    }

    private int inDraws(long[] one, long[] other) {
        int count = 0;
        for (int w = 0; w < draws / Long.SIZE; w++) count += Long.bitCount(one[w] & other[w]);
        return count;
    }

    private static void add(double[] values, double factor, long[] bits) {
        for (int w = 0; w < bits.length; w++) {
            for (long rest = bits[w]; rest != 0; rest &= rest - 1)
                values[w * Long.SIZE + Long.numberOfTrailingZeros(rest)] += factor;
        }
    }

    /** Its statistic is the link's agreement, less its regression on those others. Either node's indicators hold the intercept. */
    private Tilt tilt(Link link, List<Link> nearby) {
        long[] own = agreement(link);
        List<long[]> others = new ArrayList<>(indicators(link.later()));
        others.addAll(indicators(link.earlier()));
        for (Link edge : nearby) others.add(agreements.computeIfAbsent(edge, this::agreement));
        double[][] gram = new double[others.size()][others.size()];
        double[] moments = new double[gram.length];
        for (int k = 0; k < gram.length; k++) {
            moments[k] = inDraws(others.get(k), own);
            for (int l = 0; l <= k; l++) {
                gram[k][l] = inDraws(others.get(k), others.get(l)) + (k == l ? RIDGE : 0);
                gram[l][k] = gram[k][l];
            }
        }
        double[] slopes = Cholesky.of(gram).solve(moments);
        double[] values = new double[draws + samples];
        add(values, 1, own);
        for (int k = 0; k < slopes.length; k++) add(values, -slopes[k], others.get(k));
        double[] weights = new double[values.length];
        Arrays.setAll(weights, i -> i < draws ? (1 - DATA_SHARE) / draws : DATA_SHARE / samples);
        return new Tilt(values, weights, Matrices.mean(Arrays.copyOfRange(values, draws, values.length)));
    }

    /** Twice the number of samples that would be as noisy as the data and the draws together. */
    private double scale() {
        return 2 / (1.0 / samples + AUTOCORRELATION / draws);
    }

    /** It errs on the low side, and is negated if the edge would repel. */
    double adding(Link link, List<Link> nearby) {
        return scale() * tilt(link, nearby).signedGain();
    }

    /** It errs on the high side. */
    double removing(Link link, double weight, List<Link> nearby) {
        long[] own = agreement(link);
        int agreeing = inDraws(own, own);
        if (Math.min(agreeing, draws - agreeing) < FEWEST_OUTCOMES && weight != 0) return Double.POSITIVE_INFINITY;
        Tilt tilt = tilt(link, nearby);
        return 2.0 * samples * (Math.abs(tilt.signedGain()) - tilt.at(-weight));
    }
}

package org.proxmix.scan;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.ToDoubleFunction;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;

/** Finds the subjects that lie far out in one parameter at a fit, and whether a term added to that fit would rest on one or two of them. */
public final class Influence {
    /** In robust standard deviations. */
    private static final double OUTLYING = 3;

    /** Of a normal distribution, in its standard deviations. */
    private static final double MEDIAN_DEVIATION = 0.6745;

    /** Without those subjects a term must keep a chi-squared of this, which is p = 0.001, or else half of what it had. */
    private static final double SURVIVING = 10.83;

    /** A subject is judged as if it had at least this share of the mean information, since one with less can hardly move a term. */
    private static final double LITTLE = 0.25;

    private static final int MOST_REMOVED = 2;

    private final SubjectScores at;
    private final int parameter;
    private final ScoreTest test;

    /** Each subject's distance from the median, in robust standard deviations. */
    private final double[] distances;

    private final int[] outliers;

    public Influence(SubjectScores at, int parameter) {
        this.at = at;
        this.parameter = parameter;
        test = new ScoreTest(at, parameter);
        double least = LITTLE * Math.abs(Matrices.mean(test.weights));
        double[] all = new double[test.weights.length];
        Arrays.setAll(all, i -> test.vectors[0][i] / Math.sqrt(Math.max(least, test.weights[i])));
        double[] residuals = Matrices.select(all, Matrices.indices(all.length, i -> test.weights[i] >= least));

        double median = Quantiles.of(Quantiles.sorted(residuals), 0.5);
        // Where most subjects have one value, as with rare events, the median deviation is next to nothing.
        double scale = Math.max(
                Matrices.spread(residuals) / 2,
                Quantiles.of(
                                Quantiles.sorted(Arrays.stream(residuals)
                                        .map(value -> Math.abs(value - median))
                                        .toArray()),
                                0.5)
                        / MEDIAN_DEVIATION);
        distances = Arrays.stream(all)
                .map(value -> Math.abs(value - median) / scale)
                .toArray();

        outliers = beyond(OUTLYING);
    }

    /** The subjects that are more than so many robust standard deviations out. */
    public int[] beyond(double distance) {
        return Matrices.indices(distances.length, i -> distances[i] > distance);
    }

    public boolean hasOutliers() {
        return outliers.length > 0;
    }

    /** The score test's chi-squared. */
    public double statistic(double[] term) {
        return chiSquared(test.of(term));
    }

    private static double chiSquared(ScoreTest.Result result) {
        return Math.pow(result.effect() / result.error(), 2);
    }

    /** The one or two outlying subjects without whom the term has little support; empty if there are none such. */
    public int[] restsOn(double[] term) {
        ScoreTest.Result whole = test.of(term);
        double mean = test.centres ? Matrices.mean(term) : 0;
        ToDoubleFunction<Integer> pull = i -> (term[i] - mean) * test.vectors[0][i] * Math.signum(whole.effect());
        int[] strongest = Arrays.stream(outliers)
                .boxed()
                .filter(i -> pull.applyAsDouble(i) > 0)
                .sorted(Comparator.comparingDouble(pull).reversed())
                .limit(MOST_REMOVED)
                .mapToInt(i -> i)
                .toArray();
        for (int count = 1; count <= strongest.length; count++) {
            int[] removed = Arrays.copyOf(strongest, count);
            ScoreTest rest = new ScoreTest(at.without(removed), parameter);
            ScoreTest.Result left = rest.of(term);
            // The outliers have inflated the variance of a random effect.
            double dispersion = at.theta().structure().latentOf(parameter) < 0 ? 1 : rest.dispersion(rest.vectors[0]);
            if (!(left.effect() * whole.effect() > 0
                    && chiSquared(left) / dispersion >= Math.min(SURVIVING, chiSquared(whole) / 2))) return removed;
        }
        return new int[0];
    }
}

package org.proxmix.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Measurements;
import org.proxmix.diagnose.Series;
import org.proxmix.loop.Batches;
import org.proxmix.math.Matrices;
import org.proxmix.math.Probit;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Response;
import org.proxmix.plot.Chart;
import org.proxmix.study.Observations;

/** What the report's plots have in common. */
final class Panels {
    /** In a scatter plot, shared between the endpoints, so that the page stays small. */
    static final int MOST_POINTS = 3000;

    /** An endpoint also gets a log scale if this share of its values is positive, and they span this ratio. */
    private static final double POSITIVE_SHARE = 0.75;

    private static final double LEAST_SPAN = 4;

    private Panels() {}

    /** At random, since a stride could fall in step with the design. */
    static int[] sample(int count, int most) {
        return Batches.choose(count, (double) most / count, new SplittableRandom(0));
    }

    /** Four fit in a row. */
    static Chart small(String title, String xLabel, String yLabel) {
        return new Chart(title, xLabel, yLabel).size(285, 200);
    }

    /** For each series, where its log scale ends, a little under the least positive value; NaN if it has none. */
    static double[] logFloors(Observations observations, Measurements measurements) {
        return IntStream.range(0, measurements.series().size())
                .mapToDouble(number -> {
                    Series series = measurements.series().get(number);
                    if (series.scale() == Series.Scale.LOGARITHMIC) return Double.NaN;
                    Response response = series.response();
                    int[] own = measurements.of(observations, number);
                    DoubleSummaryStatistics positive = Arrays.stream(own)
                            .mapToDouble(k -> measurements.value(observations.row(k)))
                            .filter(value -> value > 0)
                            .summaryStatistics();
                    boolean spans = (double) positive.getCount() >= POSITIVE_SHARE * own.length
                            && positive.getMax() >= LEAST_SPAN * positive.getMin();
                    return response == Response.LOGNORMAL || (response.isContinuous() && spans)
                            ? positive.getMin() / 3
                            : Double.NaN;
                })
                .toArray();
    }

    /** The values against the standard normal's quantiles. */
    static Chart quantiles(String title, String label, double[] values) {
        double[] sorted = Quantiles.sorted(values);
        double[] normal = IntStream.range(0, sorted.length)
                .mapToDouble(i -> Probit.of((i + 0.5) / sorted.length))
                .toArray();
        double[] ends = sorted.length == 0 ? sorted : new double[] {normal[0], -normal[0]};
        return small(title, "normal quantile", label)
                .points(normal, sorted, Chart.BLUE)
                .line(ends, ends, "#555", 1);
    }

    /** With the mean of y in groups of about equal size along x. */
    static Chart scatter(Chart chart, double[] xs, double[] ys) {
        int[] order = IntStream.range(0, xs.length)
                .filter(i -> Double.isFinite(xs[i] + ys[i]))
                .boxed()
                .sorted(Comparator.comparingDouble(i -> xs[i]))
                .mapToInt(i -> i)
                .toArray();
        DoubleStream.Builder across = DoubleStream.builder();
        DoubleStream.Builder up = DoubleStream.builder();
        int least = Math.max(Math.min(8, order.length / 3), order.length / 10);
        for (int start = 0, end = 1; end <= order.length; end++) {
            if (end < order.length
                    && (end - start < least || order.length - end < least / 2 || xs[order[end]] == xs[order[end - 1]]))
                continue;
            across.add(Matrices.mean(Matrices.select(xs, Arrays.copyOfRange(order, start, end))));
            up.add(Matrices.mean(Matrices.select(ys, Arrays.copyOfRange(order, start, end))));
            start = end;
        }
        return chart.points(xs, ys, Chart.BLUE)
                .horizontal(0)
                .line(across.build().toArray(), up.build().toArray(), Chart.ORANGE, 2);
    }
}

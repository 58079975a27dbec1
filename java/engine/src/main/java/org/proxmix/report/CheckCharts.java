package org.proxmix.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Check;
import org.proxmix.math.Matrices;
import org.proxmix.plot.Chart;

/** Plots of predictive checks. */
final class CheckCharts {
    private static final String BLACK = "#000000";

    private CheckCharts() {}

    /** Each is followed by its twin on a log scale, where the series has one. Such pairs come first, so that each fills a row. */
    static List<Chart> of(List<Check> checks, Predicate<Check> wanted, double[] floors) {
        List<Chart> charts = new ArrayList<>();
        for (Check check : checks.stream()
                .filter(wanted)
                .sorted(Comparator.comparing((Check each) -> !hasLogScale(each, floors))
                        .thenComparingInt(Check::series)
                        .thenComparing(Check::afterDose))
                .toList()) {
            charts.add(draw(check, frame(check, "")));
            if (hasLogScale(check, floors))
                charts.add(draw(check, frame(check, ", log scale").logarithmicFrom(floors[check.series()])));
        }
        return charts;
    }

    private static boolean hasLogScale(Check check, double[] floors) {
        return check.kind() == Check.Kind.PERCENTILES && !Double.isNaN(floors[check.series()]);
    }

    private static Chart frame(Check check, String scale) {
        String title = check.title() + (check.stratum().isEmpty() ? "" : ", " + check.stratum()) + scale;
        Chart chart = new Chart(title, check.afterDose() ? "time after dose" : "time", check.measure());
        return check.bands().size() > 1 || !check.stratum().isEmpty() ? chart.size(570, 340) : chart;
    }

    private static Chart draw(Check check, Chart chart) {
        boolean steps = check.kind() == Check.Kind.SURVIVAL;
        double[] times = steps ? stepped(check.times(), 1) : check.times();
        UnaryOperator<double[]> shaped = values -> steps ? stepped(values, 0) : values;
        for (int b = 0; b < check.bands().size(); b++) {
            Check.Band band = check.bands().get(b);
            String colour = b == 1 ? Chart.ORANGE : Chart.BLUE;
            chart.band(times, shaped.apply(band.lower()), shaped.apply(band.upper()), colour)
                    .dashed(times, shaped.apply(band.median()), colour)
                    .line(times, shaped.apply(band.observed()), colour, 2)
                    .key(band.name(), colour);
            if (!steps) chart.points(times, band.observed(), colour);
            if (check.kind() == Check.Kind.PERCENTILES) markLimits(chart, times, band);
        }
        return chart;
    }

    /** An observed percentile equals the simulated median only where both are a limit of censoring, which hides the true one. */
    private static void markLimits(Chart chart, double[] times, Check.Band band) {
        int[] hidden = Matrices.indices(times.length, t -> band.observed()[t] == band.median()[t]);
        if (hidden.length > 0)
            chart.points(Matrices.select(times, hidden), Matrices.select(band.observed(), hidden), BLACK)
                    .key("only the limit", BLACK);
    }

    /** Each value twice; times run one ahead of heights. */
    private static double[] stepped(double[] values, int ahead) {
        return IntStream.range(0, 2 * values.length - 1)
                .mapToDouble(i -> values[(i + ahead) / 2])
                .toArray();
    }
}

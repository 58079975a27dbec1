package org.proxmix.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.estimate.Trace;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;

/** Plots of each estimate: by iteration, and over a bootstrap's replicates. */
final class EstimateCharts {
    private static final int MOST_PANELS = 48;
    private static final int TRACE_POINTS = 300;

    private EstimateCharts() {}

    static List<Chart> traces(FitResult fitted) {
        List<Trace.Entry> entries = fitted.trace().entries();
        if (entries.isEmpty()) return List.of();
        int[] shown = Matrices.indices(entries.size(), i -> i % (1 + entries.size() / TRACE_POINTS) == 0);
        Theta first = entries.get(0).theta();
        Reported reported = new Reported(fitted.study(), first);
        double[][] values = Matrices.transposed(Arrays.stream(shown)
                .mapToObj(i -> reported.values(entries.get(i).theta()))
                .toArray(double[][]::new));
        double[] end = reported.values(fitted.inference().theta().on(first.design()));
        double explored = (double) entries.stream()
                .filter(entry -> !entry.phase().equals("smooth"))
                .count();
        return IntStream.range(0, end.length)
                .filter(i -> !reported.items().get(i).fixed())
                .limit(MOST_PANELS)
                .mapToObj(i -> Panels.small(reported.items().get(i).name(), "iteration", "estimate")
                        .vertical(explored)
                        .line(Arrays.stream(shown).mapToDouble(k -> k + 1).toArray(), values[i], Chart.BLUE)
                        .points(new double[] {entries.size() + 1}, new double[] {end[i]}, Chart.ORANGE))
                .toList();
    }

    static List<Chart> distributions(ReplicateSummary bootstrap, List<ReportedEstimate> estimates) {
        return estimates.stream()
                .filter(each -> !each.fixed())
                .limit(MOST_PANELS)
                .map(each -> {
                    double[] sorted = bootstrap.sorted(each.name());
                    double[] shares = IntStream.range(0, 100)
                            .mapToDouble(percent -> (percent + 0.5) / 100)
                            .toArray();
                    return Panels.small(each.name(), "estimate", "share of replicates below")
                            .vertical(each.value())
                            .line(
                                    Arrays.stream(shares)
                                            .map(share -> Quantiles.of(sorted, share))
                                            .toArray(),
                                    shares,
                                    Chart.BLUE);
                })
                .toList();
    }
}

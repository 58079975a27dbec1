package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.proxmix.diagnose.Measurements;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Response;
import org.proxmix.plot.Chart;
import org.proxmix.study.Observations;

/** Plots with a point for each observation: predictions and residuals. */
final class ObservationCharts {
    private final Measurements measurements;
    private final Observations observations;
    private final Map<String, double[]> columns;
    private final double[] floors;

    /** For each series with residuals, the observations that are drawn. */
    private final Map<Integer, int[]> drawn = new TreeMap<>();

    private boolean thinned;

    ObservationCharts(FitResult fitted, double[] floors) {
        this.floors = floors;
        observations = fitted.study().observations();
        measurements = fitted.diagnostics().measurements();
        columns = fitted.predictions();
        int count = measurements.series().size();
        for (int series = 0; series < count; series++) {
            int[] own = measurements.of(observations, series);
            if (response(series).isHazard()) continue;
            int[] kept = Panels.sample(own.length, Panels.MOST_POINTS / count);
            thinned |= kept.length < own.length;
            drawn.put(series, Arrays.stream(kept).map(m -> own[m]).toArray());
        }
    }

    private Response response(int series) {
        return measurements.series().get(series).response();
    }

    private String name(int series) {
        return measurements.series().get(series).name();
    }

    private double[] column(String name, int[] chosen) {
        double[] values = columns.get(name);
        return values != null
                ? Matrices.select(values, chosen)
                : Arrays.stream(chosen)
                        .mapToDouble(
                                name.equals("TIME") ? observations::time : k -> measurements.value(observations.row(k)))
                        .toArray();
    }

    String thinning() {
        return thinned ? " Scatter plots show a random sample of the observations." : "";
    }

    List<Chart> predictions() {
        List<Chart> charts = new ArrayList<>();
        for (int series : drawn.keySet()) {
            if (!response(series).isContinuous() && response(series) != Response.POISSON) continue;
            for (String kind : List.of("PRED", "IPRED")) charts.add(predictions(series, kind, false));
            if (!Double.isNaN(floors[series])) {
                for (String kind : List.of("PRED", "IPRED")) charts.add(predictions(series, kind, true));
            }
        }
        return charts;
    }

    private Chart predictions(int series, String kind, boolean logarithmic) {
        double[] predicted = Objects.requireNonNull(columns.get(kind));
        int[] chosen = Arrays.stream(Objects.requireNonNull(drawn.get(series)))
                .filter(k -> !logarithmic || predicted[k] > floors[series] / 100)
                .toArray();
        double[] range = Quantiles.sorted(column(kind, chosen));
        double[] ends = range.length == 0 ? range : new double[] {range[0], range[range.length - 1]};
        Chart chart = new Chart(
                        name(series) + (logarithmic ? ", log scale" : ""),
                        (kind.equals("PRED") ? "population" : "individual") + " prediction",
                        "observed")
                .size(285, 270)
                .logarithmic(logarithmic, logarithmic);
        for (boolean censored : new boolean[] {false, true}) {
            int[] part = Arrays.stream(chosen)
                    .filter(k -> measurements.isCensored(observations.row(k)) == censored)
                    .toArray();
            if (part.length > 0)
                chart.points(column(kind, part), column("DV", part), censored ? Chart.ORANGE : Chart.BLUE);
        }
        return chart.line(ends, ends, "#555", 1);
    }

    private List<String> kinds(int series) {
        return response(series).isContinuous() ? List.of("IWRES", "CWRES", "NPDE") : List.of("NPDE");
    }

    List<Chart> residuals() {
        List<Chart> charts = new ArrayList<>();
        drawn.forEach((series, chosen) -> {
            for (String against : List.of("TIME", "PRED")) {
                for (String kind : kinds(series)) {
                    String across = kind.equals("IWRES") && against.equals("PRED") ? "IPRED" : against;
                    charts.add(Panels.scatter(
                            new Chart(name(series), across.equals("TIME") ? "time" : across, kind).size(380, 240),
                            column(across, chosen),
                            column(kind, chosen)));
                }
            }
        });
        return charts;
    }

    List<Chart> quantiles() {
        List<Chart> charts = new ArrayList<>();
        drawn.forEach((series, chosen) -> {
            for (String kind : kinds(series))
                charts.add(Panels.quantiles(name(series), kind, column(kind, chosen))
                        .size(380, 240));
        });
        return charts;
    }
}

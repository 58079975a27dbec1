package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Response;
import org.proxmix.plot.Chart;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Plots with a point for each observation: predictions and residuals. */
final class ObservationCharts {
    private final Study study;
    private final Observations observations;
    private final Map<String, double[]> columns;
    private final double[] floors;

    /** For each endpoint with residuals, the observations that are drawn. */
    private final Map<Integer, int[]> drawn = new TreeMap<>();

    private boolean thinned;

    ObservationCharts(FitResult fitted, double[] floors) {
        this.floors = floors;
        study = fitted.study();
        observations = study.observations();
        columns = fitted.predictions();
        int endpoints = study.model().endpoints().size();
        for (int e = 0; e < endpoints; e++) {
            if (response(e).isHazard() || response(e) == Response.LOGLIK) continue;
            int[] own = observations.of(e);
            int[] kept = Panels.sample(own.length, Panels.MOST_POINTS / endpoints);
            thinned |= kept.length < own.length;
            drawn.put(e, Arrays.stream(kept).map(m -> own[m]).toArray());
        }
    }

    private Response response(int endpoint) {
        return study.model().endpoints().get(endpoint).response();
    }

    private String name(int endpoint) {
        return study.model().endpoints().get(endpoint).variable().name();
    }

    private double[] column(String name, int[] chosen) {
        double[] values = columns.get(name);
        return values != null
                ? Matrices.select(values, chosen)
                : Arrays.stream(chosen)
                        .mapToDouble(name.equals("TIME") ? observations::time : observations::value)
                        .toArray();
    }

    String thinning() {
        return thinned ? " Scatter plots show a random sample of the observations." : "";
    }

    List<Chart> predictions() {
        List<Chart> charts = new ArrayList<>();
        for (int e : drawn.keySet()) {
            if (!response(e).isContinuous() && response(e) != Response.POISSON) continue;
            for (String kind : List.of("PRED", "IPRED")) charts.add(predictions(e, kind, false));
            if (!Double.isNaN(floors[e])) {
                for (String kind : List.of("PRED", "IPRED")) charts.add(predictions(e, kind, true));
            }
        }
        return charts;
    }

    private Chart predictions(int endpoint, String kind, boolean logarithmic) {
        double[] predicted = Objects.requireNonNull(columns.get(kind));
        int[] chosen = Arrays.stream(Objects.requireNonNull(drawn.get(endpoint)))
                .filter(k -> !logarithmic || predicted[k] > floors[endpoint] / 100)
                .toArray();
        double[] range = Quantiles.sorted(column(kind, chosen));
        double[] ends = range.length == 0 ? range : new double[] {range[0], range[range.length - 1]};
        Chart chart = new Chart(
                        name(endpoint) + (logarithmic ? ", log scale" : ""),
                        (kind.equals("PRED") ? "population" : "individual") + " prediction",
                        "observed")
                .size(285, 270)
                .logarithmic(logarithmic, logarithmic);
        for (boolean censored : new boolean[] {false, true}) {
            int[] part = Arrays.stream(chosen)
                    .filter(k -> (observations.censoring(k) != 0) == censored)
                    .toArray();
            if (part.length > 0)
                chart.points(column(kind, part), column("DV", part), censored ? Chart.ORANGE : Chart.BLUE);
        }
        return chart.line(ends, ends, "#555", 1);
    }

    private List<String> kinds(int endpoint) {
        return response(endpoint).isContinuous() ? List.of("IWRES", "CWRES", "NPDE") : List.of("NPDE");
    }

    List<Chart> residuals() {
        List<Chart> charts = new ArrayList<>();
        drawn.forEach((e, chosen) -> {
            for (String against : List.of("TIME", "PRED")) {
                for (String kind : kinds(e)) {
                    String across = kind.equals("IWRES") && against.equals("PRED") ? "IPRED" : against;
                    charts.add(Panels.scatter(
                            new Chart(name(e), across.equals("TIME") ? "time" : across, kind).size(380, 240),
                            column(across, chosen),
                            column(kind, chosen)));
                }
            }
        });
        return charts;
    }

    List<Chart> quantiles() {
        List<Chart> charts = new ArrayList<>();
        drawn.forEach((e, chosen) -> {
            for (String kind : kinds(e))
                charts.add(Panels.quantiles(name(e), kind, column(kind, chosen)).size(380, 240));
        });
        return charts;
    }
}

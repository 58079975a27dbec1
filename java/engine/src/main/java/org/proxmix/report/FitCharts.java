package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Check;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Trace;
import org.proxmix.loop.Batches;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Response;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Term;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;
import org.proxmix.select.Finding;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** The diagnostic plots of a fit. */
final class FitCharts {
    /** In a scatter plot, shared between the endpoints, so that the page stays small. */
    private static final int MOST_POINTS = 3000;

    private static final int MOST_PANELS = 48;
    private static final int RELATIONS = 12;
    private static final int TRACE_POINTS = 300;

    private final FitResult fitted;
    private final Study study;
    private final Observations observations;
    private final Map<String, double[]> columns;

    /** For each endpoint with residuals, the observations that are drawn. */
    private final Map<Integer, int[]> drawn = new TreeMap<>();

    private boolean thinned;

    FitCharts(FitResult fitted) {
        this.fitted = fitted;
        study = fitted.study();
        observations = study.observations();
        columns = fitted.predictions();
        int endpoints = study.model().endpoints().size();
        for (int e = 0; e < endpoints; e++) {
            if (response(e).isHazard() || response(e) == Response.LOGLIK) continue;
            int[] own = observations.of(e);
            int[] kept = sample(own.length, MOST_POINTS / endpoints);
            thinned |= kept.length < own.length;
            drawn.put(e, Arrays.stream(kept).map(m -> own[m]).toArray());
        }
    }

    /** At random, since a stride could fall in step with the design. */
    private static int[] sample(int count, int most) {
        return Batches.choose(count, (double) most / count, new SplittableRandom(0));
    }

    private static Chart panel(String title, String xLabel, String yLabel) {
        return new Chart(title, xLabel, yLabel).size(285, 200);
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

    List<Chart> traces() {
        List<Trace.Entry> entries = fitted.trace().entries();
        if (entries.isEmpty()) return List.of();
        int[] shown = Matrices.indices(entries.size(), i -> i % (1 + entries.size() / TRACE_POINTS) == 0);
        Theta first = entries.get(0).theta();
        Reported reported = new Reported(study, first);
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
                .mapToObj(i -> panel(reported.items().get(i).name(), "iteration", "estimate")
                        .vertical(explored)
                        .line(Arrays.stream(shown).mapToDouble(k -> k + 1).toArray(), values[i], Chart.BLUE)
                        .points(new double[] {entries.size() + 1}, new double[] {end[i]}, Chart.ORANGE))
                .toList();
    }

    List<Chart> predictions() {
        List<Chart> charts = new ArrayList<>();
        drawn.forEach((e, chosen) -> {
            if (!response(e).isContinuous() && response(e) != Response.POISSON) return;
            for (String kind : List.of("PRED", "IPRED")) {
                double[] range = Quantiles.sorted(column(kind, chosen));
                double[] ends = range.length == 0 ? range : new double[] {range[0], range[range.length - 1]};
                boolean logarithmic = response(e) == Response.LOGNORMAL;
                Chart chart = new Chart(
                                name(e),
                                (kind.equals("PRED") ? "population" : "individual") + " prediction",
                                "observed")
                        .logarithmic(logarithmic, logarithmic);
                for (boolean censored : new boolean[] {false, true}) {
                    int[] part = Arrays.stream(chosen)
                            .filter(k -> (observations.censoring(k) != 0) == censored)
                            .toArray();
                    if (part.length > 0)
                        chart.points(column(kind, part), column("DV", part), censored ? Chart.ORANGE : Chart.BLUE);
                }
                charts.add(chart.line(ends, ends, "#555", 1));
            }
        });
        return charts;
    }

    List<Chart> residuals() {
        List<Chart> charts = new ArrayList<>();
        drawn.forEach((e, chosen) -> {
            for (String against : List.of("TIME", "PRED")) {
                for (String kind : response(e).isContinuous() ? List.of("IWRES", "CWRES", "NPDE") : List.of("NPDE")) {
                    String across = kind.equals("IWRES") && against.equals("PRED") ? "IPRED" : against;
                    charts.add(scatter(
                            new Chart(name(e), across.equals("TIME") ? "time" : across, kind).size(380, 240),
                            column(across, chosen),
                            column(kind, chosen)));
                }
            }
        });
        return charts;
    }

    /** With the mean of y in groups of about equal size along x. */
    private static Chart scatter(Chart chart, double[] xs, double[] ys) {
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

    List<Chart> individuals() {
        List<Chart> charts = new ArrayList<>();
        for (int e : drawn.keySet()) {
            for (Diagnostics.Curve curve : fitted.diagnostics().curves()) {
                int[] own = IntStream.range(
                                observations.first(curve.subject()), observations.first(curve.subject() + 1))
                        .filter(k -> observations.endpoint(k) == e)
                        .limit(MOST_POINTS / 10)
                        .toArray();
                if (!response(e).isContinuous() || own.length == 0 || charts.size() == MOST_PANELS) continue;
                double[] times = curve.times();
                Chart chart =
                        panel("ID " + study.subjects().get(curve.subject()).id(), "time", name(e));
                // Time may start again after a reset.
                for (int start = 0, end = 1; end <= times.length; end++) {
                    if (end < times.length && times[end] >= times[end - 1]) continue;
                    int[] part = IntStream.range(start, end)
                            .filter(i -> i % (1 + times.length / 600) == 0)
                            .toArray();
                    chart.dashed(Matrices.select(times, part), Matrices.select(curve.population()[e], part), Chart.GREY)
                            .line(
                                    Matrices.select(times, part),
                                    Matrices.select(curve.individual()[e], part),
                                    Chart.BLUE);
                    start = end;
                }
                charts.add(chart.points(column("TIME", own), column("DV", own), "#000000"));
            }
        }
        return charts;
    }

    List<Chart> covariates() {
        Map<String, double[]> terms = new LinkedHashMap<>();
        for (Term term : study.covariates().plottable()) terms.put(term.name(), term.values());
        for (Term term : fitted.inference().theta().design().terms()) terms.put(term.name(), term.values());
        if (fitted.selection() != null) {
            for (Finding finding : fitted.selection().findings())
                terms.put(
                        finding.coefficient().term().name(),
                        finding.coefficient().term().values());
        }
        int[] chosen = sample(study.subjects().size(), MOST_POINTS / 2);
        record Relation(String parameter, String term, double[] xs, double[] ys, double correlation) {}
        List<Relation> relations = new ArrayList<>();
        for (int j = 0; j < study.structure().firstOccasionLatent(); j++) {
            double[] effects = Matrices.select(
                    fitted.inference().individuals().effects()[study.structure().parameterOf(j)], chosen);
            for (Map.Entry<String, double[]> term : terms.entrySet()) {
                double[] values = Matrices.select(term.getValue(), chosen);
                double correlation =
                        (Matrices.dot(values, effects) / values.length - Matrices.mean(values) * Matrices.mean(effects))
                                / Matrices.spread(values)
                                / Matrices.spread(effects);
                if (Double.isFinite(correlation))
                    relations.add(
                            new Relation(study.structure().latentName(j), term.getKey(), values, effects, correlation));
            }
        }
        return relations.stream()
                .sorted(Comparator.comparingDouble(each -> -Math.abs(each.correlation())))
                .limit(RELATIONS)
                .map(each -> scatter(
                        panel(
                                "r = " + TextTable.decimals(each.correlation(), 2),
                                each.term(),
                                "eta(" + each.parameter() + ")"),
                        each.xs(),
                        each.ys()))
                .toList();
    }

    List<Chart> checks() {
        List<Chart> charts = new ArrayList<>();
        for (Check check : fitted.diagnostics().checks()) {
            Chart chart = new Chart(check.title(), "time", check.measure())
                    .logarithmic(false, response(check.endpoint()) == Response.LOGNORMAL);
            if (check.bands().size() > 1) chart.size(570, 360);
            double[] times = check.steps() ? stepped(check.times(), 1) : check.times();
            UnaryOperator<double[]> shaped = values -> check.steps() ? stepped(values, 0) : values;
            for (int b = 0; b < check.bands().size(); b++) {
                Check.Band band = check.bands().get(b);
                String colour = b == 1 ? Chart.ORANGE : Chart.BLUE;
                chart.band(times, shaped.apply(band.lower()), shaped.apply(band.upper()), colour)
                        .dashed(times, shaped.apply(band.median()), colour)
                        .line(times, shaped.apply(band.observed()), colour, 2)
                        .key(band.name(), colour);
                if (!check.steps()) chart.points(times, band.observed(), colour);
            }
            charts.add(chart);
        }
        return charts;
    }

    /** Each value twice; times run one ahead of heights. */
    private static double[] stepped(double[] values, int ahead) {
        return IntStream.range(0, 2 * values.length - 1)
                .mapToDouble(i -> values[(i + ahead) / 2])
                .toArray();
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
                    return panel(each.name(), "estimate", "share of replicates below")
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

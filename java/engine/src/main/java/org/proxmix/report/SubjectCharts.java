package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.proxmix.diagnose.Curve;
import org.proxmix.diagnose.Measurements;
import org.proxmix.diagnose.Misfit;
import org.proxmix.diagnose.Series;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.output.TextTable;
import org.proxmix.plot.Chart;
import org.proxmix.plot.Page;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** The report's sections on single subjects: their data beside their own prediction and the population's. */
final class SubjectCharts {
    /** Subjects in one fold of the page. */
    private static final int FOLD = 100;

    private static final int CURVE_POINTS = 600;

    private final FitResult fitted;
    private final Study study;
    private final double[] floors;
    private final Map<Integer, Curve> curves = new TreeMap<>();

    SubjectCharts(FitResult fitted, double[] floors) {
        this.fitted = fitted;
        study = fitted.study();
        this.floors = floors;
        for (Curve curve : fitted.diagnostics().curves()) curves.put(curve.subject(), curve);
    }

    void addTo(Page page) {
        if (curves.isEmpty()) return;
        int subjects = study.subjects().size();
        int[] worst = Arrays.copyOf(
                Misfit.order(study, fitted.predictions()),
                subjects > Curve.USUALLY_ALL ? Curve.WORST : Math.min(Curve.WORST / 2, subjects / 2));
        if (worst.length > 0) {
            page.section(
                    "Worst-fitted subjects",
                    "Their residuals are the least likely under the error model; rms is the root mean square of IWRES, which should be near 1 or below. Look for errors in their records. Dots are data, the line is the subject's own prediction, and the dashed line the population's.");
            page.charts(charts(worst, false));
            page.charts(charts(worst, true));
        }
        int[] others = curves.keySet().stream()
                .mapToInt(i -> i)
                .filter(i -> Arrays.stream(worst).noneMatch(each -> each == i))
                .toArray();
        int[] shown = Curve.spread(others);
        page.section(
                "Individual fits",
                (shown.length + worst.length == subjects
                                ? "All the other subjects."
                                : "Other subjects, spread evenly through the file.")
                        + (curves.size() < Math.min(subjects, Curve.MOST)
                                ? " To draw them all, add --all-subjects."
                                : ""));
        page.charts(charts(shown, false));
        page.folded("The same on a log scale", charts(shown, true));
        int[] rest = Arrays.stream(others)
                .filter(i -> Arrays.binarySearch(shown, i) < 0)
                .toArray();
        for (int start = 0; start < rest.length; start += FOLD) {
            int[] part = Arrays.copyOfRange(rest, start, Math.min(rest.length, start + FOLD));
            String which = rest.length <= FOLD
                    ? "The remaining " + Words.count(rest.length, "subject")
                    : "The others from ID " + id(part[0]) + " to ID " + id(part[part.length - 1]);
            page.folded(which, charts(part, false));
            page.folded(which + ", on a log scale", charts(part, true));
        }
    }

    private String id(int subject) {
        return study.subjects().get(subject).id();
    }

    private List<Chart> charts(int[] subjects, boolean logarithmic) {
        Observations observations = study.observations();
        Measurements measurements = fitted.diagnostics().measurements();
        List<Chart> charts = new ArrayList<>();
        for (int e = 0; e < floors.length; e++) {
            Series series = measurements.series().get(e);
            if (!series.response().isContinuous() || (logarithmic && Double.isNaN(floors[e]))) continue;
            for (int subject : subjects) {
                int number = e;
                int[] own = IntStream.range(observations.first(subject), observations.first(subject + 1))
                        .filter(k -> measurements.seriesOf(observations.row(k)) == number)
                        .toArray();
                if (own.length == 0) continue;
                double size = Math.sqrt(
                        Misfit.of(study, fitted.predictions(), subject).meanSquare());
                Chart chart = Panels.small(
                        "ID " + id(subject) + (Double.isNaN(size) ? "" : ", rms " + TextTable.decimals(size, 1)),
                        "time",
                        series.name());
                if (logarithmic) chart.logarithmicFrom(floors[e]);
                addCurves(chart, Objects.requireNonNull(curves.get(subject)), e);
                for (boolean censored : new boolean[] {false, true}) {
                    int[] part = Arrays.stream(own)
                            .filter(k -> measurements.isCensored(observations.row(k)) == censored)
                            .toArray();
                    if (part.length > 0)
                        chart.points(
                                Arrays.stream(part)
                                        .mapToDouble(observations::time)
                                        .toArray(),
                                Arrays.stream(part)
                                        .mapToDouble(k -> measurements.value(observations.row(k)))
                                        .toArray(),
                                censored ? Chart.ORANGE : "#000000");
                }
                charts.add(chart);
            }
        }
        return charts;
    }

    private static void addCurves(Chart chart, Curve curve, int series) {
        double[] times = curve.times();
        // Time may start again after a reset.
        for (int start = 0, end = 1; end <= times.length; end++) {
            if (end < times.length && times[end] >= times[end - 1]) continue;
            int[] part = IntStream.range(start, end)
                    .filter(i -> i % (1 + times.length / CURVE_POINTS) == 0)
                    .toArray();
            chart.dashed(Matrices.select(times, part), Matrices.select(curve.population()[series], part), Chart.GREY)
                    .line(Matrices.select(times, part), Matrices.select(curve.individual()[series], part), Chart.BLUE);
            start = end;
        }
    }
}

package org.proxmix.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.parameter.Design;
import org.proxmix.plot.Chart;
import org.proxmix.select.Selection;

/** The plots of a selection's path. */
final class SelectionCharts {
    private SelectionCharts() {}

    static List<Chart> of(Selection selection) {
        List<Selection.PathPoint> path = selection.path();
        double[] lambdas =
                path.stream().mapToDouble(Selection.PathPoint::lambda).toArray();
        double[] ebics = path.stream().mapToDouble(Selection.PathPoint::ebic).toArray();
        String criterion = Double.isNaN(selection.criterion().level()) ? "EBIC" : "Criterion";
        return List.of(
                paths(selection, lambdas),
                new Chart(criterion + " of each refit; the level is the chosen model's", "lambda", criterion)
                        .size(570, 320)
                        .logarithmic(true, false)
                        .horizontal(selection.chosen().deviance() + selection.penalty())
                        .line(lambdas, ebics, Chart.BLUE)
                        .points(lambdas, ebics, Chart.BLUE));
    }

    private static Chart paths(Selection selection, double[] lambdas) {
        Map<String, Design.Coefficient> terms = new LinkedHashMap<>();
        for (Selection.PathPoint point : selection.path())
            point.penalized().design().candidates().forEach(term -> terms.putIfAbsent(term.name(), term));
        Chart chart = new Chart("Coefficient paths", "lambda", "standardized coefficient")
                .size(570, 320)
                .logarithmic(true, false)
                .horizontal(0);
        int chosen = 0;
        for (Design.Coefficient term : terms.values()) {
            boolean selected = selection.chosen().theta().design().find(term.name()) >= 0;
            String colour = selected ? Chart.colour(chosen++) : Chart.GREY;
            chart.line(
                    lambdas,
                    selection.path().stream()
                            .mapToDouble(point -> point.penalized().coefficientNamed(term.name())
                                    * selection.candidates().spread(term.candidate()))
                            .toArray(),
                    colour,
                    selected ? 2 : 1);
            chart.key(selected ? term.name() : "not selected", colour);
        }
        return chart;
    }
}

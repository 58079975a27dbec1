package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.candidate.Candidate;
import org.proxmix.data.genotype.Variant;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.model.Transform;
import org.proxmix.parameter.Design;
import org.proxmix.plot.Chart;
import org.proxmix.select.Selection;

/** The plots of a selection. */
final class SelectionCharts {
    private static final int MANY_TERMS = 100;

    /** Of the many small scores, about this many are drawn for a parameter. */
    private static final int MOST_POINTS = 4000;

    private SelectionCharts() {}

    static List<Chart> of(Selection selection) {
        List<Selection.PathPoint> path = selection.path();
        double[] lambdas =
                path.stream().mapToDouble(Selection.PathPoint::lambda).toArray();
        double[] ebics = path.stream().mapToDouble(Selection.PathPoint::ebic).toArray();
        List<Chart> charts = new ArrayList<>(List.of(
                paths(selection, lambdas),
                new Chart("EBIC of each refit; the level is the chosen model's", "lambda", "EBIC")
                        .size(570, 320)
                        .logarithmic(true, false)
                        .horizontal(selection.chosen().deviance() + selection.penalty())
                        .line(lambdas, ebics, Chart.BLUE)
                        .points(lambdas, ebics, Chart.BLUE)));
        if (selection.candidates().terms().size() >= MANY_TERMS) {
            for (int parameter :
                    Arrays.stream(selection.candidates().parameters()).limit(12).toArray())
                charts.add(manhattan(selection, parameter));
        }
        return charts;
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

    /** Chromosomes alternate in colour. */
    private static Chart manhattan(Selection selection, int parameter) {
        List<Candidate> terms = selection.candidates().terms();
        double[] statistics = selection.statistics()[parameter];
        double[] sizes =
                Quantiles.sorted(Arrays.stream(statistics).map(Math::abs).toArray());
        double bar = sizes.length <= MOST_POINTS ? 0 : sizes[sizes.length - MOST_POINTS / 2];
        BitSet odd = new BitSet();
        for (int j = 1; j < terms.size(); j++)
            odd.set(j, odd.get(j - 1) == chromosome(terms.get(j)).equals(chromosome(terms.get(j - 1))));
        Chart chart = new Chart(
                        "Each candidate alone on "
                                + selection
                                        .chosen()
                                        .theta()
                                        .structure()
                                        .parameters()
                                        .get(parameter)
                                        .name(),
                        "candidate, in file order",
                        "-log10 p of the score test")
                .size(1140, 220);
        for (boolean second : new boolean[] {false, true}) {
            int[] shown = Matrices.indices(
                    terms.size(),
                    j -> odd.get(j) == second
                            && (Math.abs(statistics[j]) >= bar || j % (1 + 2 * terms.size() / MOST_POINTS) == 0));
            if (shown.length > 0)
                chart.points(
                        Arrays.stream(shown).mapToDouble(j -> j + 1).toArray(),
                        Arrays.stream(shown)
                                .mapToDouble(j -> height(statistics[j]))
                                .toArray(),
                        second ? Chart.GREY : Chart.BLUE);
        }
        for (Design.Coefficient term : selection.chosen().theta().design().candidates()) {
            if (term.parameter() != parameter) continue;
            double height = height(statistics[term.candidate()]);
            chart.points(new double[] {term.candidate() + 1}, new double[] {height}, Chart.ORANGE)
                    .label(term.candidate() + 1, height, term.term().name());
        }
        return chart;
    }

    private static String chromosome(Candidate term) {
        Variant variant = term.variant();
        return variant == null ? "" : variant.chromosome();
    }

    /** Far out, where the tail underflows, it is the density over z. */
    private static double height(double z) {
        double size = Math.abs(z);
        return size < 30
                ? -Math.log10(2 * Transform.PROBIT.toNatural(-size))
                : (size * size / 2 + Math.log(size * Math.sqrt(Math.PI / 2))) / Math.log(10);
    }
}

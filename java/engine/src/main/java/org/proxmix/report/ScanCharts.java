package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.proxmix.candidate.Offer;
import org.proxmix.data.genotype.Variant;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Design;
import org.proxmix.plot.Chart;
import org.proxmix.select.Selection;

/** The Manhattan and quantile plots of a scan. */
final class ScanCharts {
    private static final int MANY_TERMS = 100;
    private static final int MOST_SERIES = 12;

    /** Of the many large p-values about this many are drawn, and as many of the smallest. */
    private static final int POINTS = 2000;

    /** That fit along a Manhattan plot. */
    private static final int LETTERS_ACROSS = 110;

    private ScanCharts() {}

    static List<Chart> of(Selection selection, List<ScanSeries> all) {
        List<Chart> charts = new ArrayList<>();
        int rows = selection.scan().offer().size();
        for (ScanSeries series : all.subList(0, rows < MANY_TERMS ? 0 : Math.min(MOST_SERIES, all.size()))) {
            double[] heights = IntStream.range(0, rows)
                    .mapToDouble(row -> -series.logP().applyAsDouble(row) / Math.log(10))
                    .toArray();
            double[] sorted = Quantiles.sorted(heights);
            if (sorted.length == 0) continue;
            charts.add(manhattan(selection, series, heights, sorted[Math.max(0, sorted.length - POINTS)]));
            charts.add(quantiles(series.label(), sorted, series.inflation().getAsDouble()));
        }
        return charts;
    }

    /** Chromosomes alternate in colour. All the points from the bar up are drawn. */
    private static Chart manhattan(Selection selection, ScanSeries series, double[] heights, double bar) {
        Offer offer = selection.scan().offer();
        int[] shown = Matrices.indices(
                heights.length, row -> heights[row] >= bar || row % (1 + heights.length / POINTS) == 0);
        BitSet odd = new BitSet();
        for (int k = 1; k < shown.length; k++)
            odd.set(k, odd.get(k - 1) == chromosome(offer, shown[k]).equals(chromosome(offer, shown[k - 1])));
        Map<Double, String> chromosomes = chromosomes(offer, shown);
        Chart chart = new Chart(
                        "Each candidate alone on " + series.label() + "; the line is about the threshold",
                        chromosomes.isEmpty() ? "candidate, in file order" : "chromosome",
                        "-log10 p of the score test")
                .size(860, 240)
                .horizontal(-series.bar() / Math.log(10));
        chromosomes.forEach(chart::tick);
        for (boolean second : new boolean[] {false, true}) {
            int[] own = IntStream.range(0, shown.length)
                    .filter(k -> odd.get(k) == second)
                    .map(k -> shown[k])
                    .toArray();
            if (own.length > 0)
                chart.points(
                        Arrays.stream(own).mapToDouble(row -> row + 1).toArray(),
                        Matrices.select(heights, own),
                        second ? Chart.GREY : Chart.BLUE);
        }
        Set<Integer> marked = new HashSet<>();
        for (Design.Coefficient term : selection.chosen().theta().design().candidates()) {
            int row = selection.candidates().row(term.candidate());
            if (series.isOn(selection.candidates().target(term)) && Double.isFinite(heights[row]) && marked.add(row))
                chart.points(new double[] {row + 1}, new double[] {heights[row]}, Chart.ORANGE)
                        .label(row + 1, heights[row], term.term().name());
        }
        return chart;
    }

    /** The middle of each chromosome that is wide enough for its name. */
    private static Map<Double, String> chromosomes(Offer offer, int[] shown) {
        Map<Double, String> middles = new TreeMap<>();
        for (int start = 0, end = 1; end <= shown.length; end++) {
            String name = chromosome(offer, shown[start]);
            if (end < shown.length && name.equals(chromosome(offer, shown[end]))) continue;
            if (!name.isEmpty()
                    && (long) (shown[end - 1] - shown[start]) * LETTERS_ACROSS > (long) offer.size() * name.length())
                middles.put((shown[start] + shown[end - 1]) / 2.0 + 1, name);
            start = end;
        }
        return middles;
    }

    private static String chromosome(Offer offer, int row) {
        Variant variant = offer.definition(row).variant();
        return variant == null ? "" : variant.chromosome();
    }

    private static Chart quantiles(String parameter, double[] sorted, double inflation) {
        int count = sorted.length;
        int[] shown = Matrices.indices(count, k -> k >= count - POINTS || k % (1 + count / POINTS) == 0);
        double[] expected = Arrays.stream(shown)
                .mapToDouble(k -> -Math.log10((count - k) / (count + 1.0)))
                .toArray();
        double[] diagonal = {0, expected[expected.length - 1]};
        return new Chart(
                        "QQ plot of " + parameter
                                + (Double.isNaN(inflation) ? "" : "; inflation " + TextTable.decimals(inflation, 2)),
                        "expected -log10 p",
                        "observed")
                .size(280, 240)
                .line(diagonal, diagonal, Chart.GREY)
                .points(expected, Matrices.select(sorted, shown), Chart.BLUE);
    }
}

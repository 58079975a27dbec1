package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.proxmix.math.Matrices;
import org.proxmix.output.TextTable;
import org.proxmix.plot.Chart;

/** Reruns the papers' experiments: prints each claim beside its measurement, and draws the figures of docs/papers.md. */
final class Papers {
    private Papers() {}

    /** The names choose among the papers; none means all. */
    static void run(List<String> names) {
        System.out.println("| claim | measured |\n| --- | --- |");
        if (names.isEmpty() || names.contains("fort")) FortExperiments.run();
        if (names.isEmpty() || names.contains("kuhn")) KuhnExperiments.run();
        if (names.isEmpty() || names.contains("karimi")) KarimiExperiments.run();
        if (names.isEmpty() || names.contains("atchade")) AtchadeExperiments.run();
        if (names.isEmpty() || names.contains("note")) NoteExperiments.run();
    }

    static void claim(String claim, String measured) {
        System.out.println("| " + claim + " | " + measured + " |");
    }

    static void figure(String name, List<Chart> charts) {
        Designs.write(Path.of("docs", "figures", name + ".svg"), Chart.grid(name, Math.min(3, charts.size()), charts));
    }

    /** Draws values against their number, from 1, times a factor. */
    static void series(Chart chart, String name, int colour, double factor, double[] values) {
        int[] shown = Matrices.indices(values.length, i -> i < 100 || i % (values.length / 100) == 0);
        chart.line(
                        Arrays.stream(shown).mapToDouble(i -> factor * (i + 1)).toArray(),
                        Matrices.select(values, shown),
                        Chart.colour(colour))
                .key(name, Chart.colour(colour));
    }

    /** The number of the first value that is under a threshold, from 1. */
    static String firstUnder(double[] values, double threshold) {
        int[] under = Matrices.indices(values.length, k -> values[k] < threshold);
        return under.length == 0 ? "over " + values.length : String.valueOf(under[0] + 1);
    }

    static String round(double value) {
        return TextTable.significant(value, 2);
    }

    static String rounded(double[] values) {
        return Arrays.stream(values).mapToObj(Papers::round).collect(Collectors.joining(", "));
    }
}

package org.proxmix.family.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.proxmix.api.Output;
import org.proxmix.family.Family;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.plot.Chart;

/** Assembles the result of {@code network}. */
final class NetworkReport {
    private record Edge(int first, int second, double weight) {}

    private final Family family;
    private final Samples samples;
    private final Potts model;
    private final SortedMap<Double, List<Edge>> path = new TreeMap<>(Comparator.reverseOrder());

    NetworkReport(Family family, Samples samples, Potts model) {
        this.family = family;
        this.samples = samples;
        this.model = model;
    }

    void addToPath(double lambda, double[] theta) {
        path.put(lambda, edges(theta));
    }

    /** The strongest first. */
    private List<Edge> edges(double[] theta) {
        return Link.all(model.nodes())
                .filter(link -> theta[link.pair()] != 0)
                .map(link -> new Edge(link.earlier(), link.later(), theta[link.pair()]))
                .sorted(Comparator.comparingDouble(edge -> -Math.abs(edge.weight())))
                .toList();
    }

    private List<Object> cells(Edge edge) {
        return List.of(samples.nodes().get(edge.first()), samples.nodes().get(edge.second()), edge.weight());
    }

    /** The threshold is EBIC's, and NaN for the lasso. */
    Output of(double[] theta, double lambda, double threshold, double gap, boolean converged) {
        List<Edge> edges = edges(theta);
        TextTable table = new TextTable();
        table.add("strongest edges", "weight");
        for (Edge edge : edges.subList(0, Math.min(10, edges.size())))
            table.add(cells(edge).get(0) + " - " + cells(edge).get(1), TextTable.significant(edge.weight(), 3));
        Map<String, Object> fields = new LinkedHashMap<>();
        for (int j = 0; j < model.nodes(); j++)
            fields.put(
                    samples.nodes().get(j),
                    Arrays.stream(theta, model.field(j, 0), model.field(j + 1, 0))
                            .boxed()
                            .toList());
        List<List<Object>> rows = edges.stream().map(this::cells).toList();
        Bundle bundle = family.result(
                converged,
                Words.count(edges.size(), "edge") + " among " + Words.count(model.nodes(), "node") + " with "
                        + Words.count(model.states(), "state") + ", from "
                        + Words.count(samples.rows().length, "sample")
                        + (Double.isNaN(threshold)
                                ? ", at lambda " + TextTable.significant(lambda, 3)
                                : ", chosen by EBIC")
                        + "\n" + (edges.isEmpty() ? "" : "\n" + table),
                Json.object(
                        "nodes",
                        model.nodes(),
                        "samples",
                        samples.rows().length,
                        "states",
                        samples.states(),
                        "lambda",
                        lambda,
                        "threshold",
                        threshold,
                        "optimalityGap",
                        gap,
                        "edges",
                        rows,
                        "fields",
                        fields));
        bundle.add("edges.csv", Sheet.of(List.of("from", "to", "weight"), rows));
        bundle.add("network.svg", OutputFolder.text(picture(edges).svg()));
        if (path.size() > 1) {
            List<List<Object>> points = new ArrayList<>();
            path.forEach((each, found) -> found.forEach(edge -> points.add(
                    Stream.concat(Stream.of(each), cells(edge).stream()).toList())));
            bundle.add("path.csv", Sheet.of(List.of("lambda", "from", "to", "weight"), points));
        }
        return bundle;
    }

    /** The nodes that have edges on a circle, those of a connected group together. */
    private Chart picture(List<Edge> edges) {
        List<Edge> shown = edges.subList(0, Math.min(2000, edges.size()));
        Set<Integer> order = new LinkedHashSet<>();
        for (Edge edge : shown) visit(edge.first(), shown, order);
        double[] across = new double[model.nodes()];
        double[] up = new double[model.nodes()];
        Chart chart = new Chart(Words.count(edges.size(), "edge") + "; thicker is stronger", "", "")
                .size(760, 760)
                .key("attracts", Chart.BLUE)
                .key("repels", Chart.ORANGE);
        int place = 0;
        for (int node : order) {
            double angle = 2 * Math.PI * place++ / order.size();
            across[node] = Math.sin(angle);
            up[node] = Math.cos(angle);
            if (order.size() <= 120)
                chart.label(
                        1.08 * across[node],
                        1.06 * up[node] - 0.03,
                        samples.nodes().get(node));
        }
        for (Edge edge : shown) {
            double[] xs = new double[13];
            double[] ys = new double[xs.length];
            for (int i = 0; i < xs.length; i++) {
                double t = i / (xs.length - 1.0);
                double inward = 1 - 0.8 * t * (1 - t);
                xs[i] = inward * ((1 - t) * across[edge.first()] + t * across[edge.second()]);
                ys[i] = inward * ((1 - t) * up[edge.first()] + t * up[edge.second()]);
            }
            chart.line(
                    xs,
                    ys,
                    edge.weight() > 0 ? Chart.BLUE : Chart.ORANGE,
                    0.3 + 3 * Math.abs(edge.weight() / shown.get(0).weight()));
        }
        int[] nodes = order.stream().mapToInt(node -> node).toArray();
        return chart.points(Matrices.select(across, nodes), Matrices.select(up, nodes), "#000000");
    }

    private static void visit(int node, List<Edge> edges, Set<Integer> visited) {
        if (!visited.add(node)) return;
        for (Edge edge : edges) {
            if (edge.first() == node || edge.second() == node)
                visit(edge.first() + edge.second() - node, edges, visited);
        }
    }
}

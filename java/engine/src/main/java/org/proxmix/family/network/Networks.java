package org.proxmix.family.network;

import java.nio.file.Path;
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
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Workers;
import org.proxmix.family.Family;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Matrices;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.plot.Chart;

/** The {@code network} command. */
public final class Networks {
    private record Edge(int first, int second, double weight) {}

    /** The Monte Carlo error at which the loop stops, with and without polishing to come. */
    private static final double ROUGH = 1;

    private static final double FINE = 0.03;
    private static final int PATH_POINTS = 12;

    /** The final fit is polished until its gap is this small; the gap's own noise is about half as much. */
    private static final double AIMED_GAP = 0.7;

    private static final int MOST_POLISHES = 5;

    /** The optimality gap, in standard errors, beyond which a fit has not converged. */
    private static final double LARGEST_GAP = 1;

    private final Family family;
    private final Samples samples;
    private final Potts model;
    private final SortedMap<Double, List<Edge>> path = new TreeMap<>(Comparator.reverseOrder());

    private Networks(Family family, Samples samples, Options options) {
        this.family = family;
        this.samples = samples;
        double[] values = options.linearFields()
                ? samples.states().stream().mapToDouble(Numbers::parse).toArray()
                : new double[0];
        if (!Matrices.allFinite(values))
            throw new InputException(
                    "--linear-fields",
                    "the states are not all numbers: " + Words.list(samples.states()),
                    "Remove the option, or number the states in their order");
        model = new Potts(samples.nodes().size(), samples.states().size(), values);
    }

    public static Output fit(Path file, Options options) {
        Family family = new Family("network", file, options);
        if (options.batch().orElse(1) < 1)
            throw new InputException(
                    "--batch",
                    "a network's chains all move in each iteration",
                    "Use --chains to make an iteration cheaper");
        Schedule schedule = family.schedule(
                List.of(Algorithm.SAPG, Algorithm.MCPG, Algorithm.FISTA), 1, options.polish() ? ROUGH : FINE);
        family.sampler(List.of(Sampler.WOLFF, Sampler.GIBBS));
        Networks fit = new Networks(family, Samples.read(file, family), options);
        family.finished("read");
        return fit.run(schedule, options);
    }

    private Output run(Schedule schedule, Options options) {
        double target = options.lambda().orElse(0.8 * Math.sqrt(Math.log(model.nodes()) / samples.rows().length));
        double largest = options.path() ? PottsModel.largestLambda(model, samples.rows()) : 0;
        double[] theta = {};
        double gap = 0;
        try (Workers workers = new Workers(options.threads())) {
            for (int left = largest > target ? PATH_POINTS - 1 : 0; left >= 0; left--) {
                double lambda = left == 0
                        ? target
                        : largest * Math.pow(Math.max(0.01, target / largest), 1 - (double) left / PATH_POINTS);
                PottsModel latent = new PottsModel(model, samples.rows(), lambda, options, workers);
                String stage = "Fitting at lambda " + TextTable.significant(lambda, 3);
                theta = Loop.run(
                                latent,
                                schedule,
                                theta.length == 0 ? latent.start() : theta,
                                (step, values, statistics) -> options.progress().update(stage, step.iteration(), 0))
                        .estimate();
                for (int round = 0; round < MOST_POLISHES; round++) {
                    if (options.polish()) theta = latent.polish(theta);
                    if (left == 0) gap = latent.gap(theta);
                    if (!options.polish() || gap <= AIMED_GAP) break;
                }
                path.put(lambda, edges(theta));
            }
        }
        family.finished("estimate");
        if (edges(theta).stream().anyMatch(edge -> Math.abs(edge.weight()) >= options.bound()))
            family.notes().warn("Some edges are at the --bound.");
        return report(theta, target, gap);
    }

    /** The strongest first. */
    private List<Edge> edges(double[] theta) {
        List<Edge> edges = new ArrayList<>();
        for (int j = 1; j < model.nodes(); j++) {
            for (int k = 0; k < j; k++) {
                if (theta[Potts.pair(j, k)] != 0) edges.add(new Edge(k, j, theta[Potts.pair(j, k)]));
            }
        }
        edges.sort(Comparator.comparingDouble(edge -> -Math.abs(edge.weight())));
        return edges;
    }

    private List<Object> cells(Edge edge) {
        return List.of(samples.nodes().get(edge.first()), samples.nodes().get(edge.second()), edge.weight());
    }

    private Output report(double[] theta, double lambda, double gap) {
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
                gap <= LARGEST_GAP,
                Words.count(edges.size(), "edge") + " among " + Words.count(model.nodes(), "node") + " with "
                        + Words.count(model.states(), "state") + ", from "
                        + Words.count(samples.rows().length, "sample") + ", at lambda "
                        + TextTable.significant(lambda, 3) + "\n" + (edges.isEmpty() ? "" : "\n" + table),
                Json.object(
                        "nodes",
                        model.nodes(),
                        "samples",
                        samples.rows().length,
                        "states",
                        samples.states(),
                        "lambda",
                        lambda,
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

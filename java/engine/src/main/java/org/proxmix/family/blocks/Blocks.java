package org.proxmix.family.blocks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Sampler;
import org.proxmix.family.Family;
import org.proxmix.input.Words;
import org.proxmix.loop.Schedule;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.plot.GreyImage;
import org.proxmix.run.Task;

/** The {@code blocks} command. */
public final class Blocks {
    private static final double USUAL_BATCH = 0.2;
    private static final double TOLERANCE = 0.1;
    private static final int PICTURE = 600;

    private Blocks() {}

    public static Output fit(Path edges, Options options) {
        Family family = new Family(Task.BLOCKS, edges, options);
        Schedule schedule = family.schedule(List.of(Algorithm.SAEM, Algorithm.MCEM), USUAL_BATCH, TOLERANCE);
        family.sampler(List.of(Sampler.GIBBS));
        Network network = EdgeList.read(family.table(edges), options.directed(), family.notes());
        if (options.blocks() > Math.min(network.size(), BlockSearch.MOST_BLOCKS))
            throw new InputException(
                    "--blocks",
                    options.blocks() + " blocks are too many for " + Words.count(network.size(), "node"),
                    "Use at most one for each node, and at most " + BlockSearch.MOST_BLOCKS);
        family.finished("read");
        BlockSearch search = new BlockSearch(network, options, schedule);
        BlockSearch.Found found = search.run();
        family.finished("estimate");
        return report(family, found, search.icl);
    }

    private static Output report(Family family, BlockSearch.Found found, SortedMap<Integer, Double> icl) {
        Partition partition = found.partition();
        Network network = partition.network;
        int blocks = partition.blocks;
        List<Double> theta = Arrays.stream(found.theta()).boxed().toList();
        if (Arrays.stream(partition.sizes).anyMatch(size -> size == 0))
            family.notes().warn("Some blocks are empty: the graph supports fewer.");
        Map<String, Integer> membership = new LinkedHashMap<>();
        for (int node = 0; node < network.size(); node++)
            membership.put(network.names.get(node), partition.blockOf[node] + 1);
        Bundle bundle = family.result(
                found.settled(),
                summary(found),
                Json.object(
                        "nodes",
                        network.size(),
                        "edges",
                        network.edgeCount(),
                        "directed",
                        network.directed,
                        "blocks",
                        blocks,
                        "proportions",
                        theta.subList(0, blocks),
                        "connectivity",
                        IntStream.range(1, blocks + 1)
                                .mapToObj(q -> theta.subList(q * blocks, (q + 1) * blocks))
                                .toList(),
                        "icl",
                        icl,
                        "membership",
                        membership));
        bundle.add(
                "membership.csv",
                new Sheet(
                        List.of("node", "block", "probability"),
                        network.size(),
                        node -> List.of(
                                network.names.get(node), partition.blockOf[node] + 1, found.certainty()[node])));
        bundle.add("blocks.png", picture(partition)::writePng);
        return bundle;
    }

    private static String summary(BlockSearch.Found found) {
        Partition partition = found.partition();
        int blocks = partition.blocks;
        TextTable table = new TextTable();
        table.add("block", "nodes", "chance of an edge within", "to others");
        for (int q = 0; q < blocks; q++) {
            double others = 0;
            for (int l = 0; l < blocks; l++)
                others +=
                        l == q ? 0 : found.theta()[blocks + q * blocks + l] * found.theta()[l] / (1 - found.theta()[q]);
            table.add(
                    "" + (q + 1),
                    "" + partition.sizes[q],
                    TextTable.significant(found.theta()[blocks + q * blocks + q], 3),
                    TextTable.significant(others, 3));
        }
        return Words.count(partition.network.size(), "node") + " and "
                + Words.count(
                        partition.network.edgeCount(), partition.network.directed ? "directed edge" : "undirected edge")
                + " in " + Words.count(blocks, "block") + "; ICL " + TextTable.decimals(partition.icl(), 1) + "\n\n"
                + table;
    }

    /** The adjacency matrix with the nodes sorted by block; darker is denser. */
    private static GreyImage picture(Partition partition) {
        int nodes = partition.blockOf.length;
        int cells = Math.min(nodes, PICTURE / 2);
        int[] next = new int[partition.blocks];
        for (int q = 1; q < next.length; q++) next[q] = next[q - 1] + partition.sizes[q - 1];
        int[] cellOf = Arrays.stream(partition.blockOf)
                .map(q -> (int) ((long) next[q]++ * cells / nodes))
                .toArray();
        int[] members = new int[cells];
        for (int cell : cellOf) members[cell]++;
        double[][] density = new double[cells][cells];
        for (int node = 0; node < nodes; node++) {
            for (int other : partition.network.outward[node])
                density[cellOf[node]][cellOf[other]] += 1.0 / members[cellOf[node]] / members[cellOf[other]];
        }
        double most =
                Arrays.stream(density).flatMapToDouble(Arrays::stream).max().orElse(1);
        for (double[] row : density) Arrays.setAll(row, cell -> 1 - Math.sqrt(row[cell] / most));
        return new GreyImage(density).magnified(PICTURE / cells);
    }
}

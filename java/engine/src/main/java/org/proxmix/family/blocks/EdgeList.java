package org.proxmix.family.blocks;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.LongStream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** Reads a graph from a table with one edge on each row. */
final class EdgeList {
    private EdgeList() {}

    static Network read(Table table, Optional<Boolean> directed, Notes notes) {
        if (named(table).size() < 2)
            throw new InputException(
                    table.source(), "there is only one column", "Give each edge a row with its two nodes");
        Column from = column(table, 0, "from", "source");
        Column to = column(table, 1, "to", "target");
        if (named(table).size() > 2)
            notes.warn("Only the columns " + Words.quote(from.name()) + " and " + Words.quote(to.name())
                    + " were read: every row is an edge, whatever its weight.");
        Map<String, Integer> numbers = new LinkedHashMap<>();
        ToIntFunction<String> number = name -> numbers.computeIfAbsent(name, unused -> numbers.size());
        LongStream.Builder pairs = LongStream.builder();
        for (int row = 0; row < table.rowCount(); row++) {
            if (from.isMissing(row) || to.isMissing(row))
                throw new InputException(table.place(row), "a node is missing", "Give each edge both of its nodes");
            pairs.add(Network.pair(number.applyAsInt(from.identifier(row)), number.applyAsInt(to.identifier(row))));
        }
        // A first row that names nodes is an edge, not a header.
        if (numbers.containsKey(from.name())
                || numbers.containsKey(to.name())
                || !Double.isNaN(Numbers.parse(from.name()) + Numbers.parse(to.name())))
            pairs.add(Network.pair(number.applyAsInt(from.name()), number.applyAsInt(to.name())));
        long[] listed = pairs.build().toArray();
        long[] edges = Network.simple(listed);
        if (edges.length == 0)
            throw new InputException(
                    table.source(), "no edge joins two different nodes", "Check that the first two columns name nodes");
        if (edges.length < listed.length)
            notes.warn("Left out " + Words.count(listed.length - edges.length, "row")
                    + " with a repeated edge or a loop.");
        return new Network(
                List.copyOf(numbers.keySet()),
                edges,
                directed.orElseGet(() -> looksDirected(edges, numbers.size(), notes)));
    }

    private static Column column(Table table, int place, String... names) {
        return Arrays.stream(names)
                .map(table::find)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(named(table).get(place));
    }

    private static List<Column> named(Table table) {
        return table.columns().stream()
                .filter(column -> !column.name().isEmpty())
                .toList();
    }

    /** An undirected graph is listed with each edge both ways, or never both ways although chance would give ten such. */
    private static boolean looksDirected(long[] edges, int nodes, Notes notes) {
        long mutual = Arrays.stream(edges)
                .filter(edge -> Arrays.binarySearch(edges, Long.rotateLeft(edge, 32)) >= 0)
                .count();
        if (mutual < edges.length && (mutual > 0 || Math.pow((double) edges.length / nodes, 2) < 20)) {
            if (mutual == 0)
                notes.warn("No edge is listed in both directions. If the graph has no direction, pass --undirected.");
            return true;
        }
        notes.warn("The graph was read as undirected, because " + (mutual == 0 ? "no" : "every")
                + " edge is listed in both directions. Pass --directed or --undirected to decide.");
        return false;
    }
}

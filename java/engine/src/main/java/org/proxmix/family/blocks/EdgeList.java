package org.proxmix.family.blocks;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.data.table.TableBuilder;
import org.proxmix.family.Family;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Spellings;
import org.proxmix.input.Words;

/** Reads a graph from a table with one edge on each row. */
final class EdgeList {
    /** The mutual edges that chance must give before their absence shows that the graph has no direction. */
    private static final double TELLING = 20;

    /** Up to this share of the edges may be slips of the listing: reversed repeats, or missing reverses. */
    private static final double SLIPS = 0.1;

    private final Table table;
    private final Notes notes;
    private final Column from;
    private final Column to;
    private final Map<String, Integer> numbers = new LinkedHashMap<>();
    private final LongStream.Builder pairs = LongStream.builder();

    private EdgeList(Table table, Notes notes) {
        this.table = table;
        this.notes = notes;
        List<Column> named = table.columns().stream()
                .filter(column -> !column.name().isEmpty())
                .toList();
        if (named.size() < 2)
            throw new InputException(
                    table.source(), "there is only one column", "Give each edge a row with its two nodes");
        if (isMatrix(named))
            throw new InputException(
                    table.source(), "it looks like a matrix of the nodes", "Give each edge a row with its two nodes");
        int first = named.size() > 2 && numbersEdges(named.get(0)) ? 1 : 0;
        from = column(named.get(first), "from", "source");
        to = column(named.get(first + 1), "to", "target");
        if (from.equals(to))
            throw new InputException(
                    table.source(),
                    "only one end of the edges has a column that is named so",
                    "Name the two columns from and to");
        if (named.size() > 2)
            notes.warn("Only the columns " + Words.quote(from.name()) + " and " + Words.quote(to.name())
                    + " were read: every row is an edge, whatever its weight.");
    }

    static Network read(Table table, Optional<Boolean> directed, Notes notes) {
        return new EdgeList(table, notes).read(directed);
    }

    private Column column(Column usual, String... names) {
        return Arrays.stream(names)
                .map(table::find)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(usual);
    }

    private boolean isMatrix(List<Column> named) {
        return named.size() > 5
                && Math.abs(named.size() - table.rowCount()) <= 1
                && named.stream()
                        .skip(1)
                        .allMatch(column -> IntStream.range(0, table.rowCount()).noneMatch(column::isWords));
    }

    private boolean numbersEdges(Column column) {
        return Role.letters(column.name()).matches("ID|EDGE(ID)?|INDEX|ROW|NO?|X")
                && IntStream.range(0, table.rowCount())
                        .allMatch(row -> column.numberOrNaN(row) == column.numberOrNaN(0) + row);
    }

    private void add(String source, String target) {
        pairs.add(Network.pair(
                numbers.computeIfAbsent(source, unused -> numbers.size()),
                numbers.computeIfAbsent(target, unused -> numbers.size())));
    }

    private Network read(Optional<Boolean> directed) {
        for (int row = 0; row < table.rowCount(); row++) {
            if (from.isMissing(row) || to.isMissing(row))
                throw new InputException(table.place(row), "a node is missing", "Give each edge both of its nodes");
            add(from.identifier(row), to.identifier(row));
        }
        addTagged();
        // A first row that names nodes is an edge, not a header. A header loses any # that it starts with.
        String first = !numbers.containsKey(from.name()) && numbers.containsKey("#" + from.name())
                ? "#" + from.name()
                : from.name();
        if (numbers.containsKey(first)
                || numbers.containsKey(to.name())
                || !Double.isNaN(Numbers.parse(first) + Numbers.parse(to.name())))
            add(Cells.identifier(first), Cells.identifier(to.name()));
        long[] listed = pairs.build().toArray();
        long[] edges = Network.simple(listed);
        if (edges.length == 0)
            throw new InputException(
                    table.source(), "no edge joins two different nodes", "Check that the first two columns name nodes");
        if (edges.length < listed.length)
            notes.warn("Left out " + Words.count(listed.length - edges.length, "row")
                    + " with a repeated edge or a loop.");
        Spellings.warnOfTwins("The graph has the nodes", numbers.keySet(), notes);
        return new Network(List.copyOf(numbers.keySet()), edges, directed.orElseGet(() -> looksDirected(edges)));
    }

    /** Where other rows have nodes such as #tag, rows that start so are edges and no comments. */
    private void addTagged() {
        List<TableBuilder.Row> tagged = Family.tagged(table);
        int source = table.columns().indexOf(from);
        int target = table.columns().indexOf(to);
        if (source > 0 || numbers.keySet().stream().noneMatch(node -> node.startsWith("#"))) {
            // A comment on an edge that is switched off names nodes; a commented header names none.
            Family.warnOfTagged(
                    table,
                    tagged.stream()
                            .filter(row -> numbers.containsKey(row.cells().get(target))
                                    && !numbers.containsKey(row.uncommented(source)))
                            .toList(),
                    notes);
            return;
        }
        if (table.hasMoreComments)
            throw new InputException(
                    table.source(),
                    "its nodes start with #, which also starts a comment",
                    "Remove the # from their names");
        for (TableBuilder.Row row : tagged) {
            add(row.cells().get(source), Cells.identifier(row.cells().get(target)));
            notes.restore(row.line());
        }
    }

    /** An undirected graph is listed with each edge both ways, or with far fewer both ways than chance would give. */
    private boolean looksDirected(long[] edges) {
        long mutual = Arrays.stream(edges)
                .filter(edge -> Arrays.binarySearch(edges, Long.rotateLeft(edge, 32)) >= 0)
                .count();
        double byChance = Math.pow((double) edges.length / numbers.size(), 2);
        String share = mutual == 0
                ? "no edge is"
                : mutual == edges.length ? "every edge is" : mutual + " of the " + edges.length + " edges are";
        if (mutual == edges.length || (byChance >= TELLING && mutual <= SLIPS * byChance)) {
            notes.warn("The graph was read as undirected, because " + share
                    + " listed in both directions. Pass --directed or --undirected to decide.");
            return false;
        }
        if (mutual >= (1 - SLIPS) * edges.length
                || (mutual <= SLIPS * edges.length && mutual < Math.max(TELLING / 2, byChance / 2)))
            notes.warn("The graph was read as directed, and " + share
                    + " listed in both directions. If it has no direction, pass --undirected.");
        return true;
    }
}

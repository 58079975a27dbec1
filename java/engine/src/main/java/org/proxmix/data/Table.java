package org.proxmix.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;

/** Named columns of text, which remember the lines that they came from. */
public final class Table {
    private final String source;
    private final List<Column> columns = new ArrayList<>();
    private final Map<String, List<Column>> byName = new HashMap<>();
    private int[] lines = new int[16];
    private int rowCount;

    /** The source is what messages call the table, usually its path. */
    public Table(String source, List<String> names) {
        this.source = source;
        for (String name : names) {
            Column column = new Column(this, name);
            columns.add(column);
            byName.computeIfAbsent(Words.fold(name), unused -> new ArrayList<>(1))
                    .add(column);
        }
    }

    public void add(int line, List<String> cells) {
        if (cells.size() != columns.size()) {
            throw new InputException(
                    source + ", line " + line,
                    "the row has " + Words.count(cells.size(), "value") + ", but the header names "
                            + Words.count(columns.size(), "column"),
                    "Give each row one value for each column, with a dot where it is missing");
        }
        for (int i = 0; i < columns.size(); i++) columns.get(i).add(cells.get(i));
        if (rowCount == lines.length) lines = Arrays.copyOf(lines, rowCount + rowCount / 2);
        lines[rowCount++] = line;
    }

    public String source() {
        return source;
    }

    public int rowCount() {
        return rowCount;
    }

    public int line(int row) {
        return lines[row];
    }

    public String place(int row) {
        return source + ", line " + lines[row];
    }

    public List<Column> columns() {
        return Collections.unmodifiableList(columns);
    }

    public List<String> names() {
        List<String> names = new ArrayList<>();
        for (Column column : columns) names.add(column.name());
        return names;
    }

    /** Finds a column in any letter case. Where names differ only by case, the exact one is meant. */
    public @Nullable Column find(String name) {
        List<Column> matches = byName.getOrDefault(Words.fold(name), List.of());
        if (matches.size() < 2) return matches.isEmpty() ? null : matches.get(0);
        List<Column> exact =
                matches.stream().filter(column -> column.name().equals(name)).toList();
        if (exact.size() == 1) return exact.get(0);
        throw new InputException(
                source, matches.size() + " columns are named " + Words.quote(name), "Rename or remove all but one");
    }

    public boolean owns(Column column) {
        return equals(column.table());
    }
}

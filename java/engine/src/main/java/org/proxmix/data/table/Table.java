package org.proxmix.data.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** Named columns of text, which remember the lines that they came from. */
public final class Table {
    private final String source;
    private final List<Column> columns = new ArrayList<>();
    private final Map<String, List<Column>> byName = new HashMap<>();
    /** From each row's line to the next one's. */
    private final Offsets gaps = new Offsets();

    private int firstLine;
    private int rowCount;
    private final Notes notes;
    private long characters;
    private @Nullable Boolean decimalComma;
    private @Nullable Set<Character> separators;

    /** Whether some number has a decimal comma or a separator of thousands. */
    boolean hasForeignNumbers;

    /** What a comma means where no number shows it. */
    public boolean prefersDecimalComma;

    /** Whether a program gave it, so that its lines are its rows, counted from 1. */
    public boolean isInMemory;

    /** Rows that were skipped as comments, but are as wide as the table. */
    public final List<TableBuilder.Row> commentedOut = new ArrayList<>();

    /** Whether there were too many such rows to keep. */
    public boolean hasMoreComments;

    /** The source is what messages call the table, usually its path. */
    public Table(String source, List<String> names) {
        this(source, names, new Notes());
    }

    public Table(String source, List<String> names, Notes notes) {
        this.notes = notes;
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
        long before = characters;
        for (int i = 0; i < columns.size(); i++) {
            String cell = cells.get(i);
            columns.get(i).add(cell);
            characters += cell.length() + 1;
            if (!hasForeignNumbers && cell.length() > 1) hasForeignNumbers = isForeignNumber(cell);
        }
        // A compressed file shows its size only as it is read.
        if (characters >> 24 != before >> 24) {
            Limits.require(source, characters, Limits.FILE_BYTES, "characters");
            Limits.require(source, rowCount, Limits.ROWS, "rows");
            Limits.requireMemory(source, characters, "Use a smaller file");
        }
        if (rowCount++ == 0) firstLine = line;
        else gaps.add(line - firstLine - gaps.total());
    }

    private static boolean isForeignNumber(String cell) {
        if (cell.indexOf(',') >= 0) return Cells.looksNumeric(cell);
        return cell.length() > 4
                && cell.charAt(0) <= '9'
                && Double.isNaN(Numbers.parse(cell))
                && GroupedDigits.separator(cell) != 0;
    }

    /** Gives back the room that was kept for more rows. */
    public void trim() {
        columns.forEach(Column::trim);
    }

    public String source() {
        return source;
    }

    /** What reading it set aside or found doubtful. */
    public Notes notes() {
        return notes;
    }

    boolean usesDecimalComma() {
        if (decimalComma == null) {
            long evidence = columns.stream()
                    .mapToLong(column -> column.marks().decimalCommas())
                    .sum();
            decimalComma = evidence == 0 ? prefersDecimalComma : evidence > 0;
        }
        return decimalComma;
    }

    /** Whether some number clearly uses the mark so. */
    boolean separatesThousandsBy(char mark) {
        if (separators == null)
            separators = columns.stream()
                    .flatMap(column -> column.marks().separators().stream())
                    .collect(Collectors.toSet());
        return separators.contains(mark);
    }

    public int rowCount() {
        return rowCount;
    }

    public int line(int row) {
        return firstLine + (row == rowCount - 1 ? gaps.total() : gaps.start(row));
    }

    public String place(int row) {
        return source + (isInMemory ? ", row " : ", line ") + line(row);
    }

    public List<Column> columns() {
        return Collections.unmodifiableList(columns);
    }

    public List<String> names() {
        List<String> names = new ArrayList<>();
        for (Column column : columns) names.add(column.name());
        return names;
    }

    public boolean has(String name) {
        return byName.containsKey(Words.fold(name));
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

package org.proxmix.data;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;

/** One column of a table. Its cells stay as text, in one buffer, and are read as numbers on demand. */
public final class Column {
    private final Table table;
    private final String name;
    private final StringBuilder cells = new StringBuilder();

    /** Null while every cell is one character, as genotypes are. */
    private int @Nullable [] ends;

    private int size;

    Column(Table table, String name) {
        this.table = table;
        this.name = name;
    }

    void add(String cell) {
        cells.append(cell.isEmpty() || cell.equals("NA") ? "." : cell);
        if (ends == null && cells.length() > size + 1)
            ends = IntStream.rangeClosed(1, size + 16).toArray();
        if (ends != null) {
            if (size == ends.length) ends = Arrays.copyOf(ends, size + size / 2);
            ends[size] = cells.length();
        }
        size++;
    }

    private int end(int row) {
        return ends == null ? row + 1 : ends[row];
    }

    public String name() {
        return name;
    }

    public String place(int row) {
        return table.place(row);
    }

    private int start(int row) {
        return row == 0 ? 0 : end(row - 1);
    }

    public String text(int row) {
        return cells.substring(start(row), end(row));
    }

    /** Whether two cells hold the same text. */
    public boolean same(int row, int other) {
        int length = end(row) - start(row);
        if (length != end(other) - start(other)) return false;
        for (int i = 0; i < length; i++) {
            if (cells.charAt(start(row) + i) != cells.charAt(start(other) + i)) return false;
        }
        return true;
    }

    /** Empty, a dot, or R's NA. */
    public boolean isMissing(int row) {
        return end(row) - start(row) == 1 && cells.charAt(start(row)) == '.';
    }

    /** The cell's number, or NaN if it is missing or text. */
    public double numberOrNaN(int row) {
        return Numbers.parse(cells, start(row), end(row));
    }

    /** The cell's number, or NaN if it is missing. Text is an error. */
    public double number(int row) {
        double value = numberOrNaN(row);
        if (Double.isNaN(value) && !isMissing(row)) {
            throw new InputException(
                    place(row),
                    Words.printable(name) + " is " + Words.quote(text(row)) + ", which is not a number",
                    "Write a number, or a dot if the value is missing");
        }
        return value;
    }

    /** Whether the cell is the given text, or the same number written another way. */
    public boolean matches(int row, String wanted) {
        return numberOrNaN(row) == Numbers.parse(wanted) || text(row).equals(wanted);
    }

    Table table() {
        return table;
    }
}

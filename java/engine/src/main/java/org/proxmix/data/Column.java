package org.proxmix.data;

import java.util.Arrays;
import org.proxmix.api.InputException;

/** One column of a table. Its cells stay as text, in one buffer, and are read as numbers on demand. */
public final class Column {
    private final Table table;
    private final String name;
    private final StringBuilder cells = new StringBuilder();
    private int[] ends = new int[16];
    private int size;

    Column(Table table, String name) {
        this.table = table;
        this.name = name;
    }

    void add(String cell) {
        cells.append(cell);
        if (size == ends.length) ends = Arrays.copyOf(ends, size + size / 2);
        ends[size++] = cells.length();
    }

    public String name() {
        return name;
    }

    public String place(int row) {
        return table.place(row);
    }

    private int start(int row) {
        return row == 0 ? 0 : ends[row - 1];
    }

    public String text(int row) {
        return cells.substring(start(row), ends[row]);
    }

    /** Whether two cells hold the same text. */
    public boolean same(int row, int other) {
        int length = ends[row] - start(row);
        if (length != ends[other] - start(other)) return false;
        for (int i = 0; i < length; i++) {
            if (cells.charAt(start(row) + i) != cells.charAt(start(other) + i)) return false;
        }
        return true;
    }

    /** Empty, a dot, or R's NA. */
    public boolean isMissing(int row) {
        int start = start(row);
        int length = ends[row] - start;
        return length == 0
                || (length == 1 && cells.charAt(start) == '.')
                || (length == 2 && cells.charAt(start) == 'N' && cells.charAt(start + 1) == 'A');
    }

    /** The cell's number, or NaN if it is missing or text. */
    public double numberOrNaN(int row) {
        return Numbers.parse(cells, start(row), ends[row]);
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

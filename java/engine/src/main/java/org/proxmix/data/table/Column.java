package org.proxmix.data.table;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** One column of a table. Its cells stay as text, in one buffer, and are read as numbers on demand. */
public final class Column {
    /** Numbers are kept once read, in a table of at least so many rows and at most so many cells. A larger one needs the room. */
    private static final int LEAST_KEPT = 500;

    private static final int MOST_KEPT = 2_000_000;

    private final Table table;
    private final String name;
    private final StringBuilder cells = new StringBuilder();

    private final Offsets offsets = new Offsets();
    private @Nullable Marks marks;
    private volatile double @Nullable [] numbers;

    /** Whether its cells came as numbers, so that their points are decimal whatever other columns show. */
    public boolean holdsNumbers;
    /** Whether a reader worked it out from other columns, so that it is no covariate. */
    public boolean isDerived;
    /** Whether the model's own code sees to any code for a missing value, such as -99. */
    public boolean isLiteral;

    /**
     * What a column's clear numbers show.
     *
     * @param decimalCommas the numbers with a decimal comma, less those with a point
     * @param separators of thousands
     */
    record Marks(int decimalCommas, Set<Character> separators) {}

    Column(Table table, String name) {
        this.table = table;
        this.name = name;
    }

    void add(String cell) {
        if (numbers != null) numbers = null;
        cells.append(Cells.isMissing(cell) ? "." : cell);
        offsets.add(cells.length() - offsets.total());
    }

    void trim() {
        cells.trimToSize();
        offsets.trim();
    }

    public String name() {
        return name;
    }

    public String place(int row) {
        return table.place(row);
    }

    /** A dot if it is missing. */
    public String text(int row) {
        int start = offsets.start(row);
        return cells.substring(start, start + offsets.length(row));
    }

    /** The text as the name of a subject or a node. */
    public String identifier(int row) {
        return Cells.identifier(text(row));
    }

    /** Whether two cells hold the same text. */
    public boolean same(int row, int other) {
        int length = offsets.length(row);
        if (length != offsets.length(other)) return false;
        for (int i = 0, start = offsets.start(row), otherStart = offsets.start(other); i < length; i++) {
            if (cells.charAt(start + i) != cells.charAt(otherStart + i)) return false;
        }
        return true;
    }

    public boolean isMissing(int row) {
        return offsets.length(row) == 1 && cells.charAt(offsets.start(row)) == '.';
    }

    /** Whether it holds words, and not a number in any notation. */
    public boolean isWords(int row) {
        return Double.isNaN(numberOrNaN(row)) && Cells.isWords(text(row));
    }

    /** The cell's number, or NaN if it is missing, text or ambiguous. */
    public double numberOrNaN(int row) {
        double[] known = numbers;
        if (known == null) {
            if (size() < LEAST_KEPT || (long) size() * table.columns().size() > MOST_KEPT) return parse(row);
            known = new double[size()];
            for (int each = 0; each < known.length; each++) known[each] = parse(each);
            numbers = known;
        }
        return known[row];
    }

    private double parse(int row) {
        int start = offsets.start(row);
        return table.hasForeignNumbers && !holdsNumbers
                ? Numbers.parse(standardText(row))
                : Numbers.parse(cells, start, start + offsets.length(row));
    }

    /** The text; if it is a number, with a decimal point and no separators. An ambiguous one is empty. */
    private String standardText(int row) {
        String text = text(row);
        char separator = GroupedDigits.separator(text);
        if (separator != 0) return GroupedDigits.ungrouped(text, separator);
        if (!GroupedDigits.isAmbiguous(text)) return text.replace(',', '.');
        char mark = text.contains(",") ? ',' : '.';
        if (usesDecimalComma() == (mark == ',')) return text.replace(',', '.');
        return marks().separators().contains(mark) || table.separatesThousandsBy(mark)
                ? GroupedDigits.ungrouped(text, mark)
                : "";
    }

    /** The text, with any number written as Proxmix writes numbers. */
    public String plainText(int row) {
        return table.hasForeignNumbers && !holdsNumbers && !Double.isNaN(numberOrNaN(row))
                ? standardText(row)
                : text(row);
    }

    /** As the column's clear numbers show, or else the table's. */
    private boolean usesDecimalComma() {
        return marks().decimalCommas() != 0 ? marks().decimalCommas() > 0 : table.usesDecimalComma();
    }

    Marks marks() {
        if (marks != null) return marks;
        int balance = 0;
        Set<Character> separators = new HashSet<>();
        for (int row = 0; row < table.rowCount() && !holdsNumbers; row++) {
            String text = text(row);
            char separator = GroupedDigits.separator(text);
            if (separator != 0) separators.add(separator);
            int sign = text.contains(",") ? 1 : text.contains(".") ? -1 : 0;
            if (separator == ',' || separator == '.') balance += separator == '.' ? 1 : -1;
            else if (sign != 0
                    && (separator != 0 || !Double.isNaN(Numbers.parse(text.replace(',', '.'))))
                    && !GroupedDigits.isAmbiguous(text)) balance += sign;
        }
        marks = new Marks(balance, separators);
        return marks;
    }

    /** The cell's number, or NaN if it is missing. Text is an error. */
    public double number(int row) {
        double value = numberOrNaN(row);
        if (!Double.isNaN(value) || isMissing(row)) return value;
        String cause = Words.printable(name) + " is " + Words.quote(text(row));
        if (GroupedDigits.isAmbiguous(text(row)))
            throw new InputException(
                    place(row),
                    cause + ", where the mark may be decimal or may separate thousands",
                    "Use one decimal mark throughout, and no separator of thousands");
        throw new InputException(
                place(row),
                cause + ", which is not a number",
                "Write a number without units, or a dot if the value is missing");
    }

    /** Whether the cell is the given text, or the same number written another way. */
    public boolean matches(int row, String wanted) {
        return numberOrNaN(row) == Numbers.parse(wanted) || text(row).equals(wanted);
    }

    Table table() {
        return table;
    }

    public int size() {
        return table.rowCount();
    }
}

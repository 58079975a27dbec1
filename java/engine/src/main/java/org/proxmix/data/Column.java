package org.proxmix.data;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;

/** One column of a table. Its cells stay as text, in one buffer, and are read as numbers on demand. */
public final class Column {
    /** A number whose mark could also separate thousands. */
    private static final Pattern AMBIGUOUS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private final Table table;
    private final String name;
    private final StringBuilder cells = new StringBuilder();

    private final Offsets offsets = new Offsets();
    private @Nullable Integer commaEvidence;

    Column(Table table, String name) {
        this.table = table;
        this.name = name;
    }

    void add(String cell) {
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
        return Double.isNaN(numberOrNaN(row)) && !isMissing(row) && !Cells.looksNumeric(text(row));
    }

    /** The cell's number, or NaN if it is missing, text or ambiguous. */
    public double numberOrNaN(int row) {
        int start = offsets.start(row);
        if (!table.hasNumericCommas) return Numbers.parse(cells, start, start + offsets.length(row));
        String text = text(row);
        if (AMBIGUOUS.matcher(text).matches() && usesDecimalComma() != text.contains(",")) return Double.NaN;
        return Numbers.parse(text.replace(',', '.'));
    }

    /** As the column's clear numbers show, or else the table's. */
    private boolean usesDecimalComma() {
        return commaEvidence() != 0 ? commaEvidence() > 0 : table.usesDecimalComma();
    }

    /** The numbers that clearly have a decimal comma, less those that clearly have a point. */
    int commaEvidence() {
        if (commaEvidence != null) return commaEvidence;
        int balance = 0;
        for (int row = 0; row < table.rowCount(); row++) {
            String text = text(row);
            int sign = text.contains(",") ? 1 : text.contains(".") ? -1 : 0;
            if (sign != 0
                    && !Double.isNaN(Numbers.parse(text.replace(',', '.')))
                    && !AMBIGUOUS.matcher(text).matches()) balance += sign;
        }
        commaEvidence = balance;
        return balance;
    }

    /** The cell's number, or NaN if it is missing. Text is an error. */
    public double number(int row) {
        double value = numberOrNaN(row);
        if (!Double.isNaN(value) || isMissing(row)) return value;
        String cause = Words.printable(name) + " is " + Words.quote(text(row));
        if (AMBIGUOUS.matcher(text(row)).matches())
            throw new InputException(
                    place(row),
                    cause + ", where the mark may be decimal or may separate thousands",
                    "Use one decimal mark throughout, and no separator of thousands");
        throw new InputException(
                place(row),
                cause + ", which is not a number",
                "Write a number without units or separators of thousands, or a dot if the value is missing");
    }

    /** Whether the cell is the given text, or the same number written another way. */
    public boolean matches(int row, String wanted) {
        return numberOrNaN(row) == Numbers.parse(wanted) || text(row).equals(wanted);
    }

    Table table() {
        return table;
    }
}

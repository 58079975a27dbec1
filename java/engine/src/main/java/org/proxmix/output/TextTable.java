package org.proxmix.output;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.proxmix.input.Words;

/** Lines up columns for a terminal: the first to the left, the others to the right. */
public final class TextTable {
    private final List<String[]> rows = new ArrayList<>();

    public void add(String... cells) {
        String[] safe = cells.clone();
        for (int i = 0; i < safe.length; i++) safe[i] = Words.printable(safe[i]);
        rows.add(safe);
    }

    public List<String[]> rows() {
        return rows;
    }

    /** So many significant digits; empty for NaN. */
    public static String significant(double value, int digits) {
        if (!Double.isFinite(value)) return Double.isNaN(value) ? "" : Double.toString(value);
        if (value != 0 && (Math.abs(value) < 1e-5 || Math.abs(value) >= 1e9))
            return String.format(Locale.US, "%." + (digits - 1) + "e", value);
        return decimals(
                value, value == 0 ? 0 : Math.max(0, digits - 1 - (int) Math.floor(Math.log10(Math.abs(value)))));
    }

    public static String decimals(double value, int places) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value)
                        .setScale(places, RoundingMode.HALF_EVEN)
                        .toPlainString()
                : Double.toString(value);
    }

    public static String interval(double lower, double upper) {
        return Double.isNaN(lower + upper) ? "" : significant(lower, 3) + " to " + significant(upper, 3);
    }

    public static String percent(double share) {
        return Double.isFinite(share) ? decimals(100 * share, 1) + "%" : "";
    }

    @Override
    public String toString() {
        int[] widths = new int[rows.get(0).length];
        for (String[] row : rows) {
            for (int i = 0; i < row.length; i++) widths[i] = Math.max(widths[i], row[i].length());
        }
        StringBuilder text = new StringBuilder();
        for (String[] row : rows) {
            StringBuilder line = new StringBuilder("  " + row[0] + " ".repeat(widths[0] - row[0].length()));
            for (int i = 1; i < row.length; i++)
                line.append(" ".repeat(3 + widths[i] - row[i].length())).append(row[i]);
            text.append(line.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }
}

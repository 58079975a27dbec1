package org.proxmix.data.table;

import java.text.Normalizer;
import java.util.Set;
import java.util.regex.Pattern;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** What the text of a single cell means. */
public final class Cells {
    private static final Set<String> MISSING = Set.of(".", "NA", "NaN", "nan", "N/A", "n/a", "#N/A", "<NA>", "NULL");
    private static final Pattern NUMERIC = Pattern.compile("[-+]?[.,]?\\d[\\d.,:'’ ]*+([eEdD][-+]?\\d++)?");
    private static final Pattern WHOLE_WITH_POINT = Pattern.compile("\\d{1,15}\\.0*|\\d\\.\\d+[eE]\\+?\\d{1,2}");

    private static final Pattern BOUND = Pattern.compile(
            "(?i)([<>]=?|[≤≥]) ?[-+]?[\\d.,]+|[<>]? ?(B|A|BELOW |ABOVE )?([LU]?LO?[QD]|QL|DL)|N\\.?[DQ]\\.?");

    private Cells() {}

    /** Whether it stands for a measurement beyond a limit, as {@code >90} and BLQ do. */
    public static boolean isBound(String cell) {
        return BOUND.matcher(cell).matches();
    }

    /**
     * Without surrounding space or the apostrophe that guards it in a spreadsheet, and with one spelling for what Unicode
     * can spell in several ways.
     */
    public static String clean(String cell) {
        for (int i = 0; i < cell.length(); i++) {
            if (cell.charAt(i) < 0x80) continue;
            return unguarded(Normalizer.normalize(cell, Normalizer.Form.NFC)
                    .replace('\u00a0', ' ')
                    .replace('\u202f', ' ')
                    .replace('\u2009', ' ')
                    .replace('\u2212', '-')
                    .replaceAll("[\ufeff\u200b]", "")
                    .strip());
        }
        return unguarded(cell.strip());
    }

    private static String unguarded(String cell) {
        return cell.startsWith("'") && startsLikeFormula(cell.substring(1))
                ? cell.substring(1).strip()
                : cell;
    }

    /** Spreadsheets run a cell that starts with one of these signs, unless an apostrophe comes first. */
    public static boolean startsLikeFormula(String text) {
        String visible = text.stripLeading();
        return !visible.isEmpty() && "=+-@".indexOf(visible.charAt(0)) >= 0;
    }

    static boolean isMissing(String cell) {
        return cell.isEmpty()
                || (cell.length() <= 4 && (cell.charAt(0) < '0' || cell.charAt(0) > '9') && MISSING.contains(cell));
    }

    /** Whether it was meant as a number, in whatever notation. */
    static boolean looksNumeric(String cell) {
        return !Double.isNaN(Numbers.parse(cell)) || NUMERIC.matcher(cell).matches();
    }

    /** Whether it holds something that is neither a number nor a mark for a missing one. */
    static boolean isWords(String cell) {
        return !isMissing(cell) && !looksNumeric(cell);
    }

    /** Programs that store IDs as numbers write 7 as 7.0 or 7.0000E+00. */
    public static String identifier(String cell) {
        return cell.indexOf('.') > 0 && WHOLE_WITH_POINT.matcher(cell).matches()
                ? Words.number(Numbers.parse(cell))
                : cell;
    }
}

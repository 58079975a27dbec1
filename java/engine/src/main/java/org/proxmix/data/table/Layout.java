package org.proxmix.data.table;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** What a table's records look like, as judged from its first rows. It tells them from the labels and notes around them. */
final class Layout {
    /** Only so many of the first columns are looked at, and the last. */
    private static final int INSPECTED_COLUMNS = 256;

    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}(\\.\\d+)?");
    private static final Pattern TOTAL = Pattern.compile("(?i)(grand |sub-?)?(totals?|sum|mean|average|median|sd):?");
    private static final Pattern STATISTIC =
            Pattern.compile("(?i)(n|count|min(imum)?|max(imum)?|sem?|std ?dev|%?cv ?%?|geo ?mean):?");

    /** The fewest cells that a whole record has, empty ones at its end included. */
    final int usualSize;

    /** Whether some record leaves the last column empty. A shift to the right would then fit into it. */
    final boolean mayEndEmpty;

    private final int width;
    private final BitSet numeric = new BitSet();
    private final Set<String> firstCells = new HashSet<>();
    private final boolean startsWithPhrases;

    Layout(Header header) {
        width = header.names.size();
        List<List<String>> records = header.body;
        for (int least = 1; least <= 2; least++) {
            int wanted = least;
            List<List<String>> numbered =
                    records.stream().filter(row -> hasNumbers(row, wanted)).toList();
            if (!numbered.isEmpty()) records = numbered;
        }
        for (int column = 0; column < width; column++) {
            if (column >= INSPECTED_COLUMNS && column < width - 1) continue;
            int balance = 0;
            for (List<String> row : records) {
                if (column < row.size() && !Cells.isMissing(row.get(column)))
                    balance += Cells.looksNumeric(row.get(column)) ? 1 : -1;
            }
            numeric.set(column, balance > 0);
        }
        for (List<String> row : records) {
            if (row.size() >= width || hasNumbers(row, 2)) firstCells.add(row.get(0));
        }
        startsWithPhrases = firstCells.stream().anyMatch(cell -> cell.contains(" "));
        usualSize = records.stream()
                .mapToInt(List::size)
                .filter(size -> size >= header.width)
                .min()
                .orElse(header.width);
        mayEndEmpty = records.stream()
                .anyMatch(row -> row.size() >= width && row.get(width - 1).isEmpty());
    }

    private static boolean hasNumbers(List<String> row, int least) {
        return row.stream()
                        .limit(INSPECTED_COLUMNS)
                        .filter(Cells::looksNumeric)
                        .limit(least)
                        .count()
                == least;
    }

    private static int firstFilled(List<String> cells) {
        int first = 0;
        while (cells.get(first).isEmpty()) first++;
        return first;
    }

    /** The first cell that is not empty. */
    static String lead(List<String> cells) {
        return cells.get(firstFilled(cells));
    }

    /** Whether a row starts with a word such as "Total", where the records have numbers. */
    boolean isSummary(List<String> cells) {
        return numeric.get(firstFilled(cells))
                && (startsLikeTotal(cells)
                        || (Character.isLetter(lead(cells).charAt(0))
                                && STATISTIC.matcher(lead(cells)).matches()));
    }

    static boolean startsLikeTotal(List<String> cells) {
        String lead = lead(cells);
        return lead.length() > 1
                && "gstma".indexOf(Character.toLowerCase(lead.charAt(0))) >= 0
                && lead.charAt(1) > '9'
                && TOTAL.matcher(lead).matches();
    }

    /**
     * Whether a row is text for the reader, such as units, a section's title or a footnote.
     *
     * @param heads whether it comes before all records, where labels may have dots among them
     */
    boolean isNote(List<String> cells, boolean heads) {
        int first = firstFilled(cells);
        if (first >= width) return true;
        String lead = cells.get(first);
        if (Cells.looksNumeric(lead)
                || (first == 0
                        && !numeric.get(0)
                        && !numeric.isEmpty()
                        && firstCells.contains(lead)
                        && !Cells.isMissing(lead))) return false;
        int filled = 0;
        int numbers = 0;
        int misplaced = 0;
        for (int column = first; column < Math.min(cells.size(), INSPECTED_COLUMNS); column++) {
            String cell = cells.get(column);
            if (cell.isEmpty()) continue;
            filled++;
            if (Cells.isMissing(cell)) {
                if (!heads) return false;
            } else if (Cells.looksNumeric(cell)) {
                numbers++;
            } else if (column >= width || numeric.get(column)) {
                misplaced++;
            }
        }
        if (numeric.isEmpty()) return filled == 1 && width > 1 && lead.contains(" ");
        if (numbers == 0 && misplaced > 0) return true;
        if (filled == width && cells.size() == width && misplaced <= (numeric.get(first) ? 1 : 0)) return false;
        boolean readsAsProse = numeric.get(first)
                || (lead.contains(" ") && !startsWithPhrases)
                || "*†‡".indexOf(lead.charAt(0)) >= 0
                || lead.endsWith(":")
                || (cells.size() != width && misplaced > numbers);
        return readsAsProse && !Cells.isMissing(lead) && (numbers <= 1 || misplaced > numbers);
    }

    /** Whether the cells beyond the last column are a note, and cannot be cells that a stray separator pushed there. */
    boolean endsWithSideNote(List<String> cells) {
        String next = cells.get(width);
        return next.isEmpty()
                || (Cells.isWords(next) && numeric.get(width - 1) && !Cells.isWords(cells.get(width - 1)));
    }

    /** Whether a cell and the next could be one number, cut at a comma between thousands. */
    static boolean isCutNumber(List<String> cells, int column) {
        return column + 1 < cells.size()
                && THOUSANDS
                        .matcher(cells.get(column) + "," + cells.get(column + 1))
                        .matches();
    }
}

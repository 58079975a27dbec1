package org.proxmix.data.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/** The row that names a table's columns, as judged from its first rows. */
final class Header {
    private static final Set<String> TELLING_NAMES = Set.of("ID", "IID", "TIME", "DV", "AMT");

    /** Its place among the rows. */
    final int index;

    /** Without any unnamed columns at the end, which the width counts. */
    final List<String> names;

    final int width;
    /** The rows under it that are no comments. */
    final List<List<String>> body;

    /** Whether each row starts with a name of its own, which the header leaves out, as R writes them. */
    final boolean hasRowNames;

    /** NONMEM's column C, in which a C marks a row to skip; or -1. */
    private final int marker;

    private final boolean isText;

    Header(List<TableBuilder.Row> rows) {
        index = find(rows);
        List<String> cells = uncommented(rows.get(index));
        body = rows.stream()
                .skip(index + 1L)
                .filter(row -> !row.isComment())
                .map(TableBuilder.Row::cells)
                .toList();
        hasRowNames = !body.isEmpty()
                && body.stream().allMatch(row -> row.size() == cells.size() + 1)
                && body.stream().anyMatch(row -> !row.get(cells.size()).isEmpty())
                && body.stream().map(row -> row.get(0)).distinct().count() == body.size();
        if (hasRowNames) cells.add(0, "");
        // A note may stand beside the header, after a gap.
        int gap = cells.lastIndexOf("");
        while (gap > 0 && cells.get(gap - 1).isEmpty()) gap--;
        int end = gap;
        if (end > 0 && body.stream().allMatch(row -> row.size() <= end))
            cells.subList(end, cells.size()).clear();

        width = cells.size();
        while (cells.size() > 1 && cells.get(cells.size() - 1).isEmpty()) cells.remove(cells.size() - 1);
        names = cells;
        isText = numbers(names) == 0;
        int place = Math.max(names.indexOf("C"), names.indexOf("c"));
        marker = place >= 0
                        && body.stream().anyMatch(row -> isUnmarked(row, place))
                        && body.stream().allMatch(row -> isUnmarked(row, place) || isMarked(row, place))
                ? place
                : -1;
    }

    /** The first wide row with a usual name in it; or else a comment as wide as the numbers under it; or else the first wide row. */
    private static int find(List<TableBuilder.Row> rows) {
        int[] widths = rows.stream()
                .filter(row -> !row.isComment())
                .mapToInt(row -> filled(row.cells()))
                .sorted()
                .toArray();
        int usual = widths[widths.length / 2];
        int[] wide = Matrices.indices(
                rows.size(),
                i -> !rows.get(i).isComment() && 2 * filled(rows.get(i).cells()) > usual);
        for (int i : wide) {
            if (telling(rows.get(i).cells()) == 0) continue;
            // Labels may stand above the names.
            int best = i;
            for (int next = i + 1; next < rows.size() && numbers(rows.get(next).cells()) == 0; next++) {
                if (!rows.get(next).isComment()
                        && telling(rows.get(next).cells())
                                > telling(rows.get(best).cells())) best = next;
            }
            return best;
        }

        List<String> first = rows.get(wide[0]).cells();
        for (int i = wide[0] - 1; i >= 0 && numbers(first) > 0; i--) {
            List<String> cells = uncommented(rows.get(i));
            if (rows.get(i).isComment() && cells.size() == first.size() && numbers(cells) == 0) return i;
        }
        return wide[0];
    }

    /** How many usual names a row has; 0 for a row of numbers. */
    static int telling(List<String> cells) {
        int names = (int) cells.stream()
                .filter(cell -> cell.length() <= 4 && TELLING_NAMES.contains(Words.fold(cell)))
                .count();
        return names > 0 && 2 * numbers(cells) < cells.size() ? names : 0;
    }

    private static List<String> uncommented(TableBuilder.Row row) {
        List<String> cells = new ArrayList<>(row.cells());
        String first = cells.get(0);
        if (!row.isComment() && !first.startsWith("@")) return cells;
        cells.set(0, row.uncommented(0));
        if (cells.get(0).isEmpty() && cells.size() > 1) cells.remove(0);
        return cells;
    }

    private static int filled(List<String> cells) {
        return (int) cells.stream().filter(cell -> !cell.isEmpty()).count();
    }

    static int numbers(List<String> cells) {
        return (int) cells.stream().filter(Cells::looksNumeric).count();
    }

    private static boolean isUnmarked(List<String> row, int place) {
        return place < row.size()
                && (Cells.isMissing(row.get(place)) || row.get(place).equals("0"));
    }

    private static boolean isMarked(List<String> row, int place) {
        return place >= 0 && place < row.size() && row.get(place).regionMatches(true, 0, "C", 0, 1);
    }

    boolean marks(TableBuilder.Row row) {
        return isMarked(row.cells(), marker);
    }

    /** As where files were joined end to end. */
    boolean isRepeatedBy(TableBuilder.Row row) {
        List<String> cells = row.cells();
        return isText
                && cells.get(0).equalsIgnoreCase(names.get(0))
                && cells.size() >= names.size()
                && IntStream.range(0, names.size()).allMatch(i -> cells.get(i).equalsIgnoreCase(names.get(i)))
                && telling(names) > 0;
    }
}

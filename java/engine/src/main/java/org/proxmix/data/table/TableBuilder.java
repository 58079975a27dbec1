package org.proxmix.data.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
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

/** Makes a table from rows of cells: finds the header, and sets aside, with a reason, the rows that are not data. */
public final class TableBuilder {
    public record Row(int line, List<String> cells) {
        boolean isComment() {
            String first = cells.get(0);
            return !first.isEmpty()
                    && (first.charAt(0) == '#' || first.charAt(0) == ';' || first.startsWith("```"))
                    && !Cells.isMissing(first);
        }

        /** A cell, without the signs that start a comment. */
        public String uncommented(int column) {
            return column == 0 ? cells.get(0).replaceFirst("^[#;@]+\\s*", "") : cells.get(column);
        }
    }

    /** Enough to get past a preamble, and find the header. */
    private static final int INSPECTED_ROWS = 60;
    /** Commented-out rows are kept only to be named in a warning. */
    private static final int MOST_COMMENTED_CELLS = 1_000_000;

    /** The separator of a spreadsheet, whose rows may leave out their last cells. */
    public static final char CELLS = 0;

    private final String source;
    private final Notes notes;
    private final char separator;
    private final List<Row> waiting = new ArrayList<>();
    private int waitingData;
    private @Nullable Body body;

    public TableBuilder(String source, Notes notes, char separator) {
        this.source = source;
        this.notes = notes;
        this.separator = separator;
    }

    public String place(int line) {
        return source + ", line " + line;
    }

    /** It takes over the cells. */
    public void add(int line, List<String> cells) {
        boolean empty = true;
        for (int i = 0; i < cells.size(); i++) {
            String cell = Cells.clean(cells.get(i));
            if (cell.length() > Limits.CELL_CHARACTERS)
                Limits.require(place(line), cell.length(), Limits.CELL_CHARACTERS, "characters in a cell");
            cells.set(i, cell);
            empty &= cell.isEmpty();
        }
        if (empty) return;
        Row row = new Row(line, cells);
        if (body != null) {
            body.accept(row);
            return;
        }
        waiting.add(row);
        if (!row.isComment() && ++waitingData == INSPECTED_ROWS) begin();
    }

    private Body begin() {
        if (waitingData == 0) throw noRows();
        Header header = new Header(waiting);
        Limits.require(source, header.names.size(), Limits.COLUMNS, "columns");
        Body begun = new Body(header);
        body = begun;
        for (Row row : waiting.subList(0, header.index)) {
            notes.skip(row.isComment() ? "comment" : "above the header", row.line());
            if (row.isComment()) begun.keepComment(row);
            if (!row.isComment()
                    && row.cells().size() == header.width
                    && 2 * Header.numbers(row.cells()) > header.width)
                begun.remark("looks like a record, but stands above the header and was skipped", row, row.cells());
        }
        for (Row row : waiting.subList(header.index + 1, waiting.size())) begun.accept(row);
        waiting.clear();
        return begun;
    }

    public Table finish() {
        Table table = (body == null ? begin() : body).finish();
        if (table.rowCount() == 0) throw noRows();
        table.trim();
        return table;
    }

    private InputException noRows() {
        return new InputException(
                source,
                "the file has no rows"
                        + (notes.skipped().isEmpty() && waiting.isEmpty() ? "" : " but comments and notes"),
                "Give it a header and data; a row that starts with # is a comment");
    }

    /** The rows under the header. */
    private final class Body {
        private final Header header;
        private final Layout layout;
        private final Table table;
        private final int width;

        /** Rows that start with a word such as "total". They are records only if others follow, or came before. */
        private final List<Row> totals = new ArrayList<>();

        private final Set<String> storedTotals = new HashSet<>();

        /** For each kind of remark, the first place that drew it, and how many did. */
        private final Map<String, String> firsts = new LinkedHashMap<>();

        private final Map<String, Integer> counts = new HashMap<>();

        Body(Header header) {
            this.header = header;
            layout = new Layout(header);
            table = new Table(source, header.names, notes);
            width = header.names.size();
            if (separator == ',' && (header.hasRowNames || layout.usualSize > header.width)) suspectEveryRow();
        }

        /** Rows that are all wider than the header would also be so if each had a number such as 1,500. */
        private void suspectEveryRow() {
            for (int column = 0; column < width; column++) {
                int at = column;
                if (!header.body.stream().allMatch(cells -> Layout.isCutNumber(cells, at))) continue;
                notes.warn(Words.printable(source) + " has more cells in each row than in its header, and "
                        + Words.quote(String.join(",", header.body.get(0).subList(at, at + 2)))
                        + " was read as two numbers. If it is one, remove its comma.");
                return;
            }
        }

        void accept(Row row) {
            if (row.isComment()) {
                notes.skip("comment", row.line());
                keepComment(row);
            } else if (header.marks(row)) {
                notes.skip("marked in column C", row.line());
            } else if (header.isRepeatedBy(row)) {
                notes.skip("repeated header", row.line());
            } else if (totals.isEmpty()
                    && !Double.isNaN(Numbers.parse(row.cells().get(0)))) {
                store(row);
            } else if (layout.isSummary(row.cells())) {
                skip(row, "totals");
            } else if (layout.isNote(row.cells(), table.rowCount() == 0)) {
                if (table.rowCount() > 0
                        && row.cells().stream()
                                        .filter(cell -> !cell.isEmpty()
                                                && header.names.stream().anyMatch(cell::equalsIgnoreCase))
                                        .count()
                                > width / 2)
                    throw new InputException(
                            place(row.line()),
                            "a second header names other columns than the first, or in another order",
                            "Give all the rows the same columns");
                skip(row, table.rowCount() == 0 ? "labels" : "notes");
            } else if (Layout.startsLikeTotal(row.cells()) && !storedTotals.contains(Layout.lead(row.cells()))) {
                totals.add(row);
            } else {
                for (Row earlier : totals) {
                    storedTotals.add(Layout.lead(earlier.cells()));
                    store(earlier);
                }
                totals.clear();
                store(row);
            }
        }

        void keepComment(Row row) {
            if (separator != CELLS && row.cells().size() < width) return;
            if ((long) table.commentedOut.size() * width < MOST_COMMENTED_CELLS) table.commentedOut.add(row);
            else table.hasMoreComments = true;
        }

        private void skip(Row row, String kind) {
            notes.skip(kind, row.line());
            remark("was taken for a row of " + kind + ", and skipped", row, row.cells());
        }

        void remark(String remark, Row row, List<String> cells) {
            if (counts.merge(remark, 1, Integer::sum) > 1) return;
            String text =
                    cells.stream().filter(cell -> !cell.isEmpty()).limit(20).collect(Collectors.joining(" "));
            firsts.put(remark, Words.printable(place(row.line())) + " (" + Words.quote(text) + ")");
        }

        private void store(Row row) {
            List<String> cells = row.cells();
            while (separator == CELLS && cells.size() < width) cells.add("");
            table.add(row.line(), cells.size() > width && fits(row) ? cells.subList(0, width) : cells);
        }

        /** Whether what stands beyond the last column can be left out. */
        private boolean fits(Row row) {
            List<String> cells = row.cells();
            List<String> beyond = cells.subList(width, cells.size());
            boolean empty = beyond.stream().allMatch(String::isEmpty);
            boolean uneven = separator != CELLS && cells.size() > layout.usualSize;
            boolean spills =
                    separator != CELLS && cells.stream().skip(header.width).anyMatch(cell -> !cell.isEmpty());
            if (spills && !layout.endsWithSideNote(cells)) return false;
            if ((uneven || spills) && separator == ',') requireWholeNumbers(row);
            if (!empty) remark("stands under no heading, and was taken for a side note", row, beyond);
            else if (uneven)
                remark(
                        "has more separators than other rows; check that none of them stands inside a value",
                        row,
                        cells);
            return true;
        }

        private void requireWholeNumbers(Row row) {
            List<String> cells = row.cells();
            for (int column = width - 1; column >= 0; column--) {
                if (!Layout.isCutNumber(cells, column)
                        || !(layout.mayEndEmpty || cells.get(column + 1).startsWith("0"))) continue;
                throw new InputException(
                        place(row.line()),
                        "the row has more commas than others, and "
                                + Words.quote(cells.get(column) + "," + cells.get(column + 1))
                                + " may be one number, which would shift the columns after it",
                        "Write numbers without separators of thousands, and give each row one value for each column");
            }
        }

        Table finish() {
            for (Row row : totals) skip(row, "totals");
            firsts.forEach((remark, first) -> {
                int others = counts.getOrDefault(remark, 1) - 1;
                notes.warn(first + " " + remark
                        + (others == 0 ? "." : "; the same holds for " + Words.count(others, "later line") + "."));
            });
            return table;
        }
    }
}

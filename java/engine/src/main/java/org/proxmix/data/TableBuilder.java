package org.proxmix.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;

/** Makes a table from rows of cells: finds the header, and sets aside, with a reason, the rows that are not data. */
final class TableBuilder {
    record Row(int line, List<String> cells) {
        boolean isComment() {
            String first = cells.get(0);
            return !first.isEmpty()
                    && (first.charAt(0) == '#' || first.charAt(0) == ';' || first.startsWith("```"))
                    && !Cells.isMissing(first);
        }
    }

    private static final int INSPECTED_ROWS = 60;
    private static final Pattern SUMMARY = Pattern.compile("(?i)(grand )?(totals?|sum|mean|average):?");

    private final String source;
    private final Notes notes;
    private final boolean ragged;
    private final List<Row> waiting = new ArrayList<>();
    private int waitingData;
    private @Nullable Header header;
    private @Nullable Table table;
    private @Nullable Row latest;

    /** Ragged rows may leave out their last cells, as those of a spreadsheet do. */
    TableBuilder(String source, Notes notes, boolean ragged) {
        this.source = source;
        this.notes = notes;
        this.ragged = ragged;
    }

    String place(int line) {
        return source + ", line " + line;
    }

    /** It takes over the cells. */
    void add(int line, List<String> cells) {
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
        if (header != null) {
            accept(row);
            return;
        }
        waiting.add(row);
        if (!row.isComment() && ++waitingData == INSPECTED_ROWS) begin();
    }

    private void begin() {
        if (waitingData == 0) throw noRows();
        Header found = new Header(waiting);
        Limits.require(source, found.names.size(), Limits.COLUMNS, "columns");
        header = found;
        table = new Table(source, found.names, notes);
        for (int i = 0; i < waiting.size(); i++) {
            Row row = waiting.get(i);
            if (i < found.index) notes.skip(row.isComment() ? "comment" : "above the header", row.line());
            else if (i == found.index + 1 && found.hasUnits) skipAndSay(row, "units");
            else if (i > found.index) accept(row);
        }
        waiting.clear();
    }

    private void skipAndSay(Row row, String reason) {
        notes.skip(reason, row.line());
        notes.warn(Words.printable(place(row.line())) + " was taken for a row of " + reason + ", and skipped.");
    }

    private void accept(Row row) {
        Header known = Objects.requireNonNull(header);
        if (row.isComment()) {
            notes.skip("comment", row.line());
        } else if (known.marks(row)) {
            notes.skip("marked in column C", row.line());
        } else if (known.isRepeatedBy(row)) {
            notes.skip("repeated header", row.line());
        } else {
            store();
            latest = row;
        }
    }

    /** A row is stored only when the next has come, because the last may be a total. */
    private void store() {
        if (latest == null) return;
        Header known = Objects.requireNonNull(header);
        List<String> cells = latest.cells();
        int width = known.names.size();
        while (ragged && cells.size() < width) cells.add("");
        int end = cells.size();
        while (end > width && (end <= known.width || cells.get(end - 1).isEmpty())) end--;
        Objects.requireNonNull(table).add(latest.line(), end == cells.size() ? cells : cells.subList(0, end));
    }

    Table finish() {
        if (header == null) begin();
        if (latest != null
                && SUMMARY.matcher(latest.cells().stream()
                                .filter(cell -> !cell.isEmpty())
                                .findFirst()
                                .orElse(""))
                        .matches()) skipAndSay(latest, "totals");
        else store();
        if (table == null || table.rowCount() == 0) throw noRows();
        table.trim();
        return table;
    }

    private InputException noRows() {
        return new InputException(source, "the file has no rows", "Give it a header and data");
    }
}

package org.proxmix.data.format;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.proxmix.api.Columns;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Table;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;

/** Reads columns that a program holds. Every row is a record: there are no comments, notes or totals to set aside. */
public final class MemoryTable {
    private MemoryTable() {}

    /** The source is what messages call the table. */
    public static Table read(Columns columns, String source) {
        List<String> names = columns.names().stream().map(Cells::clean).toList();
        Limits.require(source, names.size(), Limits.COLUMNS, "columns");
        Table table = new Table(source, names);
        table.isInMemory = true;
        for (int c = 0; c < names.size(); c++)
            table.columns().get(c).holdsNumbers = columns.cell(0, c) instanceof Number;
        for (int row = 0; row < columns.rowCount(); row++) {
            List<String> cells = new ArrayList<>(names.size());
            for (int c = 0; c < names.size(); c++) {
                Object cell = columns.cell(row, c);
                String text = cell instanceof Double number
                        ? (number.isNaN() ? "" : Words.number(number))
                        : Cells.clean(cell.toString());
                if (text.length() > Limits.CELL_CHARACTERS)
                    Limits.require(
                            source + ", row " + (row + 1),
                            text.length(),
                            Limits.CELL_CHARACTERS,
                            "characters in a cell");
                cells.add(text);
            }
            table.add(row + 1, cells);
        }
        table.trim();
        return table;
    }

    /** All that it holds, for a digest: each name and cell after its length. */
    public static Stream<String> content(Table table) {
        return table.columns().stream().map(column -> {
            StringBuilder text = new StringBuilder()
                    .append(table.rowCount())
                    .append(':')
                    .append(column.name().length())
                    .append(':')
                    .append(column.name());
            for (int row = 0; row < table.rowCount(); row++)
                text.append(':').append(column.text(row).length()).append(':').append(column.text(row));
            return text.toString();
        });
    }
}

package org.proxmix.output;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Table;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;

/** A table whose rows are made on demand. A cell is text or a number; NaN is an empty cell. */
public record Sheet(List<String> header, int rowCount, IntFunction<List<Object>> row) {
    public static Sheet of(List<String> header, List<List<Object>> rows) {
        return new Sheet(header, rows.size(), rows::get);
    }

    List<List<Object>> withHeader() {
        List<List<Object>> rows = new ArrayList<>();
        rows.add(List.copyOf(header));
        for (int i = 0; i < rowCount; i++) rows.add(List.copyOf(row.apply(i)));
        return Collections.unmodifiableList(rows);
    }

    public Table toTable(String source) {
        Table table = new Table(source, header);
        for (int i = 0; i < rowCount; i++)
            table.add(
                    i + 2,
                    row.apply(i).stream()
                            .map(cell -> cell instanceof Number number
                                    ? Words.number(number.doubleValue())
                                    : cell.toString())
                            .toList());
        return table;
    }

    public void write(Writer out) throws IOException {
        // A row that starts with # is quoted, so that it is no comment. A header is meant to be one, for NONMEM.
        CsvWriter head = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .commentCharacter('\0')
                .build(out);
        head.writeRecord(cells(header));
        head.flush();
        CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
        for (int i = 0; i < rowCount; i++) csv.writeRecord(cells(row.apply(i)));
        csv.flush();
    }

    private static List<String> cells(List<?> values) {
        List<String> cells = new ArrayList<>(values.size());
        for (Object value : values) {
            cells.add(
                    value instanceof Number number
                            ? (Double.isNaN(number.doubleValue()) ? "" : Words.number(number.doubleValue()))
                            : defused(value.toString()));
        }
        return cells;
    }

    /** Text as a cell of a CSV file, for a writer of its own. */
    public static String cell(String text) {
        boolean plain = !text.isEmpty() && Character.isLetterOrDigit(text.charAt(0));
        for (int i = 0; plain && i < text.length(); i++)
            plain = text.charAt(i) >= ' ' && text.charAt(i) != ',' && text.charAt(i) != '"';
        return plain || text.isEmpty() ? text : "\"" + defused(text).replace("\"", "\"\"") + "\"";
    }

    /** An apostrophe keeps a cell text in a spreadsheet. Our own reader drops it again. */
    private static String defused(String text) {
        return Cells.startsLikeFormula(text) && Double.isNaN(Numbers.parse(text.stripLeading())) ? "'" + text : text;
    }
}

package org.proxmix.nonmem.data;

import java.io.BufferedReader;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.FileSize;
import org.proxmix.input.Limits;
import org.proxmix.input.Notes;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;

/** Reads the rows of a data file into a {@link Dataset}. */
public final class DataReader {
    private final InputRecord input;
    private final DataRecord options;
    private final String source;
    private final Header header;
    private final Notes notes = new Notes();
    private final List<String> rows = new ArrayList<>();
    private final IntStream.Builder lines = IntStream.builder();
    private final Set<Filter> missed = new HashSet<>();
    private int seen;
    /** The value that RECORDS=item keeps. */
    private String kept = "";

    private boolean ended;

    private DataReader(InputRecord input, DataRecord options, String source) {
        this.input = input;
        this.options = options;
        this.source = source;
        header = new Header(input);
    }

    public static Dataset read(InputRecord input, DataRecord options, Path file, Optional<Charset> legacy) {
        FileSize size = FileSize.of(file);
        Limits.requireMemory(
                file.toString(),
                2 * size.bytes() + size.lines() * (64 + 8L * input.names.size()),
                "Use a smaller file");
        // Only numbers are read, so a doubt about the encoding does not matter.
        return TextFile.read(file, legacy, text -> {
            DataReader reader = new DataReader(input, options, file.toString());
            try (BufferedReader in = text.open()) {
                int number = 0;
                for (String row = in.readLine(); row != null; row = in.readLine()) reader.add(row, ++number);
            }
            return reader.finish();
        });
    }

    /** The columns count by position, as a file's would. */
    public static Dataset read(InputRecord input, DataRecord options, Table table) {
        DataReader reader = new DataReader(input, options, table.source());
        reader.header.offer(String.join(",", table.names()).replaceAll("\\s", "_"));
        for (int row = 0; row < table.rowCount(); row++) {
            StringJoiner text = new StringJoiner(",");
            for (Column column : table.columns()) text.add(column.text(row).replaceAll("[,\\s]", "_"));
            reader.add(text.toString(), row + 1);
        }
        return reader.finish();
    }

    private void add(String row, int number) {
        if (row.chars().allMatch(c -> c <= ' ' || c == ',')) return;
        // A FINISH record ends the data.
        ended |= row.strip().equals("FIN");
        String reason = options.marks(row)
                ? "comment or header"
                : isAfterRecords(row) ? "after RECORDS or FIN" : filtered(row, number);
        if (rows.isEmpty() && !reason.isEmpty() && number <= Header.LAST_LINE) header.offer(row);
        if (!reason.isEmpty()) {
            notes.skip(reason, number);
            return;
        }
        Limits.require(source, rows.size(), Limits.ROWS, "rows");
        rows.add(row);
        lines.add(number);
    }

    private boolean isAfterRecords(String row) {
        if (options.endingItem >= 0) {
            String field = Row.split(row, options.endingItem + 1)[options.endingItem];
            if (seen == 0) kept = field;
            ended |= !field.equals(kept) && Row.number(field) != Row.number(kept);
        }
        return ++seen > options.mostRecords || ended;
    }

    /** Why the lists exclude a row; empty if they do not. */
    private String filtered(String row, int number) {
        if (options.ignored.isEmpty() && options.accepted.isEmpty()) return "";
        String[] fields = Row.split(row, input.names.size());
        if (anyHolds(options.ignored, fields, number)) return "IGNORE";
        return options.accepted.isEmpty() || anyHolds(options.accepted, fields, number) ? "" : "not in ACCEPT";
    }

    private boolean anyHolds(List<Filter> filters, String[] fields, int number) {
        for (Filter filter : filters) {
            String field = fields[filter.position()];
            if (filter.isNearMiss(field) && missed.add(filter))
                notes.warn(Words.printable(filter.line().place()) + " compares " + filter.label() + " with "
                        + Words.quote(filter.value()) + " as text, as NONMEM does, so " + Words.quote(field)
                        + " on line " + number + " of the data is not equal to it. To compare numbers, write ."
                        + filter.operator() + "N.");
            if (filter.holds(field, () -> source + ", line " + number)) return true;
        }
        return false;
    }

    private Dataset finish() {
        if (rows.isEmpty())
            throw new InputException(
                    source, "no row is left as a record", "Check the file, and IGNORE and ACCEPT in $DATA");
        header.warn(notes);
        Dataset data = new Dataset(input, source, rows, lines.build().toArray(), options, notes);
        new ClockTimes(data, options).apply();
        return Replication.of(ExtraCalls.of(data), options);
    }
}

package org.proxmix.data;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.proxmix.api.InputException;

/** Reads a comma-separated file with a header. */
public final class TableReader {
    private TableReader() {}

    public static Table read(Path file) {
        Table table = null;
        try {
            for (CsvRecord record : CsvReader.builder()
                    .allowExtraFields(true)
                    .allowMissingFields(true)
                    .ofCsvRecord(InputFiles.text(file))) {
                List<String> cells = new ArrayList<>(record.getFields());
                cells.replaceAll(String::strip);
                if (table == null) {
                    table = new Table(file.toString(), cells);
                } else {
                    table.add((int) record.getStartingLineNumber(), cells);
                }
            }
        } catch (CsvParseException malformed) {
            throw new InputException(
                    file.toString(),
                    "the file is not well-formed CSV (" + malformed.getMessage() + ")",
                    "Check its quotes");
        }
        if (table == null || table.rowCount() == 0)
            throw new InputException(file.toString(), "the file has no rows", "Give it a header and data");
        return table;
    }
}

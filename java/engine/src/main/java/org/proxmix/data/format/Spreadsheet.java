package org.proxmix.data.format;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Table;
import org.proxmix.data.table.TableBuilder;
import org.proxmix.data.time.Clock;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** Reads one sheet of an xlsx workbook. Line numbers are its row numbers. */
final class Spreadsheet {
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*\"|\\\\.|\\[[^\\]hms][^\\]]*\\]|\\[mag[^\\]]*\\]|general");

    /** Days. A time this large is a moment since 1910, whose date its format hides. */
    private static final double EARLIEST_MOMENT = 3653;

    private Spreadsheet() {}

    /** The first visible sheet whose table suits, or else the first with several columns, or else the first. */
    static Table read(Path file, Predicate<Table> suits) {
        try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false))) {
            List<Sheet> sheets = new ArrayList<>();
            for (Sheet sheet : workbook.getSheets().toList()) {
                try (Stream<Row> rows = sheet.openStream()) {
                    if (sheet.getVisibility() == SheetVisibility.VISIBLE
                            && rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) sheets.add(sheet);
                }
            }
            Table fallback = null;
            InputException failure = null;
            for (Sheet sheet : sheets) {
                try {
                    Table table = read(file, sheet, sheets.size());
                    if (table.columns().size() > 1 && suits.test(table)) return table;
                    if (fallback == null
                            || (fallback.columns().size() == 1
                                    && table.columns().size() > 1)) fallback = table;
                } catch (InputException unreadable) {
                    if (failure == null) failure = unreadable;
                }
            }
            if (failure != null && (fallback == null || fallback.columns().size() == 1)) throw failure;
            return fallback != null
                    ? fallback
                    : new TableBuilder(file.toString(), new Notes(), TableBuilder.CELLS).finish();

        } catch (InputException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException malformed) {
            throw new InputException(
                    file.toString(),
                    "it is not a complete xlsx workbook",
                    "Save it again as xlsx or CSV; unpack any other archive first");
        }
    }

    private static Table read(Path file, Sheet sheet, int sheets) throws IOException {
        Notes notes = new Notes();
        if (sheets > 1)
            notes.warn(Words.printable(file.toString()) + " has several sheets; only " + Words.quote(sheet.getName())
                    + " was read.");
        TableBuilder builder = new TableBuilder(file.toString(), notes, TableBuilder.CELLS);
        try (Stream<Row> rows = sheet.openStream()) {
            rows.forEach(row -> builder.add(
                    row.getRowNum(), row.stream().map(Spreadsheet::text).collect(Collectors.toList())));
        }
        return builder.finish();
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null) return "";
        Object value = cell.getValue();
        if (value instanceof Boolean flag) return flag ? "TRUE" : "FALSE";
        if (!(value instanceof Number number)) {
            String text = value == null ? Objects.requireNonNullElse(cell.getRawValue(), "") : value.toString();
            return text.isEmpty() && value == null && cell.getFormula() != null ? "=" + cell.getFormula() : text;
        }
        // Dates and times are numbers of days, which only their format tells apart.
        int builtIn = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        String format = LITERALS.matcher(Objects.requireNonNullElse(cell.getDataFormatString(), "")
                        .toLowerCase(Locale.ROOT))
                .replaceAll("");
        boolean time = (builtIn >= 18 && builtIn <= 21) || (builtIn >= 45 && builtIn <= 47) || format.contains(":");
        boolean date =
                (builtIn >= 14 && builtIn <= 17) || builtIn == 22 || format.contains("y") || format.contains("d");
        if (date || (time && number.doubleValue() >= EARLIEST_MOMENT))
            return Clock.text(
                    Objects.requireNonNull(cell.asDate()).plusNanos(500_000_000).withNano(0));
        if (time) return Clock.text(86_400 * number.doubleValue());

        return Words.number(number.doubleValue());
    }
}

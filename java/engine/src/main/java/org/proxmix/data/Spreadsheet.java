package org.proxmix.data;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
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

/** Reads the first sheet with any cells of an xlsx workbook. Line numbers are its row numbers. */
final class Spreadsheet {
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*\"|\\\\.|\\[[^\\]hms][^\\]]*\\]|\\[mag[^\\]]*\\]|general");

    private Spreadsheet() {}

    static Table read(Path file) {
        try (ReadableWorkbook workbook = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false))) {
            List<Sheet> sheets = new ArrayList<>();
            for (Sheet sheet : workbook.getSheets().toList()) {
                try (Stream<Row> rows = sheet.openStream()) {
                    if (sheet.getVisibility() == SheetVisibility.VISIBLE
                            && rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) sheets.add(sheet);
                }
            }
            Notes notes = new Notes();
            if (sheets.size() > 1)
                notes.warn(Words.printable(file.toString()) + " has several sheets; only the first, "
                        + Words.quote(sheets.get(0).getName()) + ", was read.");
            TableBuilder builder = new TableBuilder(file.toString(), notes, true);
            try (Stream<Row> rows =
                    sheets.isEmpty() ? Stream.empty() : sheets.get(0).openStream()) {
                rows.forEach(row -> builder.add(
                        row.getRowNum(), row.stream().map(Spreadsheet::text).collect(Collectors.toList())));
            }
            return builder.finish();
        } catch (InputException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException malformed) {
            throw new InputException(
                    file.toString(),
                    "it is not a complete xlsx workbook",
                    "Save it again as xlsx or CSV; unpack any other archive first");
        }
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
        if ((builtIn >= 14 && builtIn <= 17) || builtIn == 22 || format.contains("y") || format.contains("d"))
            return Clock.text(
                    Objects.requireNonNull(cell.asDate()).plusNanos(500_000_000).withNano(0));
        if ((builtIn >= 18 && builtIn <= 21) || (builtIn >= 45 && builtIn <= 47) || format.contains(":"))
            return Clock.text(86_400 * number.doubleValue());
        return Words.number(number.doubleValue());
    }
}

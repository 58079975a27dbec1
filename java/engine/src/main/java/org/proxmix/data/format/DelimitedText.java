package org.proxmix.data.format;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Table;
import org.proxmix.data.table.TableBuilder;
import org.proxmix.input.Limits;
import org.proxmix.input.TextFile;
import org.proxmix.input.Words;

/** Splits text into rows of cells, by the separator that gives its first lines the most even widths. */
public final class DelimitedText {
    private static final List<Character> SEPARATORS = List.of('\t', ';', ',', '|', ' ');

    /** Enough to get past a preamble, and find the separator. */
    private static final int SAMPLED_LINES = 60;

    private DelimitedText() {}

    static Table read(TextFile file) throws IOException {
        char separator = separator(file.beginning(SAMPLED_LINES, 1 << 23));
        TableBuilder builder = new TableBuilder(file.path.toString(), file.notes, separator);
        try (BufferedReader in = file.open()) {
            if (separator == ' ') readSpaced(in, builder);
            else readDelimited(in, separator, builder);
        } catch (CsvParseException | UncheckedIOException failure) {
            if (failure.getCause() instanceof IOException cause) throw cause;
            throw new InputException(
                    file.path.toString(),
                    "the file is not a well-formed table ("
                            + Words.printable(failure.getMessage()
                                    + (failure.getCause() == null
                                            ? ""
                                            : ": " + failure.getCause().getMessage()))
                            + ")",
                    "Check its quotes");
        }
        Table table = builder.finish();
        table.prefersDecimalComma = separator == ';';
        return table;
    }

    private static void readSpaced(BufferedReader in, TableBuilder builder) throws IOException {
        int number = 0;
        for (String line = in.readLine(); line != null; line = in.readLine()) builder.add(++number, split(line, ' '));
    }

    private static void readDelimited(Reader in, char separator, TableBuilder builder) {
        CsvRecordHandler handler = CsvRecordHandler.of(limits -> limits.maxFields(Limits.COLUMNS)
                .maxFieldSize(Limits.TEXT_CHARACTERS >> 4)
                .maxRecordSize(Limits.TEXT_CHARACTERS));
        for (CsvRecord record : CsvReader.builder()
                .fieldSeparator(separator)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .trimWhitespacesAroundQuotes(separator != '\t')
                .commentStrategy(CommentStrategy.READ)
                .build(handler, in)) {
            int line = (int) record.getStartingLineNumber();
            List<String> cells = record.isComment()
                    ? split("#" + record.getField(0), separator)
                    : new ArrayList<>(record.getFields());
            for (String cell : cells) {
                // A note may span lines, but not lines that look like rows.
                int end = cell.length() < 4 ? -1 : Math.max(cell.indexOf('\n'), cell.indexOf('\r'));
                if (end >= 0
                        && cell.substring(end)
                                        .chars()
                                        .filter(c -> c == separator)
                                        .count()
                                >= Math.max(1, cells.size() - 1))
                    throw new InputException(
                            builder.place(line),
                            "a quote is not closed, and would swallow the rows after it",
                            "Close it, or remove it");
            }
            builder.add(line, cells);
        }
    }

    private static char separator(String beginning) {
        List<String> lines = beginning
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .limit(SAMPLED_LINES)
                .toList();
        if (!lines.isEmpty() && lines.get(0).matches("(?i)\"?sep=.\"?"))
            return lines.get(0).charAt(lines.get(0).indexOf('=') + 1);
        char best = ',';
        int mostEven = 0;
        for (char separator : SEPARATORS) {
            Map<Integer, Integer> widths = new HashMap<>();
            for (String line : lines) {
                int width = split(line, separator).size();
                boolean padding = separator == ' ' && (line.contains(", ") || line.contains("; "));
                if (width > 1 && !padding) widths.merge(width, 1, Integer::sum);
            }
            // Spaces also occur inside text, so they must do clearly better.
            int even = widths.isEmpty() ? 0 : Collections.max(widths.values());
            if (even > mostEven
                    && !(separator == ' '
                            && best != '\t'
                            && mostEven > 0
                            && split(lines.get(0), best).size() > 1)) {
                mostEven = even;
                best = separator;
            }
        }
        return best;
    }

    /** Splits one line outside double quotes. A space stands for any run of white space. */
    public static List<String> split(String line, char separator) {
        List<String> cells = new ArrayList<>();
        boolean quoted = false;
        for (int at = 0, start = 0; at <= line.length(); at++) {
            char c = at < line.length() ? line.charAt(at) : separator;
            quoted = at < line.length() && (c == '"') != quoted;
            if (quoted || !(c == separator || (separator == ' ' && c == '\t'))) continue;
            if (at > start || separator != ' ')
                cells.add(line.substring(start, at).replace("\"", ""));
            start = at + 1;
        }
        return cells;
    }
}

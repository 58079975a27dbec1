package org.proxmix.nonmem;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Numbers;

/** Reads the layout that NONMEM's .ext, .phi and $TABLE files share: tables of a title, a line of labels and rows of numbers. */
public final class TableFile {
    private static final Pattern TITLE = Pattern.compile("\\s*TABLE NO\\.\\s*(\\d{1,9})[:\\s]*(.*)");
    /** The comma in OMEGA(2,1) parts no fields. */
    private static final Pattern FIELD = Pattern.compile("[^\\s,;(\"]++(\\([^)]*+\\))?");

    /** Fortran leaves out the E before an exponent of three digits. */
    private static final Pattern BARE_EXPONENT = Pattern.compile("(?<=\\d)([-+]\\d{3})$");

    /**
     * One table.
     *
     * @param number 0 under NOTITLE, where the title is empty too
     * @param labels empty under NOLABEL
     */
    public record Part(int number, String title, List<String> labels, List<Row> rows) {}

    /** A row of a table, with the number of its line in the file. */
    public record Row(int line, String text) {
        public List<String> fields() {
            return FIELD.matcher(text).results().map(MatchResult::group).toList();
        }
    }

    private TableFile() {}

    public static List<Part> read(Path file) {
        List<Part> parts = new ArrayList<>();
        Part part = null;
        String[] lines = InputFiles.text(file).split("\n", -1);
        for (int i = 0; i < lines.length; i++) {
            Matcher first = FIELD.matcher(lines[i]);
            if (!first.find()) continue;
            Row row = new Row(i + 1, lines[i]);
            Matcher title = TITLE.matcher(lines[i]);
            boolean isTitle = title.matches();
            boolean isLabels = !isTitle
                    && Character.isLetter(first.group().charAt(0))
                    && !first.group().matches("NaN|Inf.*");
            if (isTitle
                    || part == null
                    || (isLabels && !(part.labels().isEmpty() && part.rows().isEmpty()))) {
                part = new Part(
                        isTitle ? Integer.parseInt(title.group(1)) : 0,
                        isTitle ? title.group(2) : "",
                        new ArrayList<>(),
                        new ArrayList<>());
                parts.add(part);
            }
            if (isLabels) part.labels().addAll(row.fields());
            else if (!isTitle) part.rows().add(row);
        }
        return parts;
    }

    /** NaN if a field holds no finite number. */
    public static double number(String field) {
        double plain = Numbers.parse(field);
        return Double.isNaN(plain) ? Numbers.parse(BARE_EXPONENT.matcher(field).replaceFirst("E$1")) : plain;
    }
}

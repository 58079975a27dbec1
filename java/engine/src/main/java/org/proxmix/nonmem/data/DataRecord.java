package org.proxmix.nonmem.data;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;
import org.proxmix.nonmem.text.Vocabulary;

/** $DATA: the file, and which of its rows are records. */
public final class DataRecord {
    /** The decimals that NM-TRAN keeps of a time that it works out, unless TRANSLATE says otherwise. */
    static final int USUAL_DECIMALS = 2;

    private static final int MOST_DECIMALS = 12;

    /** As it was written. */
    public final String file;

    public final Line line;
    final List<Filter> ignored = new ArrayList<>();
    final List<Filter> accepted = new ArrayList<>();
    /** The first characters of rows that are no records; @ stands for any letter too. */
    final StringBuilder marks = new StringBuilder("#");
    /** By item, what TRANSLATE divides it by, and how many decimals it keeps. */
    final Map<String, double[]> translations = new HashMap<>();

    /** The numbers that MISDAT makes 0. */
    final Set<Double> missing = new HashSet<>();

    int mostRecords = Integer.MAX_VALUE;
    /** The position of the item whose first change ends the records; -1 for none. */
    int endingItem = -1;

    int copies = 1;
    String nullValue = Row.NULL;
    /** Years of two digits up to this are in the 2000s. */
    int lastOf2000s = 50;

    public DataRecord(List<ControlRecord> records, InputRecord input, Set<String> needless) {
        line = records.get(0).first();
        Tokens tokens = new Tokens(new ControlRecord(
                "DATA",
                records.stream()
                        .flatMap(record -> record.lines().stream())
                        // A lone quote can be the mark.
                        .map(each -> new Line(
                                each.place(),
                                each.text().replaceAll("(?i)(IGN\\w*\\s*=\\s*)\"(?=\\s|$)", "$1'\"'"),
                                ""))
                        .toList()));
        file = Tokens.unwrapped(tokens.next());
        while (tokens.hasNext()) {
            if (tokens.peek().startsWith("("))
                throw line.unsupported(
                        "a Fortran format in $DATA", "Remove it, and part the fields by commas or blanks");
            String option = tokens.option(Vocabulary.DATA, needless);
            switch (option) {
                case "" -> {}
                case "IGNORE", "ACCEPT" -> filter(option, tokens.value(), input, tokens.line());
                case "RECORDS" -> records(tokens, input);
                case "NULL" -> nullValue = Tokens.unwrapped(tokens.value());
                case "MISDAT" -> missing.add(number(tokens));
                case "REPL" -> copies = tokens.wholeNumber(1, Integer.MAX_VALUE);
                case "LAST20" -> lastOf2000s = tokens.wholeNumber(-1, 99);
                case "TRANSLATE" -> translate(tokens.inside(tokens.value()));
                default -> throw new IllegalStateException(option);
            }
        }
    }

    private static double number(Tokens tokens) {
        String text = tokens.value();
        if (Double.isNaN(Row.number(text)))
            throw tokens.line().fault(Words.quote(text) + " in $DATA is not a number", "Correct it");
        return Row.number(text);
    }

    private void records(Tokens tokens, InputRecord input) {
        String value = Words.fold(Tokens.unwrapped(tokens.value())).strip();
        endingItem = input.position(value.matches("IR|INDREC|INDIVIDUALRECORD") ? "ID" : value);
        if (endingItem < 0) mostRecords = tokens.wholeNumber(value, 1, Integer.MAX_VALUE);
    }

    private void filter(String option, String value, InputRecord input, Line where) {
        String inner = Tokens.unwrapped(value);
        if (value.startsWith("(") && inner.strip().length() > 1)
            (option.equals("IGNORE") ? ignored : accepted).addAll(Filter.list(inner, input, where));
        else if (option.equals("IGNORE") && inner.strip().length() == 1) marks.append(inner.strip());
        else throw where.fault(option + " has " + Words.quote(value), "Give one character, or conditions in brackets");
    }

    private void translate(Tokens tokens) {
        while (tokens.hasNext()) {
            Matcher found = Pattern.compile("(TIME|II)/(\\d+(?:\\.(\\d*))?)(?:/(\\d{1,2})(?:\\.\\d*)?)?")
                    .matcher(Words.fold(tokens.next()));
            if (!found.matches() || Numbers.parse(found.group(2)) == 0)
                throw tokens.line().fault("TRANSLATE is not understood", "Write it like TRANSLATE=(TIME/24, II/24)");
            int decimals = found.group(4) != null
                    ? Integer.parseInt(found.group(4))
                    : found.group(3) == null ? 0 : found.group(3).length();
            translations.put(found.group(1), new double[] {
                Numbers.parse(found.group(2)), decimals == 0 ? USUAL_DECIMALS : Math.min(decimals, MOST_DECIMALS)
            });
        }
    }

    /** Whether a row is a comment or a header. */
    boolean marks(String row) {
        if (marks.indexOf(row.substring(0, 1)) >= 0) return true;
        String visible = row.stripLeading();
        char first = visible.charAt(visible.length() > 1 && visible.charAt(0) == '"' ? 1 : 0);
        return marks.indexOf("@") >= 0 && (Character.isLetter(first) || first == '@' || first == '#');
    }

    /** The file beside a control stream. One that was named on Windows may have backslashes, or other capitals. */
    public Path path(Path folder) {
        try {
            Path path = folder.resolve(file.replace('\\', '/'));
            Path parent = path.toAbsolutePath().getParent();
            if (Files.exists(path) || parent == null || !Files.isDirectory(parent)) return path;
            return InputFiles.list(parent).stream()
                    .filter(other -> other.getFileName()
                            .toString()
                            .equalsIgnoreCase(path.getFileName().toString()))
                    .findFirst()
                    .orElse(path);
        } catch (InvalidPathException invalid) {
            throw line.fault(Words.quote(file) + " is not a path", "Correct it, or pass --data");
        }
    }
}

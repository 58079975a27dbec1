package org.proxmix.nonmem.record;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.ControlRecord;
import org.proxmix.nonmem.text.Line;
import org.proxmix.nonmem.text.Tokens;

/**
 * $TABLE.
 *
 * @param file its name, without any folder; empty if the table was only for NONMEM's listing
 * @param items in capitals, with those that NONMEM appends
 * @param headings of the items that were given one, as in IPRED=CIPRED
 * @param digits after the point, in each number
 */
public record TableRecord(
        String file,
        List<String> items,
        Map<String, String> headings,
        Rows rows,
        boolean title,
        boolean labels,
        boolean oneHeader,
        char separator,
        int digits,
        Line line) {
    /** Which of each subject's records it has. */
    public enum Rows {
        ALL,
        FIRST,
        LAST,
        FIRST_AND_LAST
    }

    /** The names of what NONMEM itself computes for tables. */
    private static final String DIAGNOSTIC = "(C|N|E|EC|CI)?(PRED|W?RES)I?|NPDE?|OBJI";

    private static final List<String> APPENDED = List.of("DV", "PRED", "RES", "WRES");
    private static final String FLAGS =
            "PRINT NOPRINT APPEND NOAPPEND ONEHEADER ONEHEADERALL ONEHEADERPERFILE NOHEADER NOTITLE NOLABEL FIRSTONLY FIRSTRECORDONLY FIRSTRECONLY"
                    + " LASTONLY FIRSTLASTONLY FORWARD NOFORWARD CONDITIONAL UNCONDITIONAL OMITTED WRESCHOL";
    private static final String TUNING =
            "ESAMPLE SEED CLOCKSEED RANMETHOD NPDTYPE INTERPTYPE NOSUB PARAFILE VARCALC IDFORMAT LFORMAT RFORMAT";
    private static final Pattern FORMAT = Pattern.compile("(?i)([st,qc]?)(\\d*P)?([EFG])\\d+\\.(\\d{1,2}).*");

    /** Null if it is OMITTED. The test says whether a name is a variable or a data item, which wins over an option's short form. */
    public static @Nullable TableRecord read(
            ControlRecord record,
            int etas,
            Predicate<String> isVariable,
            UnaryOperator<String> replacements,
            Set<String> needless) {
        // A comma that starts a format is no separator.
        Tokens tokens = new Tokens(new ControlRecord(
                record.name(),
                record.lines().stream()
                        .map(line ->
                                new Line(line.place(), line.text().replaceAll("(?i)(FORMAT\\s*=\\s*),", "$1c"), ""))
                        .toList()));
        List<String> items = new ArrayList<>();
        Set<String> flags = new HashSet<>();
        Map<String, String> headings = new HashMap<>();
        String file = "";
        char separator = ' ';
        int digits = 4;
        while (tokens.hasNext()) {
            String word = Words.fold(tokens.next());
            if (tokens.peek().equals("=") || word.equals("FILE")) {
                String option = Tokens.fullName(word, "FILE FORMAT " + TUNING);
                String value = Tokens.unwrapped(tokens.value());
                Matcher format = FORMAT.matcher(value);
                if (option.equals("FILE")) {
                    file = value.replaceFirst(".*[/\\\\:]", "");
                    if (file.matches("\\.*|.*\\p{Cntrl}.*"))
                        throw tokens.line().fault(Words.quote(value) + " is not a file's name", "Correct it");
                } else if (option.equals("FORMAT") && format.matches()) {
                    separator = format.group(1).matches("(?i)[cq]")
                            ? ','
                            : format.group(1).equalsIgnoreCase("t") ? '\t' : ' ';
                    digits = Math.min(
                            16,
                            Math.max(format.group(3).equalsIgnoreCase("F") ? 8 : 4, Integer.parseInt(format.group(4))));
                } else if (option.isEmpty()
                        && (word.matches(DIAGNOSTIC) || Words.fold(value).matches(DIAGNOSTIC))) {
                    boolean leads = !Words.fold(value).matches(DIAGNOSTIC)
                            || (word.matches(DIAGNOSTIC) && word.startsWith("C"));
                    items.add(leads ? word : Words.fold(value));
                    headings.put(items.get(items.size() - 1), leads ? Words.fold(value) : word);
                } else if (option.isEmpty()) {
                    throw tokens.line().unsupported("the option " + Words.quote(word) + " of $TABLE");
                } else {
                    needless.add(option);
                }
            } else if (word.equals("BY") || word.equals("EXCLUDE_BY")) {
                throw tokens.line()
                        .unsupported(word + " in $TABLE", "Remove it, and sort or filter the table afterwards");
            } else if (word.equals("ETAS") && tokens.peek().startsWith("(")) {
                for (int number : Ranges.of(
                        Words.fold(Tokens.unwrapped(tokens.next())).replace("LAST", Integer.toString(etas)),
                        tokens.line())) items.add("ETA" + number);
            } else if (tokens.peek().startsWith("(")) {
                String element = word + Words.fold(tokens.next()).replaceAll("\\s", "");
                items.add(replacements.apply(element).replaceAll("^ETA\\((\\d+)\\)$", "ETA$1"));
            } else if (!isVariable.test(word) && !Tokens.fullName(word, FLAGS).isEmpty()) {
                flags.add(Tokens.fullName(word, FLAGS));
            } else {
                items.add(word);
            }
        }
        if (flags.contains("OMITTED")) return null;
        if (!flags.contains("NOAPPEND")) {
            items.removeAll(APPENDED.subList(1, APPENDED.size()));
            items.addAll(APPENDED);
        }
        Rows rows = flags.contains("FIRSTLASTONLY")
                ? Rows.FIRST_AND_LAST
                : flags.contains("LASTONLY")
                        ? Rows.LAST
                        : flags.stream().anyMatch(flag -> flag.startsWith("FIRST")) ? Rows.FIRST : Rows.ALL;
        boolean header = !flags.contains("NOHEADER");
        return new TableRecord(
                file,
                List.copyOf(items),
                Map.copyOf(headings),
                rows,
                header && !flags.contains("NOTITLE"),
                header && !flags.contains("NOLABEL"),
                flags.contains("ONEHEADERALL") || flags.contains("ONEHEADERPERFILE"),
                separator,
                digits,
                record.first());
    }
}

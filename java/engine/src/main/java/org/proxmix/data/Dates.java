package org.proxmix.data;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;

/** Reads the dates of one column as days. Its name, or else its values, give the order of day and month. */
final class Dates {
    /** NONMEM's names for a column of dates, and the order that each means. */
    static final Map<String, String> ORDERS = Map.of("DATE", "mdy", "DAT1", "dmy", "DAT2", "ymd", "DAT3", "ydm");

    private static final Pattern FIELDS =
            Pattern.compile("(\\d{1,4}|\\p{Alpha}{3})[-/. ]?(\\d{1,2}|\\p{Alpha}{3})(?:[-/. ]?(?<!\\d)(\\d{1,4}))?");
    private static final Pattern SEPARATOR = Pattern.compile(".*[-/. \\p{Alpha}].*");
    private static final List<String> MONTHS =
            List.of("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC");

    private final Column column;
    private final String order;

    Dates(Column column, Collection<String> texts, Notes notes) {
        this.column = column;
        String named = ORDERS.getOrDefault(Words.fold(column.name()), "mdy");
        List<Matcher> doubtful = texts.stream()
                .filter(text -> text.matches("\\d{1,2}[-/.]\\d{1,2}([-/.]\\d+)?"))
                .map(FIELDS::matcher)
                .filter(Matcher::matches)
                .toList();
        if (!named.equals("mdy")
                || doubtful.isEmpty()
                || doubtful.stream().anyMatch(date -> Integer.parseInt(date.group(2)) > 12)) {
            order = named;
        } else if (doubtful.stream()
                .anyMatch(date ->
                        Integer.parseInt(date.group(1)) > 12 || date.group().contains("."))) {
            order = "dmy";
        } else {
            order = named;
            notes.warn(
                    "The dates in " + Words.printable(column.name()) + ", such as "
                            + doubtful.get(0).group()
                            + ", were read month first, as NONMEM does. If the day is first, name the column DAT1 or write them like 2024-12-31.");
        }
    }

    /** A plain number is a day of the study. */
    double days(String text, int row) {
        if (text.matches("-?\\d{1,5}")) return Integer.parseInt(text);
        Matcher date = FIELDS.matcher(text.matches("\\d{8}") ? text.replaceFirst("(....)(..)", "$1-$2-") : text);
        try {
            if (date.matches() && SEPARATOR.matcher(date.group()).matches())
                return (double) parse(date).toEpochDay();
        } catch (DateTimeException | NumberFormatException impossible) {
            throw unreadable(text, row);
        }
        throw unreadable(text, row);
    }

    private LocalDate parse(Matcher date) {
        String own = date.group(1).length() == 4
                ? (order.equals("ydm") ? order : "ymd")
                : MONTHS.contains(Words.fold(date.group(2)))
                        ? "dmy"
                        : MONTHS.contains(Words.fold(date.group(1))) ? "mdy" : order;
        if (date.group(3) == null) own = own.replace("y", "") + "y";
        String month = Words.fold(date.group(own.indexOf('m') + 1));
        // Without a year, February has 28 days.
        int year = Integer.parseInt(Objects.requireNonNullElse(date.group(own.indexOf('y') + 1), "2001"));
        return LocalDate.of(
                year >= 100 ? year : year + (year > 50 ? 1900 : 2000),
                MONTHS.contains(month) ? MONTHS.indexOf(month) + 1 : Integer.parseInt(month),
                Integer.parseInt(date.group(own.indexOf('d') + 1)));
    }

    private InputException unreadable(String text, int row) {
        return new InputException(
                column.place(row),
                Words.printable(column.name()) + " is " + Words.quote(text)
                        + ", which is no date in the order of the others",
                "Write dates like 2024-12-31");
    }
}

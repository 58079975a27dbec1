package org.proxmix.data.time;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;

/** Reads the dates of one column as days. Its name, or else its values, give the order of day and month. */
public final class Dates {
    /** NONMEM's names for a column of dates, and the order that each means. */
    public static final Map<String, String> ORDERS = Map.of("DATE", "mdy", "DAT1", "dmy", "DAT2", "ymd", "DAT3", "ydm");

    /** Days of the week, the endings of ordinals, and words between the fields. */
    private static final Pattern FILLER = Pattern.compile(
            "(?i)\\b(mon|tue|wed|thu|fri|sat|sun)(s|nes|rs?|ur)?(day)?\\b|(?<=\\d)(st|nd|rd|th|er)\\b|\\b(of|de)\\b|[年月日]");

    private static final Pattern FIELD = Pattern.compile("\\d+|\\p{L}+");
    private static final Pattern DOUBTFUL = Pattern.compile("(\\d{1,2})[-/.](\\d{1,2})(?:[-/.](\\d+))?");

    private final Column column;
    private final String order;
    private final List<String> doubts = new ArrayList<>();

    public Dates(Column column, Collection<String> texts) {
        this.column = column;
        String named = ORDERS.getOrDefault(Words.fold(column.name()), "mdy");
        List<Matcher> doubtful =
                texts.stream().map(DOUBTFUL::matcher).filter(Matcher::matches).toList();
        if (!named.equals("mdy") || doubtful.isEmpty()) {
            order = named;
            return;
        }
        boolean monthFirst = doubtful.stream().anyMatch(date -> Integer.parseInt(date.group(2)) > 12);
        boolean dayFirst = !monthFirst
                && doubtful.stream()
                        .anyMatch(date -> Integer.parseInt(date.group(1)) > 12
                                || date.group().contains("."));
        order = dayFirst ? "dmy" : named;
        String these = "The dates in " + Words.printable(column.name()) + ", such as "
                + doubtful.get(0).group();
        if (!monthFirst && !dayFirst)
            doubts.add(
                    these
                            + ", were read month first, as NONMEM does. If the day is first, name the column DAT1 or write them like 2024-12-31.");
        else if (dayFirst
                && distinct(doubtful, 3) > distinct(doubtful, 1)
                && doubtful.stream()
                        .allMatch(date -> date.group(3) != null && date.group(3).length() == 2))
            doubts.add(
                    these
                            + ", were read with the year last. If it is first, name the column DAT2 or write them like 2024-12-31.");
    }

    private static long distinct(List<Matcher> dates, int field) {
        return dates.stream().map(date -> date.group(field)).distinct().count();
    }

    /** What to warn of, if these dates are used. */
    public List<String> doubts() {
        return doubts;
    }

    /** Since the start of 1970; a plain number is a day of the study. NaN for any other text. */
    public double daysOrNaN(String text) {
        if (text.matches("-?\\d{1,5}(\\.0+)?")) return Double.parseDouble(text);
        String spaced = text.matches("\\d{8}")
                ? text.replaceFirst("(....)(..)", "$1-$2-")
                : FILLER.matcher(text).replaceAll(" ");
        List<String> fields =
                FIELD.matcher(spaced).results().map(MatchResult::group).toList();
        if (fields.size() < 2 || fields.size() > 3 || !spaced.matches("[-/., \\d\\p{L}]+")) return Double.NaN;
        try {
            return (double) parse(fields).toEpochDay();
        } catch (DateTimeException | NumberFormatException impossible) {
            return Double.NaN;
        }
    }

    public double days(String text, int row) {
        double days = daysOrNaN(text);
        if (!Double.isNaN(days)) return days;
        throw new InputException(
                column.place(row),
                Words.printable(column.name()) + " is " + Words.quote(column.text(row))
                        + ", which is no date in the order of the others",
                "Write dates like 2024-12-31");
    }

    private LocalDate parse(List<String> fields) {
        boolean spelledFirst = Character.isLetter(fields.get(0).charAt(0));
        boolean spelledSecond = Character.isLetter(fields.get(1).charAt(0));
        String own = spelledFirst
                ? "mdy"
                : fields.get(0).length() == 4
                        ? (order.equals("ydm") && !spelledSecond ? order : "ymd")
                        : spelledSecond && !order.equals("ymd") ? "dmy" : order;
        if (spelledSecond && fields.size() == 3 && fields.get(2).length() == 4) own = "dmy";
        if (fields.size() == 2) own = own.replace("y", "");
        String month = fields.get(own.indexOf('m'));
        // Without a year, February has 28 days.
        int year = fields.size() == 2 ? 2001 : Integer.parseInt(fields.get(own.indexOf('y')));
        return LocalDate.of(
                year >= 100 ? year : year + (year > 50 ? 1900 : 2000),
                Character.isLetter(month.charAt(0)) ? MonthNames.number(month) : Integer.parseInt(month),
                Integer.parseInt(fields.get(own.indexOf('d'))));
    }
}

package org.proxmix.data.event;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.proxmix.data.table.Column;

/** Recognizes times of day that were written without a colon, as 0830 or 08.30, among a column's plain numbers. */
final class BareClock {
    private static final Pattern DIGITS = Pattern.compile("\\d{1,6}");
    private static final Pattern POINTED = Pattern.compile("([01]?\\d|2[0-4])(?:[.,]([0-5]\\d?))?");
    private static final Set<String> QUARTERS = Set.of("00", "15", "30", "45");

    /** A study's day seldom starts before this hour, while elapsed time starts near 0. */
    private static final int EARLIEST_HOUR = 1;

    private static final int EARLIEST_POINTED_HOUR = 5;

    /** The look of a column is judged from so many of its first numbers. */
    private static final int SAMPLED = 2000;

    private final Column column;
    private final List<Subject> subjects;

    /** The rows that hold plain numbers. */
    private final IntPredicate plain;

    private final List<String> sample;

    /** 100 for HHMM and 10,000 for HHMMSS; 0 if some number is neither. */
    private final int unit;

    BareClock(Column column, List<Subject> subjects, IntPredicate plain) {
        this.column = column;
        this.subjects = subjects;
        this.plain = plain;
        sample = sample();
        int longest = all(DIGITS.asMatchPredicate())
                ? sample.stream().mapToInt(String::length).max().orElse(0)
                : 0;
        int candidate = longest < 3 ? 0 : longest < 5 ? 100 : 10_000;
        unit = candidate > 0
                        && rows().mapToObj(column::text)
                                .allMatch(text -> DIGITS.matcher(text).matches()
                                        && isTimeOfDay(Integer.parseInt(text), candidate))
                ? candidate
                : 0;
    }

    private List<String> sample() {
        Set<String> texts = new LinkedHashSet<>();
        for (int i = 0, count = 0; i < subjects.size() && count < SAMPLED; i++) {
            for (int row : subjects.get(i).rows()) {
                if (plain.test(row) && count++ < SAMPLED) texts.add(column.text(row));
            }
        }
        return List.copyOf(texts);
    }

    private static boolean isTimeOfDay(int digits, int unit) {
        return digits <= 24 * unit && digits % 100 < 60 && digits % unit / (unit / 100) < 60;
    }

    private IntStream rows() {
        return subjects.stream()
                .flatMapToInt(subject -> Arrays.stream(subject.rows()))
                .filter(plain);
    }

    private boolean all(Predicate<String> test) {
        return sample.stream().allMatch(test);
    }

    private String first(Predicate<String> test) {
        return sample.stream().filter(test).findFirst().orElse("");
    }

    private boolean mostStartAfter(double number) {
        return 2
                        * subjects.stream()
                                .filter(subject -> !(column.numberOrNaN(subject.rows()[0]) < number))
                                .count()
                > subjects.size();
    }

    /** Whether every plain number could be HHMM, or HHMMSS. */
    boolean mayBeDigits() {
        return unit > 0;
    }

    boolean startsInDaytime() {
        return mostStartAfter(EARLIEST_HOUR * unit);
    }

    /** A cell such as 0800, or else empty. */
    String padded() {
        return first(text -> text.length() > 2 && text.startsWith("0"));
    }

    /** A cell such as 0800 or 800. */
    String example() {
        return padded().isEmpty() ? first(text -> text.length() > 2) : padded();
    }

    double hours(int row) {
        int digits = Integer.parseInt(column.text(row));
        int seconds = unit == 100 ? 0 : digits % 100;
        int minutes = digits % unit / (unit / 100);
        int hours = digits / unit;
        return hours + minutes / 60.0 + seconds / 3600.0;
    }

    /**
     * A cell such as 08.30, if the column looks like hours and minutes; or else empty.
     *
     * @param ofDay whether the numbers are known to be times of day
     */
    String pointed(boolean ofDay) {
        if (!all(text -> POINTED.matcher(text).matches())) return "";
        String padded = first(text -> text.matches("0\\d[.,]\\d\\d") && !text.endsWith("00"));
        if (!padded.isEmpty()) return padded;
        // Halves and quarters are usual in decimal hours.
        String odd = first(text -> !fraction(text).matches("0*|50?|25"));
        if (ofDay
                || (mostStartAfter(EARLIEST_POINTED_HOUR)
                        && all(text ->
                                fraction(text).length() != 1 || fraction(text).matches("[03]")))) return odd;
        return all(text -> fraction(text).isEmpty() || QUARTERS.contains(fraction(text)))
                ? first(text -> fraction(text).equals("30"))
                : "";
    }

    private static String fraction(String text) {
        return text.replaceFirst("\\d+[.,]?", "");
    }
}

package org.proxmix.data.time;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A cell split into a date, a time of day and a time zone, each empty if it has none.
 *
 * @param date as written; whatever is neither of the others
 */
public record Moment(String date, String clock, String zone) {
    private static final String OFFSET = "[-+]\\d{1,2}(?::?\\d\\d)?";

    /** Unix's date command puts the year last, and SAS a colon between the date and the time. */
    private static final Pattern PARTS = Pattern.compile(
            "(?:(?<date>.*?[\\d\\p{L}.])(?:T|,? +(?:at +)?|_|(?<=\\p{L}\\d\\d|\\p{L}\\d{4}):))??(?<clock>(?i:"
                    + Clock.FORM + "))" + " ?(?<zone>(?:UTC|GMT)? ?" + OFFSET
                    + "(?: ?[\\[(]?[\\p{L}_/ ]+[\\])]?)?|z|[A-Z]{1,5}|\\p{L}+/[\\p{L}_/-]+)?(?<year> \\d{4})?");

    /** ISO 8601 without separators, as in 20240305T0830. */
    private static final Pattern COMPACT =
            Pattern.compile("^(\\d{4}-?\\d\\d-?\\d\\d[T ]\\d\\d)([0-5]\\d)?([0-5]\\d)?(?![\\d:.,h]| ?[aApP]\\.?[mM])");

    public static Moment of(String text) {
        Matcher compact = COMPACT.matcher(text);
        Matcher parts = PARTS.matcher(
                compact.find()
                        ? compact.replaceFirst("$1:" + (compact.group(2) == null ? "00" : "$2")
                                + (compact.group(3) == null ? "" : ":$3"))
                        : text);
        if (text.length() > 100 || !parts.matches()) return new Moment(text, "", "");
        return new Moment(
                Objects.requireNonNullElse(parts.group("date"), "")
                        + Objects.requireNonNullElse(parts.group("year"), ""),
                parts.group("clock"),
                Objects.requireNonNullElse(parts.group("zone"), ""));
    }

    /** Since midnight. */
    public double hours() {
        return clock.isEmpty() ? 0 : Clock.hours(clock);
    }
}

package org.proxmix.data.time;

import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Numbers;

/** Times of day, and lengths of time, written as hours:minutes or hours:minutes:seconds. */
public final class Clock {
    /** Such as 8:30, 8:30:15.5, 8h30, 8:30 p.m. or 8 PM. */
    static final String FORM =
            "(\\d{1,6})(?:[:h]([0-5]\\d)(?::([0-5]\\d(?:[.,]\\d+)?))?|(?= ?[ap]\\.?m\\b))(?: ?([ap])\\.?m\\b\\.?)?";

    private static final Pattern TIME = Pattern.compile(FORM, Pattern.CASE_INSENSITIVE);

    private Clock() {}

    /** NaN for any other text. */
    public static double hours(String text) {
        if (!Double.isNaN(Numbers.parse(text)) || text.length() < 3) return Double.NaN;
        Matcher time = TIME.matcher(text);
        if (!time.matches()) return Double.NaN;
        int hours = Integer.parseInt(time.group(1));
        if (time.group(4) != null) hours = hours % 12 + (time.group(4).equalsIgnoreCase("p") ? 12 : 0);
        return hours
                + (time.group(2) == null ? 0 : Integer.parseInt(time.group(2)) / 60.0)
                + (time.group(3) == null ? 0 : Double.parseDouble(time.group(3).replace(',', '.')) / 3600);
    }

    public static String text(double seconds) {
        long milliseconds = Math.round(1000 * seconds);
        return String.format(
                Locale.ROOT,
                "%d:%02d:%06.3f",
                milliseconds / 3_600_000,
                milliseconds / 60_000 % 60,
                (double) (milliseconds % 60_000) / 1000);
    }

    public static String text(LocalDateTime moment) {
        return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? moment.toLocalDate().toString()
                : moment.toString();
    }
}

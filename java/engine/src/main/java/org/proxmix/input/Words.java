package org.proxmix.input;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Locale;
import java.util.StringJoiner;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Pieces of messages. */
public final class Words {
    private static final int LONGEST_QUOTE = 60;
    private static final int MOST_LISTED = 12;

    private Words() {}

    /** Quotes a user's text, shortened and without control characters. */
    public static String quote(String text) {
        return "'" + printable(text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text) + "'";
    }

    /** Replaces the characters that a terminal would act on. */
    public static String printable(String text) {
        StringBuilder safe = new StringBuilder(text);
        for (int i = 0; i < safe.length(); i++) {
            if (Character.isISOControl(safe.charAt(i))) safe.setCharAt(i, '?');
        }
        return safe.toString();
    }

    /** Lists the first few names, and counts the rest. */
    public static String list(Collection<String> names) {
        StringJoiner joined = new StringJoiner(", ");
        int shown = 0;
        for (String name : names) {
            if (shown++ == MOST_LISTED) return joined + " and " + (names.size() - MOST_LISTED) + " more";
            joined.add(printable(name.length() > LONGEST_QUOTE ? quote(name) : name));
        }
        return joined.toString();
    }

    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** A remedy for an unknown name: the nearest known one if it is close, and otherwise the choices. */
    public static String suggest(String unknown, Collection<String> known) {
        LevenshteinDistance distance = new LevenshteinDistance(Math.min(3, Math.max(1, (unknown.length() + 1) / 2)));
        String nearest = null;
        int least = Integer.MAX_VALUE;
        for (String name : known) {
            int edits = distance.apply(fold(unknown), fold(name));
            if (edits >= 0 && edits < least) {
                least = edits;
                nearest = name;
            }
        }
        if (nearest != null) return "The nearest known one is " + quote(nearest);
        return known.isEmpty() ? "Remove it" : "Use one of: " + list(known);
    }

    /** The form in which column names are compared. */
    public static String fold(String name) {
        return name.toUpperCase(Locale.ROOT);
    }

    /** A number as short as it can be written without loss. */
    public static String number(double value) {
        return Math.abs(value) < 1e15 && value == (double) (long) value
                ? Long.toString((long) value)
                : NumberOutput.toString(value, true);
    }

    /** In any letter case. */
    public static boolean containsFolded(Collection<String> names, String name) {
        return names.stream().anyMatch(each -> fold(each).equals(fold(name)));
    }

    public static double rounded(double value, int digits) {
        return new BigDecimal(value).round(new MathContext(digits)).doubleValue();
    }
}

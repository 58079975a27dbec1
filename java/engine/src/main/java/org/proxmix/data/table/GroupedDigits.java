package org.proxmix.data.table;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Numbers with separators of thousands, such as 1,000.5, 1.000,5, 1 000, 1'000 or the Indian 1,00,000. */
final class GroupedDigits {
    /** Group 1 is the separator, and group 2 any decimal mark. */
    private static final Pattern GROUPED =
            Pattern.compile("[-+]?[1-9]\\d{0,2}([.,'’ ])(?:(?:\\d{3}\\1)*|(?:\\d{2},)+)\\d{3}(?:(?!\\1)([.,])\\d+)?");

    /** A number whose only mark could be either kind. */
    private static final Pattern AMBIGUOUS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private GroupedDigits() {}

    static boolean isAmbiguous(String text) {
        return AMBIGUOUS.matcher(text).matches();
    }

    /** The separator, if the text can be read in no other way; otherwise 0. */
    static char separator(String text) {
        if (text.length() < 5 || text.charAt(text.length() - 1) > '9') return 0;
        Matcher number = GROUPED.matcher(text);
        return number.matches() && !isAmbiguous(text) ? number.group(1).charAt(0) : 0;
    }

    /** Without the separator, and with a point for any decimal mark. */
    static String ungrouped(String text, char separator) {
        return text.replace(String.valueOf(separator), "").replace(',', '.');
    }
}

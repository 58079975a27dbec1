package org.proxmix.nonmem.record;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.input.Words;
import org.proxmix.nonmem.text.Line;

/**
 * How a table's numbers are written. They always have an exponent, and at least the digits that the Fortran format would show.
 *
 * @param padded whether a positive number has a blank in place of its sign
 * @param digits after the point
 */
public record TableFormat(char separator, boolean padded, int digits) {
    /** NONMEM's s1PE11.4. */
    public static final TableFormat USUAL = new TableFormat(' ', true, 4);

    private static final int MOST_DIGITS = 16;
    /** An F format shows digits before the point as well. */
    private static final int WHOLE_DIGITS = 4;

    private static final Pattern NUMBER = Pattern.compile("(?:\\d*P)?(E[SN]?|[DFG])\\d+\\.(\\d{1,2})");
    private static final Pattern QUOTED = Pattern.compile("'([^' \\w])'");

    /** From the value of FORMAT, whose first character is the separator. */
    static TableFormat of(String written, Line line) {
        String text = Words.fold(written).replaceFirst("^(Q)CSV$|^CSV$", "C1PG23.16");
        Matcher number = NUMBER.matcher(text);
        if (!number.find())
            throw line.fault(Words.quote(written) + " is no format of a number", "Write it like FORMAT=s1PE15.8");
        char first = number.start() == 0 ? 'S' : text.charAt(0);
        return new TableFormat(
                switch (first) {
                    case 'S' -> ' ';
                    case 'T' -> '\t';
                    case 'C', 'Q' -> ',';
                    default -> first;
                },
                first != 'C' && first != 'Q',
                digits(text));
    }

    /** From the values of RFORMAT, which give a whole row. Its first quoted sign is the separator. */
    static TableFormat ofRow(String written) {
        Matcher separator = QUOTED.matcher(written);
        return new TableFormat(
                separator.find() ? separator.group(1).charAt(0) : ' ', true, digits(Words.fold(written)));
    }

    private static int digits(String text) {
        int most = NUMBER.matcher(text)
                .results()
                .mapToInt(found ->
                        Integer.parseInt(found.group(2)) + (found.group(1).equals("F") ? WHOLE_DIGITS : 0))
                .max()
                .orElse(0);
        return Math.min(MOST_DIGITS, Math.max(text.contains("F") ? 2 * WHOLE_DIGITS : USUAL.digits, most));
    }
}

package org.proxmix.output;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import org.proxmix.input.Numbers;

/** Writes numbers and names as NONMEM's files have them. */
public final class Fortran {
    private static final byte[] NAN = {'N', 'a', 'N'};

    /** Makes every exponent positive, so that a cast rounds it down. */
    private static final int SHIFT = 400;

    /** 2^35 / 10, rounded up. The quick compiler would divide, which is far slower. */
    private static final long TENTH = 0xCCCCCCCDL;

    private Fortran() {}

    /** Like " 1.2346E+01" or "-1.2346E+01", at a small part of the cost of String.format. */
    public static StringBuilder append(StringBuilder text, double value, int decimals) {
        byte[] field = new byte[decimals + 8];
        return text.append(new String(field, 0, write(value, decimals, field, 0), StandardCharsets.ISO_8859_1));
    }

    /** The same into bytes; it returns where the number ends. */
    public static int write(double value, int decimals, byte[] text, int start) {
        int end = start + decimals + 7;
        if (!Double.isFinite(value)) {
            Arrays.fill(text, start, end, (byte) ' ');
            System.arraycopy(NAN, 0, text, end - NAN.length, NAN.length);
            return end;
        }
        double size = Math.abs(value) < 1e-99 ? 0 : Math.abs(value);
        long unit = (long) Numbers.powerOfTen(decimals);
        int exponent = size == 0 ? 0 : (int) (Math.log10(size * (1 + 0.05 / (double) unit)) + SHIFT) - SHIFT;
        long digits = Math.round(size * Numbers.powerOfTen(decimals - exponent));
        if (digits >= 10 * unit) digits = Math.round(size * Numbers.powerOfTen(decimals - ++exponent));
        else if (digits < unit && size > 0)
            digits = Math.min(10 * unit - 1, Math.round(size * Numbers.powerOfTen(decimals - --exponent)));
        text[start] = (byte) (value < 0 && size > 0 ? '-' : ' ');
        for (int at = start + decimals + 2; at > start + 2; at--) {
            long rest = digits <= Integer.MAX_VALUE ? (digits * TENTH) >>> 35 : digits / 10;
            text[at] = (byte) ('0' + digits - 10 * rest);
            digits = rest;
        }
        text[start + 1] = (byte) ('0' + digits);
        text[start + 2] = '.';
        text[end - 4] = 'E';
        text[end - 3] = (byte) (exponent < 0 ? '-' : '+');
        int magnitude = Math.abs(exponent);
        if (magnitude >= 100) text[end++ - 2] = (byte) ('0' + magnitude / 100);
        text[end - 2] = (byte) ('0' + magnitude / 10 % 10);
        text[end - 1] = (byte) ('0' + magnitude % 10);
        return end;
    }

    /** At the right of a field, after at least one blank. */
    public static String right(String text, int width) {
        return " ".repeat(Math.max(1, width - text.length())) + text;
    }

    public static String right(long number, int width) {
        return right(Long.toString(number), width);
    }

    /** Numbers after a label, with so many on a line. Further lines are indented as far as the label goes. */
    public static String wrapped(String label, double[] values, int decimals, int perLine) {
        StringBuilder text = new StringBuilder(label);
        for (int k = 0; k < values.length; k++) {
            if (k > 0 && k % perLine == 0) text.append('\n').append(" ".repeat(label.length() + 1));
            append(text.append(' '), values[k], decimals);
        }
        return text.append('\n').toString();
    }

    /** A line of names, each after a blank in a field for a number with so many decimals. */
    public static String header(Collection<String> names, int decimals) {
        StringBuilder text = new StringBuilder();
        for (String name : names)
            text.append(' ').append(name).append(" ".repeat(Math.max(0, decimals + 7 - name.length())));
        return text.toString().stripTrailing();
    }
}

package org.proxmix.nonmem.data;

import java.util.Arrays;
import org.proxmix.input.Numbers;

/** The fields of one line of a data file, by NM-TRAN's rules. */
public final class Row {
    static final String NULL = ".";

    private Row() {}

    /** Blanks part fields, and so does one comma or tab with any blanks around it. An empty or absent field is a dot. */
    public static String[] split(String line, int count) {
        String[] fields = new String[count];
        Arrays.fill(fields, NULL);
        int at = afterBlanks(line, 0);
        for (int k = 0; k < count && at < line.length(); k++) {
            int start = at;
            int close = line.charAt(at) == '"' ? line.indexOf('"', at + 1) : -1;
            at = Math.max(at, close);
            while (at < line.length() && line.charAt(at) > ' ' && line.charAt(at) != ',') at++;
            if (close == at - 1 && close > start)
                fields[k] = close == start + 1 ? NULL : line.substring(start + 1, close);
            else if (at > start) fields[k] = line.substring(start, at);
            at = afterBlanks(line, at);
            if (at < line.length() && (line.charAt(at) == ',' || line.charAt(at) == '\t'))
                at = afterBlanks(line, at + 1);
        }
        return fields;
    }

    private static int afterBlanks(String line, int from) {
        int at = from;
        while (at < line.length() && line.charAt(at) <= ' ' && line.charAt(at) != '\t') at++;
        return at;
    }

    /** As Fortran reads it: a dot or a bare sign is 0, and 2-1 is 2E-1. NaN if it is no number. */
    static double number(String field) {
        double number = Numbers.parse(field);
        if (!Double.isNaN(number)) return number;
        return field.equals(NULL) || field.equals("-") || field.equals("+")
                ? 0
                : Numbers.parse(field.replaceFirst("(?<=[\\d.])([-+]\\d{1,2})$", "E$1"));
    }
}

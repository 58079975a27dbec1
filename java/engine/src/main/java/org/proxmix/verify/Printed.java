package org.proxmix.verify;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.proxmix.nonmem.TableFile;

/**
 * A number as NONMEM printed it.
 *
 * @param slack how far the true number may lie from it: half a unit of its last digit
 */
record Printed(double value, double slack) {
    private static final Pattern DIGITS = Pattern.compile("[-+]?\\d*\\.?(\\d*)(?:[EeDd]?([-+]\\d{1,3}))?");

    /** The value is NaN if the field holds no number. A zero with an exponent is exact. */
    static Printed of(String field) {
        double value = TableFile.number(field);
        Matcher digits = DIGITS.matcher(field);
        if (!digits.matches() || (value == 0 && digits.group(2) != null)) return new Printed(value, 0);
        int exponent = digits.group(2) == null ? 0 : Integer.parseInt(digits.group(2));
        return new Printed(value, 0.5 * Math.pow(10, exponent - digits.group(1).length()));
    }

    /** Whether a number could have been printed like this. */
    boolean covers(double other) {
        return Math.abs(other - value) <= slack * (1 + 1e-9);
    }

    boolean overlaps(Printed other) {
        return new Printed(value, slack + other.slack).covers(other.value);
    }

    double relativeSlack() {
        return value == 0 ? 0 : slack / Math.abs(value);
    }
}

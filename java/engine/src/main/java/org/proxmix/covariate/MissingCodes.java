package org.proxmix.covariate;

import java.util.Set;
import java.util.TreeSet;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** Finds numbers that stand for a missing value in many files, such as -99. They are still used as numbers. */
public final class MissingCodes {
    private static final double[] CODES = {
        -9, -77, -88, -97, -98, -99, -99.9, -99.99, -777, -888, -998, -999, -9999, -99_999, -999_999, 99, 888, 998, 999,
        9999, 99_999, 999_999
    };

    /** A code stands apart if it is so many times the range of the other values away from them. */
    private static final double APART = 2;

    private MissingCodes() {}

    /** Warns if some of the values, among which NaN is missing, are a code that stands apart from the rest. */
    public static void check(String name, double[] values, Notes notes) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        boolean whole = true;
        boolean minusOne = false;
        boolean nine = false;
        Set<Double> found = new TreeSet<>();
        for (double value : values) {
            if (Double.isNaN(value)) continue;
            if (value == -1 || value == 9) {
                minusOne |= value == -1;
                nine |= value == 9;
            } else if ((value <= -9 || value >= 99) && isCode(value)) {
                found.add(value);
            } else {
                least = Math.min(least, value);
                most = Math.max(most, value);
                whole &= value == Math.rint(value);
            }
        }
        if (least > most) return;
        // -1 is a code only among positive measurements, and 9 only among the levels 0, 1 and 2.
        if (minusOne && least >= 0 && !whole) found.add(-1.0);
        if (nine && least >= 0 && most <= 2 && least < most && whole) warn(name, 9, least, most, notes);
        if (nine) most = Math.max(most, 9);
        for (double code : found) {
            double reach = APART * Math.max(most - least, least == most ? Math.abs(most) : 0);
            if (code < 0 ? least >= 0 || code < least - reach : code > most + reach)
                warn(name, code, least, most, notes);
        }
    }

    private static boolean isCode(double value) {
        for (double code : CODES) {
            if (value == code) return true;
        }
        return false;
    }

    private static void warn(String name, double code, double least, double most, Notes notes) {
        notes.warn(Words.printable(name) + " has the value " + Words.number(code) + ", while its others run from "
                + Words.number(least) + " to " + Words.number(most)
                + ". It was used as a number; if it means that the value is missing, write a dot instead.");
    }

    /** Whether a value is negative where the others never are, or 0 where they all keep well above it. */
    static boolean standsApart(double value, double least, double most) {
        return least > 0 && (value < 0 || (value == 0 && least > (most - least) / 4));
    }
}

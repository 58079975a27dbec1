package org.proxmix.covariate;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** Finds numbers that stand for a missing value in many files, such as -99. They are still used as numbers. */
public final class MissingCodes {
    private static final double[] CODES = {
        -9, -77, -88, -97, -98, -99, -99.9, -99.99, -777, -888, -998, -999, -999.9, -999.99, -8888, -9998, -9999,
        -99_999, -999_999, 99, 99.9, 777, 888, 997, 998, 999, 999.9, 8888, 9998, 9999, 99_999, 999_999
    };

    /** A code stands apart if it is so many times the range of the other values away from them. */
    private static final double APART = 2;

    /** Whole numbers that run from 0 to here or beyond are no signed quantity that merely stops at -1. */
    private static final double FAR_ABOVE = 20;

    /** What is never 0 in a living subject; NONMEM reads an empty cell as 0. */
    private static final Pattern VITAL = Pattern.compile(
            "B?(B?WG?T|WEIGHT|BW|BODYWEIGHT|LBM|FFM|HG?T|HEIGHT|BMI|BSA|AGE|CRCL|CLCR|E?GFR|S?CREAT(ININE)?|SCR|ALB(UMIN)?|HCT|HG?B)(KG|CM|BL|Y|YRS?|YEARS)?");

    /** What has no level below 0. */
    private static final Pattern CATEGORY = Pattern.compile("SEXN?|GENDER|RACEN?|RS|SNP");

    /** What stands in a column of text where there is no value, beside the marks that every table reads as missing. */
    private static final Pattern MARK =
            Pattern.compile("(?i)\\?+|-+|[–—*]|\\.\\.+|n\\.? ?a\\.?|n/a|nan|null|#[A-Z/0]+[!?]|-9+(\\.0*)?|9{3,}");

    private MissingCodes() {}

    /** Warns if some of the values, among which NaN is missing, are a code that stands apart from the rest. */
    public static void check(Column column, double[] values, Notes notes) {
        find(column, values).values().forEach(notes::warn);
    }

    /** The codes among the values, each with its warning. */
    public static Map<Double, String> find(Column column, double[] values) {
        Map<Double, String> found = new TreeMap<>();
        DoubleSummaryStatistics others = new DoubleSummaryStatistics();
        Set<Double> suspects = new TreeSet<>();
        boolean whole = true;
        boolean zero = false;
        for (double value : values) {
            if (value == 0) zero = true;
            else if (isSmallCode(value) || isCode(value)) suspects.add(value);
            else if (!Double.isNaN(value)) {
                others.accept(value);
                whole &= value == Math.rint(value);
            }
        }
        if (others.getCount() == 0 || (suspects.isEmpty() && !(zero && others.getMax() > 2))) return found;
        String letters = Role.letters(column.name());
        if (zero) {
            if (VITAL.matcher(letters).matches()
                    && others.getMax() > 2
                    && standsApart(0, others.getMin(), others.getMax())) found.put(0.0, warning(column, 0, others));
            else others.accept(0);
        }
        // 9 is a code only among the levels 0, 1 and 2.
        if (suspects.contains(9.0)) {
            if (whole && others.getMin() >= 0 && others.getMax() <= 2 && others.getMin() < others.getMax())
                found.put(9.0, warning(column, 9, others));
            others.accept(9);
        }
        suspects.remove(9.0);
        List<Double> small = suspects.stream().filter(MissingCodes::isSmallCode).toList();
        if (CATEGORY.matcher(letters).matches()
                ? others.getMin() >= 0 && others.getMin() < others.getMax()
                : areCodes(small, others, whole ? FAR_ABOVE : 0))
            small.forEach(code -> found.put(code, warning(column, code, others)));
        else small.forEach(others::accept);
        double least = others.getMin();
        double most = others.getMax();
        double reach = APART * Math.max(most - least, least == most ? Math.abs(most) : 0);
        for (double code : suspects) {
            if (isCode(code) && (code < 0 ? least >= 0 || code < least - reach : code > most + reach))
                found.put(code, warning(column, code, others));
        }
        return found;
    }

    /** The whole numbers from -8 to -1, and 9, which are as often true values. */
    private static boolean isSmallCode(double value) {
        return value == 9 || (value < 0 && value > -9 && value == Math.rint(value));
    }

    private static boolean isCode(double value) {
        if (value > -9 && value < 99) return false;
        for (double code : CODES) {
            if (value == code) return true;
        }
        return false;
    }

    /** Small negative numbers are true values if the column may run through them, on its way to positive ones. Beside -1, values up to the last argument allow that. */
    private static boolean areCodes(List<Double> small, DoubleSummaryStatistics others, double signedUpTo) {
        double least = others.getMin();
        double most = others.getMax();
        if (least < 0) return false;

        if (small.equals(List.of(-1.0))) return most >= signedUpTo || (least >= 1 && most > least);
        return small.size() <= 3 && most >= FAR_ABOVE && least > (most - least) / 8;
    }

    /** Whether a value is negative where the others never are, or 0 where they all keep well above it. */
    static boolean standsApart(double value, double least, double most) {
        return least > 0 && (value < 0 || (value == 0 && least > (most - least) / 8));
    }

    private static String warning(Column column, double code, DoubleSummaryStatistics others) {
        return Words.printable(column.name()) + " has the value " + Words.number(code) + ", while its others run from "
                + Words.number(others.getMin()) + " to " + Words.number(others.getMax())
                + ". It was used as a number; if it means that the value is missing, "
                + (column.isLiteral ? "fill it in, or test for it in the code." : "write a dot instead.");
    }

    /** Warns of a level that looks like a mark for a missing value. */
    public static void checkLevels(String name, List<String> levels, Notes notes) {
        // A test's result is often written as + or -.
        if (levels.contains("+")) return;
        for (String level : levels) {
            if (MARK.matcher(level).matches())
                notes.warn(Words.printable(name) + " has the value " + Words.quote(level)
                        + ". It was used as a level; if it means that the value is missing, write a dot instead.");
        }
    }
}

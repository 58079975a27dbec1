package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Spellings;
import org.proxmix.input.Words;

/** The levels of columns that are read as categories: those of the codebook where it has them, and otherwise the subjects' own. */
final class Levels {
    /** Up to here, whole numbers beside a bound may be counts that end in a class, as 0, 1, 2 and {@code >2} do. */
    private static final int MOST_COUNTED = 9;

    private final Covariates covariates;
    private final Notes notes;
    private final Map<Column, List<String>> coded = new HashMap<>();

    /** For each column that has any, the first row with a level that the codebook lacks. */
    private final Map<Column, Integer> firstUnseen = new HashMap<>();

    Levels(Covariates covariates, Notes notes) {
        this.covariates = covariates;
        this.notes = notes;
    }

    /** Numbers in increasing order, then text in sorted order. Two ways to write one number are one level. */
    static int compare(String a, String b) {
        double first = Numbers.parse(a);
        double second = Numbers.parse(b);
        return Double.isNaN(first) && Double.isNaN(second) ? a.compareTo(b) : Double.compare(first + 0.0, second + 0.0);
    }

    /** The place of a level among some, or -1. */
    static int indexOf(List<String> levels, String wanted) {
        for (int k = 0; k < levels.size(); k++) {
            if (compare(levels.get(k), wanted) == 0) return k;
        }
        return -1;
    }

    /** The subjects' distinct values, in order. */
    List<String> own(Column column) {
        Set<String> levels = new TreeSet<>(Levels::compare);
        covariates
                .allRows(column)
                .filter(row -> !column.isMissing(row))
                .forEach(row -> levels.add(column.plainText(row)));
        return List.copyOf(levels);
    }

    /** The default reference comes first. Coefficients can be estimated only for the levels that are present. */
    synchronized List<String> of(Column column) {
        return coded.computeIfAbsent(column, this::code);
    }

    private List<String> code(Column column) {
        List<String> own = own(column);
        Spellings.warnOfTwins(Words.printable(column.name()) + " has the levels", own, notes);
        if (!column.isLiteral) MissingCodes.checkLevels(column.name(), own, notes);
        List<String> fitted =
                new ArrayList<>(covariates.codebook().get(column.name()).levels());
        if (fitted.isEmpty()) return own;
        List<String> unseen = new ArrayList<>(
                own.stream().filter(level -> indexOf(fitted, level) < 0).toList());
        if (unseen.size() == 1
                && fitted.get(0).equals(Codebook.UNNAMED_REFERENCE)
                && fitted.stream().skip(1).allMatch(level -> compare(unseen.get(0), level) < 0)) {
            fitted.set(0, unseen.remove(0));
            notes.warn("The result does not name the reference level of " + Words.printable(column.name()) + ", and "
                    + Words.quote(fitted.get(0)) + " was taken for it. To be sure, fit the model again.");
        }
        if (!unseen.isEmpty()) {
            int row = covariates
                    .allRows(column)
                    .filter(each -> column.matches(each, unseen.get(0)))
                    .findFirst()
                    .orElseThrow();
            firstUnseen.put(column, row);
            notes.warn(Words.printable(column.place(row)) + ": " + unseen(column, row)
                    + (unseen.size() > 1 ? "; nor with " + Words.list(unseen.subList(1, unseen.size())) : "") + ".");
        }
        if (!covariates.estimates()) return List.copyOf(fitted);
        return Stream.concat(fitted.stream().filter(level -> indexOf(own, level) >= 0), unseen.stream())
                .toList();
    }

    private String unseen(Column column, int row) {
        return Words.printable(column.name()) + " is " + Words.quote(column.text(row))
                + ", but the model was not fitted with that value, only with " + Words.list(named(column));
    }

    private List<String> named(Column column) {
        return covariates.codebook().get(column.name()).levels().stream()
                .map(level -> level.equals(Codebook.UNNAMED_REFERENCE) ? "a reference level" : level)
                .toList();
    }

    /** For a column whose levels have coefficients: one without an estimate must not pass for the reference. */
    synchronized void requireEstimated(Column column) {
        of(column);
        Integer row = firstUnseen.get(column);
        if (row != null && !covariates.estimates())
            throw new InputException(
                    column.place(row),
                    unseen(column, row),
                    "Write one of those, or fit the model again with such subjects");
    }

    /** For a column with a coefficient for each level but the first. */
    void warnOfAbsent(Column column) {
        List<String> present = of(column);
        List<String> absent = covariates.codebook().get(column.name()).levels().stream()
                .filter(level -> !level.equals(Codebook.UNNAMED_REFERENCE) && indexOf(present, level) < 0)
                .toList();
        if (!absent.isEmpty())
            notes.warn("No subject has " + Words.printable(column.name()) + " " + Words.list(absent)
                    + " as in the earlier fit, so the levels here are " + Words.list(present) + ".");
    }

    /**
     * A level that the model names, as the column spells it. A few patients need not show every level, so if nothing is
     * estimated, one that they lack is refused only where it looks like a slip.
     */
    String require(Column column, String wanted, String place) {
        List<String> levels = of(column);
        int at = indexOf(levels, wanted);
        if (at >= 0) return levels.get(at);
        List<String> fitted = covariates.codebook().get(column.name()).levels();
        if (indexOf(fitted, wanted) >= 0 || (covariates.isVariant(column) && wanted.matches("[012]"))) return wanted;
        String never = Words.printable(column.name()) + " is never " + Words.quote(wanted);
        if (covariates.estimates()
                || !fitted.isEmpty()
                || levels.stream().anyMatch(level -> Spellings.areAlike(level, wanted)))
            throw new InputException(place, never, Words.suggest(wanted, levels));
        notes.warn(never + " in these data" + (levels.isEmpty() ? "" : ", only " + Words.list(levels))
                + ". If that is right, list its levels under [codebook].");
        return wanted;
    }

    /**
     * Whether the column holds text, or did in the fit. A few words among numbers are typing errors, and bounds such as {@code >90} among
     * measurements are no levels; both are refused when read.
     */
    boolean areText(Column column) {
        Codebook.Entry fitted = covariates.codebook().get(column.name());
        if (!fitted.range().isEmpty()) return false;
        if (!fitted.levels().isEmpty())
            return fitted.levels().stream().anyMatch(level -> Double.isNaN(Numbers.parse(level)));
        int balance = 0;
        for (int i = 0; i < covariates.subjects().size(); i++) {
            for (int row : covariates.rows(column, i)) {
                if (!column.isMissing(row)) balance += column.isWords(row) ? 1 : -1;
            }
        }
        return balance > 0 && !isCapped(column);
    }

    private boolean isCapped(Column column) {
        return covariates.allRows(column).allMatch(row -> !column.isWords(row) || Cells.isBound(column.text(row)))
                && covariates
                        .allRows(column)
                        .mapToDouble(column::numberOrNaN)
                        .anyMatch(value -> value > MOST_COUNTED || value % 1 > 0);
    }
}

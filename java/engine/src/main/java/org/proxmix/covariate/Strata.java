package org.proxmix.covariate;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Quantiles;

/**
 * The groups into which a column splits the predictive checks. A subject may pass from one to another, as between periods.
 *
 * @param ofRow for each row of the data, a place in the names, or -1
 */
public record Strata(List<String> names, int[] ofRow) {
    public static final Strata NONE = new Strata(List.of(), new int[0]);

    /** Numbers with more values are cut into ranges. */
    private static final int MOST_CODES = 12;

    private static final int RANGES = 3;
    private static final int MOST = 48;

    public static Strata of(Covariates covariates, String name, Notes notes) {
        Column column = covariates.require(name, "--stratify");
        if (column.equals(covariates.records().roles().find(Role.DV))) {
            notes.warn("The predictive checks were not split by " + Words.printable(column.name())
                    + ", since simulations cannot match groups that the observations define.");
            return NONE;
        }
        int[] sources = sources(covariates, column);
        int[] known = Arrays.stream(sources).filter(row -> row >= 0).toArray();
        if (known.length == 0)
            throw new InputException(
                    "--stratify", Words.printable(column.name()) + " has no values", "Name another column");
        if (Arrays.stream(known).anyMatch(row -> Double.isNaN(column.numberOrNaN(row)))) {
            List<String> levels = Arrays.stream(known)
                    .mapToObj(column::text)
                    .distinct()
                    .sorted()
                    .toList();
            if (levels.size() > MOST)
                notes.warn("The predictive checks show only the first " + MOST + " of the " + levels.size()
                        + " values of " + Words.printable(column.name()) + ".");
            List<String> shown = levels.subList(0, Math.min(MOST, levels.size()));
            return numbered(
                    shown.stream().map(level -> column.name() + " = " + level).toList(),
                    sources,
                    row -> shown.indexOf(column.text(row)));
        }
        // A subject counts once for each of its values, however many rows it has.
        double[] sorted = Quantiles.sorted(covariates.subjects().stream()
                .flatMapToDouble(subject -> Arrays.stream(subject.rows())
                        .filter(row -> sources[row] >= 0)
                        .mapToDouble(row -> column.numberOrNaN(sources[row]) + 0.0)
                        .distinct())
                .toArray());
        double[] distinct =
                Arrays.stream(sorted).distinct().limit(MOST_CODES + 1).toArray();
        boolean coded = distinct.length <= MOST_CODES;
        // Each stratum runs up to its end, and includes it.
        double[] ends = coded
                ? distinct
                : IntStream.rangeClosed(1, RANGES)
                        .mapToDouble(r -> sorted[(int) ((long) r * (sorted.length - 1) / RANGES)])
                        .distinct()
                        .toArray();
        List<String> names = IntStream.range(0, ends.length)
                .mapToObj(r -> column.name()
                        + (coded ? " = " : r == 0 ? " up to " : " over " + Words.number(ends[r - 1]) + ", up to ")
                        + Words.number(ends[r]))
                .toList();
        return numbered(names, sources, row -> {
            int place = Arrays.binarySearch(ends, column.numberOrNaN(row) + 0.0);
            return place < 0 ? -place - 1 : place;
        });
    }

    private static Strata numbered(List<String> names, int[] sources, IntUnaryOperator stratum) {
        return new Strata(
                names,
                Arrays.stream(sources)
                        .map(row -> row < 0 ? -1 : stratum.applyAsInt(row))
                        .toArray());
    }

    /**
     * For each row of the data, the row of the column's own table that gives its value, or -1. A gap takes the subject's previous
     * value, or else its first. Only doses give an amount.
     */
    private static int[] sources(Covariates covariates, Column column) {
        Records records = covariates.records();
        boolean amounts = column.equals(records.roles().find(Role.AMT));
        IntPredicate gives = row -> !column.isMissing(row) && (!amounts || records.doses(row));
        int[] sources = new int[records.table().rowCount()];
        Arrays.fill(sources, -1);
        for (int i = 0; i < covariates.subjects().size(); i++) {
            int latest = Arrays.stream(covariates.rows(column, i))
                    .filter(gives)
                    .findFirst()
                    .orElse(-1);
            for (int row : covariates.subjects().get(i).rows()) {
                if (records.table().owns(column) && gives.test(row)) latest = row;
                sources[row] = latest;
            }
        }
        return sources;
    }
}

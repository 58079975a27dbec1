package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;

/**
 * A covariate as the report plots it, with one value for each subject.
 *
 * @param values NaN where there is none; of a categorical trait, places in the levels
 * @param levels empty unless it is categorical
 */
public record Trait(String name, double[] values, List<String> levels) {
    private static final int MOST_COLUMNS = 20;
    private static final int MOST_LEVELS = 20;

    /** Numbers with at most so many values are categories. */
    private static final int MOST_CODES = 5;

    public static Trait of(String name, double[] values) {
        double[] distinct = Arrays.stream(values)
                .filter(Double::isFinite)
                .map(value -> value + 0.0)
                .distinct()
                .limit(MOST_CODES + 1)
                .sorted()
                .toArray();
        if (distinct.length > MOST_CODES) return new Trait(name, values, List.of());
        return new Trait(
                name,
                Arrays.stream(values)
                        .map(value -> Double.isFinite(value) ? Arrays.binarySearch(distinct, value + 0.0) : Double.NaN)
                        .toArray(),
                Arrays.stream(distinct)
                        .mapToObj(value -> Words.number(Words.rounded(value, 3)))
                        .toList());
    }

    /** The first few columns without a role, each by the chosen subjects' first values. */
    public static List<Trait> ofColumns(Covariates covariates, int[] chosen) {
        List<Trait> traits = new ArrayList<>();
        for (Column column : covariates.spareColumns().limit(MOST_COLUMNS).toList()) {
            int[] firsts = Arrays.stream(chosen)
                    .map(i -> firstValue(column, covariates.rows(column, i)))
                    .toArray();
            if (Arrays.stream(firsts).noneMatch(column::isWords)) {
                traits.add(of(
                        column.name(),
                        Arrays.stream(firsts).mapToDouble(column::numberOrNaN).toArray()));
                continue;
            }
            List<String> levels = Arrays.stream(firsts)
                    .filter(row -> !column.isMissing(row))
                    .mapToObj(column::text)
                    .distinct()
                    .limit(MOST_LEVELS + 1)
                    .sorted()
                    .toList();
            if (levels.size() <= MOST_LEVELS)
                traits.add(new Trait(
                        column.name(),
                        Arrays.stream(firsts)
                                .mapToDouble(
                                        row -> column.isMissing(row) ? Double.NaN : levels.indexOf(column.text(row)))
                                .toArray(),
                        levels));
        }
        return traits;
    }

    private static int firstValue(Column column, int[] rows) {
        for (int row : rows) {
            if (!column.isMissing(row)) return row;
        }
        return rows[0];
    }
}

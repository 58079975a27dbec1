package org.proxmix.data.table;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a fit coded its covariates: all that it took from its own subjects, and that its estimates rest on. A later run codes other
 * subjects by it, however few they are.
 *
 * @param entries by the name of a column, of a variant, or of a term such as {@code log(WT/70)}
 * @param recurring the endpoints whose events recurred
 * @param extent whether the fit wrote it, or it was pieced together from a result without one
 */
public record Codebook(Map<String, Entry> entries, List<String> recurring, Extent extent) implements Serializable {
    public static final Codebook EMPTY = of(Map.of());

    /** Stands first among the levels where a result names all but the reference. */
    public static final String UNNAMED_REFERENCE = "";

    public enum Extent {
        WHOLE,
        PARTIAL
    }

    /** What an empty cell of a column means. */
    public enum Gaps {
        UNKNOWN,
        /** The column is a flag, which marks only the rows where it holds. */
        NO
    }

    /**
     * The coding of one covariate.
     *
     * @param levels of a category, with the default reference first; empty for a measurement
     * @param shares for each level, what its indicator takes where the value is missing; may be empty
     * @param mean what a missing number takes; NaN if unknown
     * @param range the least and the greatest number; may be empty
     * @param alleles of a variant, the one that is counted and then the other, as far as they are known
     */
    public record Entry(
            List<String> levels, List<Double> shares, double mean, List<Double> range, Gaps gaps, List<String> alleles)
            implements Serializable {
        public static final Entry BLANK =
                new Entry(List.of(), List.of(), Double.NaN, List.of(), Gaps.UNKNOWN, List.of());

        public Entry {
            levels = List.copyOf(levels);
            shares = List.copyOf(shares.size() == levels.size() ? shares : List.of());
            range = List.copyOf(range.size() == 2 ? range : List.of());
            alleles = List.copyOf(alleles);
        }

        public Entry withLevels(List<String> other) {
            return new Entry(other, other.equals(levels) ? shares : List.of(), mean, range, gaps, alleles);
        }

        public Entry withMean(double other) {
            return new Entry(levels, shares, other, range, gaps, alleles);
        }

        public Entry withAlleles(List<String> other) {
            return new Entry(levels, shares, mean, range, gaps, other);
        }

        /** As it stands in {@code result.json} and in a model file. */
        public Map<String, Object> fields() {
            Map<String, Object> fields = new LinkedHashMap<>();
            if (!levels.isEmpty()) fields.put("levels", levels);
            if (!shares.isEmpty()) fields.put("shares", shares);
            if (!alleles.isEmpty()) fields.put("alleles", alleles);
            if (Double.isFinite(mean)) fields.put("mean", mean);
            if (!range.isEmpty()) fields.put("range", range);
            if (gaps == Gaps.NO) fields.put("flag", true);
            return fields;
        }
    }

    public Codebook {
        entries = Collections.unmodifiableMap(new LinkedHashMap<>(entries));
        recurring = List.copyOf(recurring);
    }

    public static Codebook of(Map<String, Entry> entries) {
        return new Codebook(entries, List.of(), Extent.WHOLE);
    }

    /** In any letter case, as columns are found, but the exact name first. */
    public @Nullable Entry find(String name) {
        Entry exact = entries.get(name);
        if (exact != null) return exact;
        for (Map.Entry<String, Entry> each : entries.entrySet()) {
            if (each.getKey().equalsIgnoreCase(name)) return each.getValue();
        }
        return null;
    }

    /** {@link Entry#BLANK} if it has none. */
    public Entry get(String name) {
        return Objects.requireNonNullElse(find(name), Entry.BLANK);
    }

    /** This one, and of another what this one does not cover. */
    public Codebook over(Codebook other) {
        Map<String, Entry> all = new LinkedHashMap<>(entries);
        other.entries.forEach((name, entry) -> {
            if (find(name) == null) all.put(name, entry);
            else if (extent == Extent.PARTIAL && !entry.levels().isEmpty()) all.put(name, entry);
        });
        return new Codebook(all, recurring, extent);
    }

    /** The entries' fields, by name. */
    public Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        entries.forEach((name, entry) -> fields.put(name, entry.fields()));
        return fields;
    }
}

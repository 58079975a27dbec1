package org.proxmix.api;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A table in memory, in place of a data or covariates file. It is immutable. Messages count its rows from 1. */
public final class Columns implements Serializable {
    private static final long serialVersionUID = 1;

    private final String[] names;

    /** Each is a double[], a long[] or a String[]. */
    private final Serializable[] values;

    private final int rowCount;

    private Columns(Builder builder) {
        names = builder.columns.keySet().toArray(String[]::new);
        values = builder.columns.values().toArray(Serializable[]::new);
        rowCount = builder.rowCount;
    }

    public static Builder builder() {
        return new Builder();
    }

    public List<String> names() {
        return List.of(names);
    }

    public int rowCount() {
        return rowCount;
    }

    /** A {@link String}, which is empty if missing, or a {@link Number}, which is then NaN. Both places count from 0. */
    public Object cell(int row, int column) {
        if (values[column] instanceof double[] numbers) return numbers[row];
        if (values[column] instanceof long[] numbers) return numbers[row];
        return ((String[]) values[column])[row];
    }

    /** Collects columns of one length, and copies each. */
    public static final class Builder {
        private final Map<String, Serializable> columns = new LinkedHashMap<>();
        private int rowCount;

        private Builder() {}

        /** NaN is a missing value. */
        public Builder add(String name, double[] column) {
            return put(name, column.clone(), column.length);
        }

        public Builder add(String name, int[] column) {
            return add(name, Arrays.stream(column).asLongStream().toArray());
        }

        public Builder add(String name, long[] column) {
            return put(name, column.clone(), column.length);
        }

        /** Each is read as the cell of a file is: it may be a number or a date, and null, nothing, a dot and NA are missing. */
        public Builder add(String name, @Nullable String[] column) {
            String[] cells = new String[column.length];
            Arrays.setAll(cells, row -> Objects.requireNonNullElse(column[row], ""));
            return put(name, cells, cells.length);
        }

        private Builder put(String name, Serializable column, int length) {
            String place = "column '" + name + "'";
            if (name.isBlank() || columns.containsKey(name))
                throw new InputException(
                        place,
                        name.isBlank() ? "it has no name" : "it was added twice",
                        "Give each column a name of its own");
            if (!columns.isEmpty() && length != rowCount)
                throw new InputException(
                        place,
                        "it has " + length + " values, but the earlier columns have " + rowCount,
                        "Give each column one value for each row, with NaN or null where it is missing");
            columns.put(name, column);
            rowCount = length;
            return this;
        }

        public Columns build() {
            if (rowCount == 0)
                throw new InputException(
                        "the columns", "there are no rows", "Add columns with at least one value each");
            return new Columns(this);
        }
    }
}

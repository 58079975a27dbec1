package org.proxmix.data.event;

import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.data.time.Clock;
import org.proxmix.input.Words;

/** The columns of an event table, by role. */
public final class Roles {
    private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|∞)");

    private final Map<Role, Column> columns = new EnumMap<>(Role.class);

    /**
     * Finds the columns.
     *
     * @param declared the names that the model file gives, which win over the usual ones
     * @param takesDoses whether the model has compartments; if not, a DOSE column is an ordinary covariate
     * @param namesEndpoints whether the model's observations have a dvid; without a DVID column, CMT then gives it
     */
    public Roles(Table table, Map<Role, String> declared, boolean takesDoses, boolean namesEndpoints) {
        this(table, declared);
        for (Role role : Role.values()) {
            if (declared.containsKey(role) || (role == Role.ADM && !takesDoses)) continue;
            Column column = role == Role.AMT && !takesDoses ? table.find("AMT") : role.findIn(table);
            if (column != null && (!columns.containsValue(column) || isShared(role, column))) columns.put(role, column);
        }
        if (namesEndpoints && !has(Role.DVID) && has(Role.CMT)) columns.put(Role.DVID, get(Role.CMT));

        require(Role.ID, table);
        require(Role.TIME, table);
    }

    /** With the declared columns alone. */
    public Roles(Table table, Map<Role, String> declared) {
        for (Map.Entry<Role, String> entry : declared.entrySet()) {
            Column column = table.find(entry.getValue());
            if (column == null) {
                throw new InputException(
                        table.source(),
                        "there is no column " + Words.quote(entry.getValue()) + ", which the model names as its "
                                + entry.getKey(),
                        Words.suggest(entry.getValue(), table.names()));
            }
            columns.put(entry.getKey(), column);
        }
    }

    /** One column may give the compartment on dose rows, and the endpoint on the others. */
    private boolean isShared(Role role, Column column) {
        return (role == Role.CMT && column.equals(find(Role.DVID)))
                || (role == Role.DVID && column.equals(find(Role.CMT)));
    }

    /** Whether a column describes events, and so is no covariate. */
    public boolean describesEvents(Column column) {
        return columns.containsValue(column) && !column.equals(find(Role.ADM));
    }

    public void require(Role role, Table table) {
        if (has(role)) return;
        throw new InputException(
                table.source(),
                "there is no " + role + " column among " + Words.list(table.names()),
                "Rename the column, or name it under [data]: columns = { " + role.key() + " = \"...\" }");
    }

    public boolean has(Role role) {
        return columns.containsKey(role);
    }

    public @Nullable Column find(Role role) {
        return columns.get(role);
    }

    /** A column that is known to be there. */
    public Column get(Role role) {
        return Objects.requireNonNull(columns.get(role));
    }

    public Map<Role, Column> all() {
        return Collections.unmodifiableMap(columns);
    }

    /** The number in a row, or the fallback where the column or the value is missing. */
    public double number(Role role, int row, double fallback) {
        Column column = columns.get(role);
        if (column == null) return fallback;
        if (role == Role.LIMIT && INFINITE.matcher(column.text(row)).matches())
            return column.text(row).startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        double hours = role == Role.II || role == Role.DUR ? Clock.hours(column.text(row)) : Double.NaN;
        double value = Double.isNaN(hours) ? column.number(row) : hours;
        return Double.isNaN(value) ? fallback : value;
    }

    /** The text in a row, empty where the column or the value is missing. */
    public String text(Role role, int row) {
        Column column = columns.get(role);
        return column == null || column.isMissing(row) ? "" : column.text(row);
    }

    /** An error about one cell, which begins by quoting it. */
    public InputException fault(Role role, int row, String problem, String remedy) {
        Column column = get(role);
        String value = column.isMissing(row) ? "missing" : Words.quote(column.text(row));
        return new InputException(
                column.place(row), Words.printable(column.name()) + " is " + value + ", " + problem, remedy);
    }
}

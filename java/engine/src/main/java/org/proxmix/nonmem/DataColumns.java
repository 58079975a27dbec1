package org.proxmix.nonmem;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.data.InputRecord;
import org.proxmix.nonmem.record.Events;

/** The columns that a stream's equations can read: the data's items, and those that are worked out from them. */
final class DataColumns {
    final Events events;
    final Dataset data;

    private final Map<String, double[]> derived = new LinkedHashMap<>();

    DataColumns(Events events) {
        this.events = events;
        data = events.data;
    }

    /** A column that is worked out the first time that its name is used. */
    Node.Name derive(String name, Supplier<double[]> values) {
        if (!derived.containsKey(Events.DERIVED + name)) derived.put(Events.DERIVED + name, values.get());
        return new Node.Name(Events.DERIVED + name, data.source);
    }

    /** Null if there is no such column. */
    double @Nullable [] values(String name) {
        return data.has(name) ? data.get(name) : derived.get(name);
    }

    /** A table, and the names of its columns that have a role. */
    record Laid(Table table, Map<Role, String> roles) {}

    /**
     * Lays the records out. An item that the equations do not read keeps its gaps, since it may become a candidate.
     *
     * @param read the names that the equations read
     * @param states see {@link Events#roles}
     * @param whole whether the subjects keep their IDs and lines, and the items that are not read are there too
     */
    Laid table(Set<String> read, int states, boolean whole) {
        Map<String, double[]> columns = new LinkedHashMap<>();
        Map<Role, String> roles = new EnumMap<>(Role.class);
        for (String item : whole ? data.names() : Set.<String>of()) columns.put(item, data.withGaps(item));
        for (String name : read) {
            double[] values = values(name);
            if (values != null) columns.put(name, values);
        }
        events.roles(states).forEach((role, values) -> {
            boolean own = data.has(role.name())
                    ? Arrays.equals(values, data.get(role.name()))
                    : !columns.containsKey(role.name());
            roles.put(role, own ? role.name() : Events.DERIVED + role + " role");
            columns.put(roles.get(role), values);
        });
        // The ID of single-subject data may change from record to record. One patient keeps its own, by which
        // covariates are joined.
        boolean ownIds = whole
                && data.has("ID")
                && (data.subjects()[data.size() - 1] > 0
                        || Arrays.stream(data.get("ID")).distinct().count() == 1);
        roles.put(Role.ID, ownIds ? "ID" : Events.DERIVED + "ID");
        int[] subjects = data.subjects();
        if (!ownIds) columns.put(Events.DERIVED + "ID", data.each(row -> subjects[row] + 1));
        Table table = new Table(data.source, List.copyOf(columns.keySet()), data.notes);
        for (Column column : table.columns()) {
            column.holdsNumbers = true;
            column.isDerived = column.name().startsWith(Events.DERIVED)
                    || (!roles.containsValue(column.name()) && InputRecord.isReserved(column.name()));
            column.isLiteral = read.contains(column.name());
        }
        fill(table, List.copyOf(columns.values()), ownIds ? table.names().indexOf("ID") : -1, whole);
        return new Laid(table, roles);
    }

    private void fill(Table table, List<double[]> columns, int idAt, boolean keepsLines) {
        String[] cells = new String[columns.size()];
        for (int row = 0; row < data.size(); row++) {
            for (int c = 0; c < cells.length; c++) {
                double[] values = columns.get(c);
                if (row > 0 && values[row] == values[row - 1]) continue;
                cells[c] = Double.isNaN(values[row]) ? c == idAt ? "0" : "." : Words.number(values[row]);
                // A genotype file may spell an ID with leading zeros too.
                if (c == idAt
                        && values[row] == Math.rint(values[row])
                        && data.text("ID", row).matches("0\\d+")) cells[c] = data.text("ID", row);
            }
            table.add(keepsLines ? data.line(row) : row + 1, Arrays.asList(cells));
        }
        table.trim();
    }
}

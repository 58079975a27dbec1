package org.proxmix.family.network;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.covariate.MissingCodes;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.family.Family;
import org.proxmix.input.Notes;
import org.proxmix.input.Numbers;
import org.proxmix.input.Spellings;
import org.proxmix.input.Words;

/** Tells the nodes of a table of samples from its other columns, and warns where their states may not be what they seem. */
final class NodeColumns {
    /** A column is no node if it has more values of its own than this, and than so many times the usual column's states. */
    private static final int MOST_OWN = 5;

    private static final int TIMES_USUAL = 2;

    private NodeColumns() {}

    static List<Column> of(Table table, Notes notes) {
        Map<Column, Set<String>> states = new LinkedHashMap<>();
        Map<String, Integer> holders = new LinkedHashMap<>();
        for (Column column : table.columns()) {
            if (column.name().isEmpty() || Words.fold(column.name()).equals("ID")) continue;
            Set<String> own = new LinkedHashSet<>();
            for (int row = 0; row < table.rowCount(); row++) {
                if (!column.isMissing(row)) own.add(state(column, row));
            }
            states.put(column, own);
            for (String state : own) holders.merge(state, 1, Integer::sum);
        }
        int[] sizes = states.values().stream().mapToInt(Set::size).sorted().toArray();
        int most = sizes.length < 3 ? Integer.MAX_VALUE : Math.max(MOST_OWN, TIMES_USUAL * sizes[sizes.length / 2]);
        List<String> labels = new ArrayList<>();
        List<String> apart = new ArrayList<>();
        List<Column> nodes = new ArrayList<>();
        Set<String> used = new LinkedHashSet<>();
        states.forEach((column, own) -> {
            long unshared = own.stream()
                    .filter(state -> holders.getOrDefault(state, 0) == 1)
                    .count();
            if (unshared > most || own.isEmpty()) {
                labels.add(column.name());
                return;
            }
            if (unshared == own.size()) apart.add(column.name());
            nodes.add(column);
            used.addAll(own);
        });
        if (!labels.isEmpty())
            notes.warn("Left out columns that are empty, or have too many values of their own to be nodes: "
                    + Words.list(labels) + ".");
        if (!apart.isEmpty())
            notes.warn(
                    "An edge joins nodes that tend to be in the same state, and these share no state with any other: "
                            + Words.list(apart) + ". Code all the nodes alike, or remove those.");
        if (nodes.stream()
                .allMatch(column -> used.contains(column.name()) && Double.isNaN(Numbers.parse(column.name()))))
            notes.warn(
                    "The first row was taken for the nodes' names, though it holds only states. If it is a sample, add a header.");
        Spellings.warnOfTwins(
                "The nodes have the states",
                used.stream().filter(state -> state.length() > 1).toList(),
                notes);
        MissingCodes.checkLevels(
                "A node", used.stream().filter(state -> !state.equals("-")).toList(), notes);
        Family.warnOfTagged(table, Family.tagged(table), notes);
        return nodes;
    }

    /** Two ways to write one number are one state. */
    static String state(Column column, int row) {
        double number = column.numberOrNaN(row);
        return Double.isNaN(number) ? column.text(row) : Words.number(number);
    }
}

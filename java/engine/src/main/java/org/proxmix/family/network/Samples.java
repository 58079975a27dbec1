package org.proxmix.family.network;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.family.Family;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;

/**
 * Samples of categorical nodes, which share one set of states.
 *
 * @param rows each sample's states, as places in the list
 */
record Samples(List<String> nodes, List<String> states, byte[][] rows) {
    private static final int MOST_STATES = 100;
    private static final int MOST_NODES = 3000;

    /** A file that starts with a > is a FASTA alignment. */
    static Samples read(Path file, Family family) {
        Notes notes = family.notes();
        boolean isAlignment = InputFiles.startsWith(file, '>');
        Table table = isAlignment ? alignment(file) : family.table(file);
        List<Column> columns = isAlignment ? table.columns() : NodeColumns.of(table, notes);
        if (columns.size() < 2 || columns.size() > MOST_NODES)
            throw new InputException(
                    table.source(),
                    "there are " + Words.count(columns.size(), "node"),
                    "Give from 2 to " + MOST_NODES + " columns");
        List<String> nodes = columns.stream().map(Column::name).toList();
        if (Set.copyOf(nodes).size() < nodes.size())
            throw new InputException(
                    table.source(),
                    "two columns have the same name",
                    "Begin the file with a header that names each node");
        int[] complete =
                Matrices.indices(table.rowCount(), row -> columns.stream().noneMatch(column -> column.isMissing(row)));
        if (complete.length < table.rowCount())
            notes.warn("Left out " + Words.count(table.rowCount() - complete.length, "sample")
                    + " with a missing value. To keep them, write a state such as gap in its place.");
        Map<String, Integer> states = new LinkedHashMap<>();
        byte[][] rows = new byte[complete.length][columns.size()];
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < columns.size(); j++) {
                int state =
                        states.computeIfAbsent(NodeColumns.state(columns.get(j), complete[i]), unused -> states.size());
                if (state == MOST_STATES)
                    throw new InputException(
                            table.place(complete[i]),
                            "there are more than " + MOST_STATES + " different values by column "
                                    + Words.quote(nodes.get(j)),
                            "Keep only categorical columns, and group continuous values");
                rows[i][j] = (byte) state;
            }
        }
        if (rows.length < 2 || states.size() < 2)
            throw new InputException(
                    table.source(), "there are fewer than two complete samples, or two states", "Give more data");
        return new Samples(nodes, List.copyOf(states.keySet()), rows);
    }

    /** The nodes are the positions, from 1. A gap is a state. */
    private static Table alignment(Path file) {
        Map<Integer, StringBuilder> sequences = new LinkedHashMap<>();
        StringBuilder latest = new StringBuilder();
        int number = 0;
        for (String line : InputFiles.text(file).lines().toList()) {
            number++;
            if (line.startsWith(">")) {
                latest = new StringBuilder();
                sequences.put(number, latest);
            } else if (!line.startsWith(";")) {
                latest.append(Words.fold(line).replace('.', '-').replaceAll("[\\s*]", ""));
            }
        }
        int length = sequences.values().stream().findFirst().orElse(latest).length();
        Table table = new Table(
                file.toString(),
                IntStream.rangeClosed(1, length).mapToObj(Integer::toString).toList());
        sequences.forEach((line, sequence) -> {
            if (sequence.length() != length)
                throw new InputException(
                        file + ", line " + line,
                        "this sequence has " + sequence.length() + " positions, and the first has " + length,
                        "Align the sequences first");
            table.add(line, sequence.chars().mapToObj(Character::toString).toList());
        });
        return table;
    }
}

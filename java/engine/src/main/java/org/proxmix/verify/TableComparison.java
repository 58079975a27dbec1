package org.proxmix.verify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.proxmix.input.Words;
import org.proxmix.nonmem.TableFile;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.output.TextTable;

/** Compares some items of the tables that a run left with Proxmix's. */
final class TableComparison {
    /** Of a prediction. It leaves room for NONMEM's ODE solver, and for its search for the ETAs. */
    private static final double RELATIVE = 0.01;
    /** Of the largest prediction, for those near 0. */
    private static final double ABSOLUTE = 1e-4;

    /** One column of a table that NONMEM wrote. */
    private record Column(Path file, TableRecord table, String item, List<Printed> values) {}

    private final Folder folder;
    private final NonmemRun run;
    private final Dataset data;
    private final BitSet observations;
    private final List<Column> columns = new ArrayList<>();

    TableComparison(Folder folder, NonmemRun run, Translation stream, Predicate<String> isCompared) {
        this.folder = folder;
        this.run = run;
        data = stream.events.data;
        observations = stream.events.observations;
        for (TableRecord table : stream.stream.tables) {
            for (Path file : folder.beside(run.file)) {
                if (Folder.foldedName(file).equals(Words.fold(table.file()))
                        && table.items().stream().anyMatch(isCompared)) read(file, table, isCompared);
            }
        }
    }

    /** Without ONEHEADER, NONMEM repeats the title and the labels every 900 rows. */
    private void read(Path file, TableRecord table, Predicate<String> isCompared) {
        List<List<String>> rows = NonmemRun.readable(file).stream()
                .filter(part -> part.labels().isEmpty() || hasLabels(table, part.labels(), isCompared))
                .flatMap(part -> part.rows().stream())
                .map(TableFile.Row::fields)
                .toList();
        if (rows.stream().anyMatch(row -> row.size() != table.items().size())) return;
        for (int c = 0; c < table.items().size(); c++) {
            int column = c;
            if (isCompared.test(table.items().get(c)))
                columns.add(new Column(
                        file,
                        table,
                        table.items().get(c),
                        rows.stream().map(row -> Printed.of(row.get(column))).toList()));
        }
    }

    /** NONMEM VI cuts a label to four letters. */
    private static boolean hasLabels(TableRecord table, List<String> labels, Predicate<String> isCompared) {
        if (labels.size() != table.items().size()) return false;
        for (int c = 0; c < labels.size(); c++) {
            String item = table.items().get(c);
            if (isCompared.test(item) && !table.columns().get(c).heading().startsWith(Words.fold(labels.get(c))))
                return false;
        }
        return true;
    }

    /** Each item is judged by the first table that has it for the same records. */
    void compare(Evaluated ours, Verdict verdict) {
        if (columns.isEmpty()) return;
        Set<String> open = new LinkedHashSet<>();
        for (Column column : columns) open.add(column.item());
        Set<String> needed = new LinkedHashSet<>(open);
        for (Column column : columns) {
            needed.addAll(column.table().order());
            needed.addAll(column.table().exclusions());
        }
        Map<String, double[]> computed = ours.columns(needed);
        for (Column column : columns) {
            double[] values = computed.get(column.item());
            int[] rows = column.table().shown(data, computed);
            if (values == null || rows.length != column.values().size() || !open.contains(column.item())) continue;
            int first = firstDifference(column, values, rows);
            if (first >= 0 && folder.isShared(run.file, column.table().file())) continue;
            open.remove(column.item());
            verdict.compared.add(column.item());
            if (first < 0) continue;
            String id = Words.number(data.get("ID")[rows[first]]);
            verdict.differs(
                    id,
                    column.item() + " of ID " + id + ", on line " + data.line(rows[first]) + " of the data, is "
                            + TextTable.significant(values[rows[first]], 5) + ", and "
                            + TextTable.significant(column.values().get(first).value(), 5) + " in "
                            + folder.name(column.file()));
        }
        if (!open.isEmpty())
            verdict.note(Words.list(open) + " could not be compared, since the tables seem to be another run's");
    }

    /** The table's row; -1 if all agree. */
    private int firstDifference(Column column, double[] values, int[] rows) {
        double largest = Arrays.stream(values)
                .filter(Double::isFinite)
                .map(Math::abs)
                .max()
                .orElse(0);
        for (int k = 0; k < rows.length; k++) {
            // Where $ERROR is not called, NONMEM's variables hold what some other record left in them.
            if (!column.item().equals("PRED") && !observations.get(rows[k])) continue;
            Printed theirs = column.values().get(k);
            double allowed = theirs.slack() + RELATIVE * Math.abs(theirs.value()) + ABSOLUTE * largest;
            if (!Double.isNaN(theirs.value()) && !(Math.abs(values[rows[k]] - theirs.value()) <= allowed)) return k;
        }
        return -1;
    }
}

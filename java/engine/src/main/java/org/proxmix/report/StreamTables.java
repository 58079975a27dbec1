package org.proxmix.report;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.proxmix.input.Words;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.output.Bundle;
import org.proxmix.output.Fortran;

/** The files that a control stream's $TABLE records ask for. */
final class StreamTables {
    final List<String> warnings = new ArrayList<>();

    private final Translation stream;
    private final List<Map<String, double[]>> subproblems;
    private final Map<String, List<TableRecord>> files = new LinkedHashMap<>();

    /** For each subproblem, the items' values by record. */
    StreamTables(Translation stream, List<Map<String, double[]>> subproblems) {
        this.stream = stream;
        this.subproblems = subproblems;
        for (TableRecord table : stream.stream.tables) {
            String place = Words.printable(table.line().place());
            if (table.file().isEmpty()) continue;
            String file = StreamFiles.of(table, stream);
            if (!file.equals(table.file()))
                warnings.add("The $TABLE at " + place + " is written as " + Words.quote(file)
                        + ", since another file has its name.");
            List<String> lacking = table.items().stream()
                    .filter(item -> !subproblems.get(0).containsKey(item))
                    .distinct()
                    .toList();
            if (!lacking.isEmpty())
                warnings.add("The $TABLE at " + place + " leaves out " + Words.list(lacking)
                        + ", which Proxmix does not compute.");
            files.computeIfAbsent(file, unused -> new ArrayList<>()).add(table);
        }
    }

    void addTo(Bundle bundle) {
        files.forEach((name, tables) -> bundle.add(name, out -> {
            for (int k = 0; k < subproblems.size(); k++) {
                for (TableRecord table : tables) write(out, table, subproblems.get(k), k == 0 || !table.oneHeader());
            }
        }));
    }

    private void write(OutputStream out, TableRecord table, Map<String, double[]> all, boolean withHeader)
            throws IOException {
        List<String> items = table.items().stream().filter(all::containsKey).toList();
        double[][] columns = items.stream().map(all::get).toArray(double[][]::new);
        List<String> headings = items.stream()
                .map(item -> table.headings().getOrDefault(item, item))
                .toList();
        boolean aligned = table.separator() == ' ';
        StringBuilder text = new StringBuilder();
        if (withHeader && table.title())
            text.append(String.format(Locale.ROOT, "TABLE NO.%3d", stream.stream.tables.indexOf(table) + 1))
                    .append('\n');
        if (withHeader && table.labels())
            text.append(
                            aligned
                                    ? Fortran.header(headings, table.digits())
                                    : String.join(String.valueOf(table.separator()), headings))
                    .append('\n');
        Dataset data = stream.events.data;
        for (int row = 0; row < data.size(); row++) {
            boolean shown = switch (table.rows()) {
                case ALL -> true;
                case FIRST -> data.startsSubject(row);
                case LAST -> data.endsSubject(row);
                case FIRST_AND_LAST -> data.startsSubject(row) || data.endsSubject(row);
            };
            if (!shown) continue;
            for (int c = 0; c < columns.length; c++) {
                if (aligned || c > 0) text.append(table.separator());
                Fortran.append(text, columns[c][row], digits(items.get(c), columns[c][row], table));
            }
            text.append('\n');
            if (text.length() < 1 << 15) continue;
            out.write(text.toString().getBytes(StandardCharsets.UTF_8));
            text.setLength(0);
        }
        out.write(text.toString().getBytes(StandardCharsets.UTF_8));
    }

    /** An ID keeps all its digits, so that subjects stay apart. */
    private static int digits(String item, double value, TableRecord table) {
        return item.equals("ID")
                ? Math.max(table.digits(), Math.min(15, (int) Math.log10(Math.abs(value) + 1)))
                : table.digits();
    }
}

package org.proxmix.report;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.proxmix.input.Words;
import org.proxmix.nonmem.Pass;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.record.TableFormat;
import org.proxmix.nonmem.record.TableRecord;
import org.proxmix.output.Bundle;
import org.proxmix.output.Fortran;
import org.proxmix.output.OutputFolder;

/** The files that a control stream's $TABLE records ask for. */
final class StreamTables {
    /** A table with its number in the stream, from 1, and its own format or the one that it inherits. */
    private record Numbered(int number, TableRecord record, TableFormat format) {}

    final List<String> warnings = new ArrayList<>();

    private final Translation stream;
    private final List<Map<String, double[]>> subproblems;
    private final Map<String, List<Numbered>> files = new LinkedHashMap<>();

    /** For each subproblem, the items' values by record. */
    StreamTables(Translation stream, List<Map<String, double[]>> subproblems, Pass pass) {
        this.stream = stream;
        this.subproblems = subproblems;
        int number = 0;
        TableFormat format = TableFormat.USUAL;
        for (TableRecord table : stream.stream.tables) {
            number++;
            format = Objects.requireNonNullElse(table.format(), format);
            String place = Words.printable(table.line().place());
            if (table.file().isEmpty()) continue;
            String file = StreamFiles.ofTable(table.file(), stream);
            if (!file.equals(table.file()))
                warnings.add("The $TABLE at " + place + " is written as " + Words.quote(file)
                        + ", since another file has its name.");
            List<String> lacking = table.needed().stream()
                    .filter(item -> !subproblems.get(0).containsKey(item))
                    .distinct()
                    .toList();
            if (!lacking.isEmpty())
                warnings.add("The $TABLE at " + place + " has NaN for " + Words.list(lacking)
                        + ", which Proxmix does not compute" + (pass == Pass.SIMULATION ? " in a simulation." : "."));
            if (table.options().getOrDefault("VARCALC", "0").matches("[13]"))
                warnings.add("The $TABLE at " + place + " lacks the standard errors that VARCALC asks for.");
            if (table.has("FIXEDETAS"))
                warnings.add("The $TABLE at " + place
                        + " has its population predictions with all ETAs at 0, despite FIXEDETAS.");
            files.computeIfAbsent(file, unused -> new ArrayList<>()).add(new Numbered(number, table, format));
        }
    }

    void addTo(Bundle bundle) {
        files.forEach((name, tables) -> bundle.add(name, out -> {
            boolean first = true;
            for (Map<String, double[]> subproblem : subproblems) {
                for (Numbered table : tables) {
                    if (first || !table.record().has("ONEHEADERALL")) writeHeader(out, table);
                    writeRows(out, table, subproblem);
                    first = false;
                }
            }
        }));
    }

    private static void writeHeader(OutputStream out, Numbered table) throws IOException {
        TableRecord record = table.record();
        if (record.has("NOHEADER")) return;
        List<String> headings =
                record.columns().stream().map(TableRecord.Column::heading).toList();
        String title = String.format(Locale.ROOT, "TABLE NO.%3d", table.number());
        String labels = table.format().separator() == ' '
                ? Fortran.header(headings, table.format().digits())
                : String.join(String.valueOf(table.format().separator()), headings);
        OutputFolder.text((record.has("NOTITLE") ? "" : title + "\n") + (record.has("NOLABEL") ? "" : labels + "\n"))
                .writeTo(out);
    }

    /** An item that was not computed keeps its column, since some readers take the columns' names from the stream. */
    private void writeRows(OutputStream out, Numbered table, Map<String, double[]> all) throws IOException {
        TableFormat format = table.format();
        List<String> items = table.record().items();
        double[][] columns = items.stream().map(all::get).toArray(double[][]::new);
        int id = items.indexOf("ID");
        boolean wholeIds = table.record().options().getOrDefault("IDFORMAT", "").matches("(?i)I\\d*");
        StringBuilder text = new StringBuilder();
        for (int row : table.record().shown(stream.events.data, all)) {
            for (int c = 0; c < columns.length; c++) {
                if (format.separator() == ' ' || c > 0) text.append(format.separator());
                double value = columns[c] == null ? Double.NaN : columns[c][row];
                int start = text.length();
                if (c == id && wholeIds) text.append(Words.number(value));
                else Fortran.append(text, value, c == id ? idDigits(value, format) : format.digits());
                while (!format.padded() && text.charAt(start) == ' ') text.deleteCharAt(start);
            }
            text.append('\n');
            if (text.length() < 1 << 15) continue;
            OutputFolder.text(text.toString()).writeTo(out);
            text.setLength(0);
        }
        OutputFolder.text(text.toString()).writeTo(out);
    }

    /** An ID keeps all its digits, so that subjects stay apart. */
    private static int idDigits(double id, TableFormat format) {
        return Math.max(format.digits(), Math.min(15, (int) Math.log10(Math.abs(id) + 1)));
    }
}

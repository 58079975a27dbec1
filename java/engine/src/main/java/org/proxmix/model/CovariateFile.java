package org.proxmix.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.api.InputException;
import org.proxmix.data.Column;
import org.proxmix.data.Subject;
import org.proxmix.data.Table;
import org.proxmix.data.Words;

/** A table with one row for each subject, joined to the subjects by ID. */
final class CovariateFile {
    final Table table;
    final Column ids;
    private final int[] rows;

    CovariateFile(Table table, String idName, List<Subject> subjects) {
        this.table = table;
        Column named = table.find(idName);
        Column found = named != null ? named : table.find("ID");
        if (found == null)
            throw new InputException(
                    table.source(),
                    "there is no ID column among " + Words.list(table.names()),
                    "Name the column of subjects ID");
        ids = found;
        Map<String, Integer> rowOfId = new LinkedHashMap<>();
        for (int row = 0; row < table.rowCount(); row++) {
            Integer earlier = rowOfId.put(ids.text(row), row);
            if (earlier != null) {
                throw new InputException(
                        table.place(row),
                        "ID " + Words.quote(ids.text(row)) + " is also on line " + table.line(earlier),
                        "Keep one row for each subject");
            }
        }
        rows = new int[subjects.size()];
        List<String> absent = new ArrayList<>();
        for (int i = 0; i < rows.length; i++) {
            rows[i] = rowOfId.getOrDefault(subjects.get(i).id(), -1);
            if (rows[i] < 0) absent.add(subjects.get(i).id());
        }
        if (!absent.isEmpty()) {
            throw new InputException(
                    table.source(),
                    "there is no row for ID " + Words.list(absent) + "; the file has " + Words.list(rowOfId.keySet()),
                    "Spell the IDs as in the data file, or exclude these subjects with keep");
        }
    }

    int row(int subject) {
        return rows[subject];
    }
}

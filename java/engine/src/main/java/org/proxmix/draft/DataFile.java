package org.proxmix.draft;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.covariate.Formula;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.study.Study;
import org.proxmix.toml.ModelReader;
import org.proxmix.toml.ModelWriter;
import org.proxmix.toml.Parser;

/** The data that a draft is for, and the {@code [data]} section that reads them. */
final class DataFile {
    final Table table;
    final Map<Role, String> columns;
    final Records records;

    private final String path;
    private final @Nullable String keep;

    /** The path is as the model file is to give it. */
    DataFile(Table table, String path, Map<Role, String> columns, @Nullable String keep) {
        this.table = table;
        this.path = path;
        this.columns = columns;
        this.keep = keep;
        records = new Records(
                table,
                new Roles(table, columns, true, false),
                keep == null ? row -> true : new Formula(Parser.parse(keep, "--keep")).filter(table),
                new Notes());
    }

    IntStream rows() {
        return records.subjects().stream().flatMapToInt(subject -> Arrays.stream(subject.rows()));
    }

    /** The distinct values of a role's column on some rows, in the order in which they come. */
    List<String> values(Role role, IntPredicate among) {
        return rows().filter(among)
                .mapToObj(row -> records.roles().text(role, row))
                .filter(text -> !text.isEmpty())
                .map(Cells::identifier)
                .distinct()
                .toList();
    }

    /** The column that tells kinds of observation apart. */
    Role kindColumn() {
        return records.roles().has(Role.DVID) ? Role.DVID : Role.CMT;
    }

    List<String> kinds() {
        return values(kindColumn(), records::observes).stream()
                .map(kind -> kindColumn() == Role.CMT ? kind.replaceFirst("^-", "") : kind)
                .filter(kind -> kindColumn() != Role.CMT || !kind.equals("0"))
                .distinct()
                .toList();
    }

    /** Whether the amounts only repeat each subject's one dose on all its rows, as in R's Theoph. */
    boolean hasDoseLevels() {
        Column amounts = records.roles().find(Role.AMT);
        return amounts != null
                && !records.roles().has(Role.EVID)
                && !Words.fold(amounts.name()).equals("AMT")
                && rows().allMatch(row -> records.doses(row) && records.time(row) >= 0)
                && records.subjects().stream()
                        .allMatch(subject ->
                                Arrays.stream(subject.rows()).allMatch(row -> amounts.same(row, subject.rows()[0])));
    }

    String text(Sketch sketch) {
        Map<String, String> named = new LinkedHashMap<>();
        columns.forEach((role, name) -> {
            if (role != Role.AMT || !hasDoseLevels()) named.put(role.key(), name);
        });
        return "format = 1\n\n[data]\nfile = " + ModelWriter.value(path) + "\n"
                + (named.isEmpty() ? "" : "columns = " + ModelWriter.value(named) + "\n")
                + (keep == null ? "" : "keep = " + ModelWriter.value(keep) + "\n")
                + "\n" + sketch.text();
    }

    /** Refuses a sketch that does not suit the data. */
    Study study(Sketch sketch) {
        return new Study(
                ModelReader.read(text(sketch), "the first model", "model", Path.of(""), new Notes()),
                table,
                List.of(),
                Study.Purpose.FIT);
    }
}

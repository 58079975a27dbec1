package org.proxmix.family;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Table;
import org.proxmix.data.table.TableBuilder;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.loop.Schedule;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.report.StudyReport;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.run.Task;

/** What the commands that are not mixed models share: checking the method, and framing the result. */
public final class Family {
    private final Task task;
    private final Options options;
    private final Provenance provenance;
    private final Notes notes = new Notes();

    public Family(Task task, Path input, Options options) {
        this.task = task;
        this.options = options;
        provenance = new Provenance(options);
        provenance.input("data", input);
        provenance.fact("backend", "java");
        provenance.fact("instructions", "scalar");
        provenance.begin(task, null, List.of());
    }

    /** Reads a table, and takes on its notes. */
    public Table table(Path file) {
        Table table = TableReader.read(file, options.encoding());
        notes.include(table.notes(), "");
        return table;
    }

    /** The rows that were skipped as comments, but may be data: they are as wide as the table, and start like #tag. */
    public static List<TableBuilder.Row> tagged(Table table) {
        return table.commentedOut.stream()
                .filter(row -> row.cells().size() == table.columns().size()
                        && row.cells().get(0).matches("[#;][^#;\\s].*|#"))
                .toList();
    }

    public static void warnOfTagged(Table table, List<TableBuilder.Row> rows, Notes notes) {
        if (!rows.isEmpty())
            notes.warn("Rows that start with # or ; are comments, which leaves out " + Words.count(rows.size(), "row")
                    + " such as "
                    + Words.printable(table.source()) + ", line " + rows.get(0).line() + " ("
                    + Words.quote(rows.get(0).cells().get(0))
                    + "). If the sign belongs to the data, remove it or put another column first.");
    }

    public Notes notes() {
        return notes;
    }

    public void finished(String part) {
        provenance.finished(part);
    }

    /** The first algorithm is the default. */
    public Schedule schedule(List<Algorithm> algorithms, double usualBatch, double tolerance) {
        Algorithm algorithm = choose("--algorithm", options.algorithm(), algorithms);
        Schedule schedule =
                Schedule.of(algorithm, options.withBatch(options.batch().orElse(usualBatch)), tolerance);
        provenance.schedule(algorithm, schedule);
        schedule.warnings().forEach(notes::warn);
        return schedule;
    }

    /** The first is the default. */
    public Sampler sampler(List<Sampler> samplers) {
        Sampler sampler = choose("--sampler", options.sampler(), samplers);
        provenance.setting("sampler", sampler);
        return sampler;
    }

    private <E extends Enum<E>> E choose(String option, Optional<E> asked, List<E> offered) {
        E chosen = asked.orElse(offered.get(0));
        if (offered.contains(chosen)) return chosen;
        throw new InputException(
                option + " " + Provenance.lower(chosen),
                "it does not apply to " + task.word(),
                "Use one of: "
                        + Words.list(offered.stream().map(Provenance::lower).toList()));
    }

    public Bundle result(boolean converged, String summary, Map<String, Object> fields) {
        List<String> warnings = new ArrayList<>(notes.warnings());
        warnings.addAll(provenance.warnings());
        if (!converged) warnings.add(0, "Not converged: the estimates were still moving. Allow more --iterations.");
        Bundle bundle = new Bundle(summary + "\n" + provenance.describe() + "\n", warnings, provenance.inputs());
        Map<String, Object> json = Json.object("format", StoredResult.FORMAT, "converged", converged);
        json.putAll(fields);
        json.putAll(Json.object("skipped", StudyReport.skipped(notes), "warnings", warnings));
        bundle.addResult(json, provenance);
        return bundle;
    }
}

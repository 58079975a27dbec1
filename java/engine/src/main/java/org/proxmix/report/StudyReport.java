package org.proxmix.report;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.proxmix.api.Output;
import org.proxmix.candidate.Candidates;
import org.proxmix.covariate.Covariate;
import org.proxmix.data.event.Records;
import org.proxmix.data.table.Table;
import org.proxmix.infer.Simulator;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.Translation;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Provenance;
import org.proxmix.study.Study;
import org.proxmix.timeline.DoseRecords;

/** The outputs of the commands that fit nothing: {@code check}, {@code predict} and {@code simulate}. */
public final class StudyReport {
    private StudyReport() {}

    public static Map<String, Object> skipped(Notes notes) {
        Map<String, Object> skipped = new LinkedHashMap<>();
        notes.skipped().forEach((reason, lines) -> skipped.put(reason, lines.cardinality()));
        return skipped;
    }

    static Map<String, Object> counts(Study study) {
        Map<String, String> roles = new LinkedHashMap<>();
        study.records()
                .roles()
                .all()
                .forEach((role, column) -> roles.put(role.name(), study.followsNonmem() ? role.name() : column.name()));
        return Json.object(
                "rows",
                study.records().table().rowCount(),
                "doses",
                DoseRecords.count(study),
                "columns",
                roles,
                "skipped",
                skipped(study.notes()));
    }

    private static Bundle bundle(String summary, Study study, Provenance provenance) {
        return new Bundle(summary, provenance.warningsWith(study), provenance.inputs());
    }

    /** The text about the candidates is empty if there are none to speak of. */
    public static Bundle check(Study study, Plan plan, Theta start, String candidates, Provenance provenance) {
        return bundle(
                reading(study, plan) + "\n" + starts(study, start)
                        + (candidates.isEmpty() ? "" : "\nCandidates: " + candidates + "\n"),
                study,
                provenance);
    }

    private static String reading(Study study, Plan plan) {
        Records records = study.records();
        StringBuilder text = new StringBuilder("Data: "
                + Words.printable(records.table().source()) + "\n  "
                + Words.count(records.table().rowCount(), "row") + ": "
                + Words.count(study.subjects().size(), "subject") + ", " + Words.count(DoseRecords.count(study), "dose")
                + ", "
                + Words.count(
                        study.analysis().stream() instanceof Translation own
                                ? own.events.observations.cardinality()
                                : study.endpoints().total(),
                        "observation")
                + "\n");
        study.notes()
                .skipped()
                .forEach((reason, lines) -> text.append("  skipped ")
                        .append(Words.count(lines.cardinality(), "row"))
                        .append(" (")
                        .append(reason)
                        .append("): line ")
                        .append(ranges(lines))
                        .append('\n'));
        if (study.analysis().stream() instanceof Translation stream)
            text.append("\nModel: ")
                    .append(Words.printable(study.analysis().source()))
                    .append('\n')
                    .append(StreamReport.describe(study, stream, plan));
        else describe(study, text);
        return text.toString();
    }

    public static String describe(Study study, Candidates candidates) {
        int parameters = candidates.parameters().length;
        String terms = candidates.count() % parameters != 0
                ? Words.count(candidates.count(), "term") + " in all on "
                : Words.count(candidates.count() / parameters, "term")
                        + (study.analysis().search().candidates().size() > 1 ? " on average on " : " on each of ");
        return terms
                + Words.count(parameters, "parameter")
                + (candidates.countedAllele().isEmpty() ? "" : "; variants count " + candidates.countedAllele());
    }

    private static void describe(Study study, StringBuilder text) {
        Records records = study.records();
        List<String> roles = new ArrayList<>();
        List<String> others = records.table().names();
        records.roles().all().forEach((role, column) -> {
            roles.add(role.name().equals(column.name()) ? role.name() : column.name() + " as " + role);
            others.remove(column.name());
        });
        text.append("  columns with a role: ")
                .append(Words.printable(String.join(", ", roles)))
                .append('\n');
        if (!others.isEmpty())
            text.append("  other columns: ").append(Words.list(others)).append('\n');
        text.append("\nModel: ")
                .append(Words.printable(study.analysis().source()))
                .append('\n');
        List<String> compartments = study.model().equations().compartments();
        for (int c = 0; c < compartments.size(); c++)
            text.append(c == 0 ? "  compartments: " : ", ")
                    .append(c + 1)
                    .append(' ')
                    .append(compartments.get(c))
                    .append(c == compartments.size() - 1 ? "\n" : "");
        for (Covariate covariate : study.equationCovariates()) {
            text.append("  uses column ")
                    .append(Words.printable(covariate.name()))
                    .append(covariate.varies() ? ", which changes within subjects\n" : "\n");
        }
        for (int e = 0; e < study.model().endpoints().size(); e++) {
            Endpoint observation = study.model().endpoints().get(e);
            text.append("  observes ")
                    .append(observation.variable().name())
                    .append(" (")
                    .append(Provenance.lower(observation.response()))
                    .append(") on ")
                    .append(Words.count(study.endpoints().count(e), "row"))
                    .append('\n');
        }
    }

    private static TextTable starts(Study study, Theta start) {
        Reported reported = new Reported(study, start);
        double[] values = reported.values(start);
        TextTable table = new TextTable();
        table.add("", "start", "", "");
        for (int k = 0; k < values.length; k++) {
            Reported.Item item = reported.items().get(k);
            table.add(
                    (item.name() + " " + item.label()).strip(),
                    TextTable.significant(values[k], 4),
                    !study.followsNonmem() && start.isTypicalValue(item.entry()) ? Provenance.lower(item.scale()) : "",
                    item.fixed() ? "fixed" : "");
        }
        return table;
    }

    private static String ranges(BitSet lines) {
        StringJoiner ranges = new StringJoiner(", ");
        for (int first = lines.nextSetBit(0); first >= 0; first = lines.nextSetBit(lines.nextClearBit(first))) {
            int last = lines.nextClearBit(first) - 1;
            ranges.add(first == last ? Integer.toString(first) : first + "-" + last);
        }
        return ranges.toString();
    }

    /** The values are by observation. */
    public static Output predictions(Study study, double[] values, Provenance provenance) {

        Bundle bundle = bundle(
                "Predicted " + Words.count(study.endpoints().total(), "row") + " of "
                        + Words.count(study.subjects().size(), "subject") + ".\n",
                study,
                provenance);
        bundle.add("predictions.csv", FitTables.predictions(study, Map.of("PRED", values)));
        return bundle;
    }

    /** Simulated records, as they would be read from their file. */
    public static Table table(Study study, Simulator.Replicate replicate) {
        return new SimulatedData(study, replicate).sheet().toTable("the simulated data");
    }

    /** The first replicate becomes a data file, and all of them a table for vpc. The predictions are the population's. */
    public static Output simulation(
            Study study, List<Simulator.Replicate> replicates, double[] predictions, Provenance provenance) {

        Sheet sheet = new SimulatedData(study, replicates.get(0)).sheet();
        Bundle bundle = bundle(
                "Simulated " + Words.count(study.subjects().size(), "subject") + " in "
                        + Words.count(sheet.rowCount(), "row") + ".\n",
                study,
                provenance);
        bundle.add("data.csv", sheet);
        if (replicates.size() > 1)
            NonmemTables.addSimulation(
                    bundle,
                    study,
                    replicates.stream().map(Simulator.Replicate::values).toList(),
                    predictions);
        return bundle;
    }
}

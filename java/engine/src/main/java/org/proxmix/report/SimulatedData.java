package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.proxmix.covariate.Covariate;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.infer.Simulator;
import org.proxmix.model.Response;
import org.proxmix.output.Sheet;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Study;

/** A study's data file again, with simulated observations in place of its own. */
public final class SimulatedData {
    /** A row of the file, with some cells replaced. */
    private record Line(int row, double time, Map<Role, Object> changes, int covariatesRow) {}

    private final Study study;
    private final Records records;
    private final Simulator.Replicate replicate;
    private final Map<Integer, FollowUp> followUps = new HashMap<>();
    private final List<Line> lines = new ArrayList<>();
    private final Censoring censoring;
    private final int[] observationOfRow;

    public SimulatedData(Study study, Simulator.Replicate replicate) {
        this.study = study;
        this.replicate = replicate;
        records = study.records();
        censoring = new Censoring(study);
        for (int e = 0; e < study.model().endpoints().size(); e++) {
            if (study.model().endpoints().get(e).response().isHazard()) followUps.put(e, new FollowUp(study, e));
        }
        observationOfRow = study.observations().byRow();
        for (int subject = 0; subject < study.subjects().size(); subject++) addSubject(subject);
    }

    private void addSubject(int subject) {
        int[] rows = study.subjects().get(subject).rows();
        // Doses and other rows go on while anything is still observed.
        double lastSeen = Arrays.stream(rows)
                .map(study.endpoints()::of)
                .filter(endpoint -> endpoint >= 0)
                .mapToDouble(endpoint -> replicate.stops()[endpoint][subject])
                .max()
                .orElseThrow();
        // An old event's row stays only to mark where a covariate changes.
        boolean keepsOldEvents = study.equationCovariates().stream().anyMatch(Covariate::varies);
        List<Line> own = new ArrayList<>();
        for (int row : rows) {
            int endpoint = study.endpoints().of(row);
            double time = records.time(row);
            if (replicate.events().containsKey(endpoint)
                    ? keepsOldEvents && time > followUp(endpoint).entries()[subject] && time < end(endpoint, subject)
                    : time <= (endpoint < 0 ? lastSeen : replicate.stops()[endpoint][subject]))
                own.add(new Line(row, time, changes(row, endpoint), row));
        }
        replicate.events().forEach((endpoint, events) -> addEvents(subject, endpoint, events.get(subject), own));
        if (!replicate.events().isEmpty()) own.sort(Comparator.comparingDouble(Line::time));
        lines.addAll(own);
    }

    private FollowUp followUp(int endpoint) {
        return Objects.requireNonNull(followUps.get(endpoint));
    }

    /** Of a simulated subject's time at risk. */
    private double end(int endpoint, int subject) {
        return Math.min(followUp(endpoint).ends()[subject], replicate.stops()[endpoint][subject]);
    }

    /** The rows of one cause: any late entry, the events, and the end of the time at risk unless an event of this cause is that. */
    private void addEvents(int subject, int endpoint, List<Double> times, List<Line> own) {
        int[] rows = study.subjects().get(subject).rows();
        int template = Arrays.stream(rows)
                .filter(row -> study.endpoints().of(row) == endpoint)
                .findFirst()
                .orElse(-1);
        FollowUp followUp = followUp(endpoint);
        double entry = followUp.entries()[subject];
        if (template < 0 || end(endpoint, subject) < entry) return;
        if (followUp.hasLateEntry()) own.add(eventLine(rows, template, entry, 0));
        for (double time : times) own.add(eventLine(rows, template, time, 1));
        if (followUp.repeated() || times.isEmpty()) own.add(eventLine(rows, template, end(endpoint, subject), 0));
    }

    private Line eventLine(int[] rows, int template, double time, int happened) {
        int next = Arrays.stream(rows)
                .filter(row -> records.time(row) >= time)
                .findFirst()
                .orElse(rows[rows.length - 1]);
        return new Line(template, time, Map.of(Role.TIME, time, Role.DV, happened), next);
    }

    private Map<Role, Object> changes(int row, int endpoint) {
        if (endpoint < 0) return Map.of(Role.DV, ".");
        double value = replicate.values()[observationOfRow[row]];
        if (study.model().endpoints().get(endpoint).response() == Response.LIFETIME) {
            double end = records.value(row) == 1 ? followUp(endpoint).longest() : records.time(row);
            return Map.of(Role.TIME, Math.min(value, end), Role.DV, value <= end ? 1 : 0);
        }
        Censoring.Value seen = censoring.of(observationOfRow[row], value);
        return Map.of(Role.DV, seen.value(), Role.CENS, seen.side(), Role.LIMIT, ".");
    }

    /** The new file has decimal points and elapsed times, whatever the old one had, so its dates are left out. */
    private Object cell(Column column, int row) {
        if (column.equals(records.roles().get(Role.TIME))) return records.time(row);
        if (column.name().matches("(?i)DAT[E123]")) return ".";
        return column.plainText(row);
    }

    public Sheet sheet() {
        Table table = records.table();
        List<String> header = table.names();
        boolean hasValues = records.roles().has(Role.DV);
        if (!hasValues) header.add("DV");
        Set<String> varying = study.equationCovariates().stream()
                .filter(Covariate::varies)
                .map(covariate -> covariate.name().replaceFirst("=.*", ""))
                .collect(Collectors.toSet());
        return new Sheet(header, lines.size(), index -> {
            Line line = lines.get(index);
            List<Object> cells = new ArrayList<>();
            for (Column column : table.columns())
                cells.add(cell(
                        column,
                        varying.contains(column.name())
                                        || column.equals(records.roles().find(Role.OCC))
                                ? line.covariatesRow()
                                : line.row()));
            if (!hasValues) cells.add(line.changes().getOrDefault(Role.DV, "."));
            line.changes().forEach((role, value) -> {
                if (records.roles().has(role))
                    cells.set(table.columns().indexOf(records.roles().get(role)), value);
            });
            return cells;
        });
    }
}

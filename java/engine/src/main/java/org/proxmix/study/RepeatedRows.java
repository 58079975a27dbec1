package org.proxmix.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;

/** Warns of doses and observations that stand twice, as a slip in merging files leaves them. Both are used, as in NONMEM. */
final class RepeatedRows {
    private static final Pattern ROW_NUMBER = Pattern.compile("|X|ROW(ID|NO|NUM)?|NUM|LINE|REC(ORD)?|INDEX|SEQ");

    /** An additional dose falls on a time if it is within this share of its interval. */
    private static final double ROUNDING = 1e-6;

    /** A row is compared with at most so many before it, since a whole subject may stand at one time. */
    private static final int MOST_TIED = 50;

    /** A row, and the earlier one that it repeats. */
    private record Pair(int earlier, int later) {}

    private final Study study;
    private final Records records;
    private final Roles roles;

    /** Those that tell doses apart, and observations: their own, and what the model reads. */
    private final List<Column> doseColumns = new ArrayList<>();

    private final List<Column> readColumns = new ArrayList<>();

    /** All but those that number the rows. */
    private final List<Column> allColumns = new ArrayList<>();

    private final List<Pair> doses = new ArrayList<>();
    private final List<Pair> additional = new ArrayList<>();
    private final List<Pair> observations = new ArrayList<>();

    /** Observations that share a time with an earlier one of their kind, and differ from it. */
    private int replicates;

    RepeatedRows(Study study) {
        this.study = study;
        records = study.records();
        roles = records.roles();
        for (Column column : records.table().columns()) {
            if (!column.isDerived
                    && !ROW_NUMBER.matcher(Role.letters(column.name())).matches()) allColumns.add(column);
            if (study.covariates().isMentioned(column)
                    && !column.isDerived
                    && !roles.all().containsValue(column)) readColumns.add(column);
        }
        doseColumns.addAll(readColumns);
        for (Role role : Stream.concat(Role.OF_AMOUNTS.stream(), Stream.of(Role.CMT, Role.ADM))
                .toList()) {
            if (roles.has(role)) doseColumns.add(roles.get(role));
        }
        for (Role role : List.of(Role.CMT, Role.OCC)) {
            if (roles.has(role)) readColumns.add(roles.get(role));
        }
    }

    void warn() {
        for (Subject subject : study.subjects()) inspect(subject.rows());
        warn(
                doses,
                "repeats the dose of line",
                "both were given. If it was given once, remove a row; if twice, one row with the sum says so.");
        warn(
                additional,
                "has a dose that is also among the ADDL doses of line",
                "both were given. If it was given once, lower ADDL or remove the row.");
        // Among true replicates, a few agree by chance; in a design, every DV is the same placeholder.
        if (observations.size() > replicates
                && IntStream.range(0, study.observations().count())
                                .mapToDouble(study.observations()::value)
                                .distinct()
                                .limit(2)
                                .count()
                        > 1)
            warn(
                    observations,
                    "repeats the observation of line",
                    "both were counted. If it was made once, remove a row.");
    }

    private void warn(List<Pair> pairs, String what, String outcome) {
        if (pairs.isEmpty()) return;
        Pair first = pairs.get(0);
        study.notes()
                .warn(Words.printable(records.table().place(first.later())) + " (ID "
                        + Words.quote(roles.get(Role.ID).identifier(first.later())) + ") " + what + " "
                        + records.table().line(first.earlier())
                        + (pairs.size() == 1 ? "" : ", and is the first of " + pairs.size() + " such rows") + "; "
                        + outcome);
    }

    private void inspect(int[] rows) {
        List<Integer> running = new ArrayList<>();
        // The rows from here on are at one time, with no reset between them.
        int tied = 0;
        for (int k = 0; k < rows.length; k++) {
            int row = rows[k];
            boolean restarts = records.resets(row) || (records.doses(row) && roles.number(Role.SS, row, 0) == 1);
            if (restarts || records.time(row) != records.time(rows[tied])) tied = k;
            if (restarts) running.clear();
            if (records.doses(row) && roles.number(Role.AMT, row, 0) > 0)
                inspectDose(row, Arrays.stream(rows, Math.max(tied, k - MOST_TIED), k), running);
            if (tied < k && isMeasured(row))
                inspectObservation(row, Arrays.stream(rows, Math.max(tied, k - MOST_TIED), k));
        }
    }

    /** The running rows are those whose additional doses are not over. */
    private void inspectDose(int row, IntStream tied, List<Integer> running) {
        if (!study.model().equations().compartments().isEmpty())
            tied.filter(other -> records.doses(other) && areAlike(doseColumns, row, other))
                    .findFirst()
                    .ifPresentOrElse(other -> doses.add(new Pair(other, row)), () -> inspectAdditional(row, running));
        if (roles.number(Role.ADDL, row, 0) > 0 && roles.number(Role.II, row, 0) > 0) running.add(row);
    }

    private void inspectAdditional(int row, List<Integer> running) {
        running.removeIf(other -> intervals(other, row) > roles.number(Role.ADDL, other, 0) + ROUNDING);
        for (int other : running) {
            double intervals = intervals(other, row);
            if (intervals < 1 - ROUNDING
                    || Math.abs(intervals - Math.rint(intervals)) > ROUNDING
                    || !Stream.of(Role.AMT, Role.CMT, Role.ADM)
                            .allMatch(role -> roles.text(role, row).equals(roles.text(role, other)))) continue;
            additional.add(new Pair(other, row));
            return;
        }
    }

    private double intervals(int dose, int row) {
        return (records.time(row) - records.time(dose)) / roles.number(Role.II, dose, 0);
    }

    /** Events, counts, categories, zeros and limits agree too often for that to mean anything. */
    private boolean isMeasured(int row) {
        if (!study.purpose().isObserved() || study.endpoints().of(row) < 0) return false;
        Endpoint endpoint = study.model().endpoints().get(study.endpoints().of(row));
        return endpoint.response().isContinuous()
                && endpoint.flag() == null
                && records.value(row) != 0
                && study.endpoints().censoring(row) == 0;
    }

    private void inspectObservation(int row, IntStream tied) {
        int[] others = tied.filter(other ->
                        study.endpoints().of(other) == study.endpoints().of(row)
                                && isMeasured(other)
                                && areAlike(readColumns, row, other))
                .toArray();
        if (others.length == 0) return;
        Arrays.stream(others)
                .filter(other -> areAlike(allColumns, row, other))
                .findFirst()
                .ifPresentOrElse(other -> observations.add(new Pair(other, row)), () -> replicates++);
    }

    private static boolean areAlike(List<Column> columns, int row, int other) {
        return columns.stream()
                .allMatch(column -> column.same(row, other) || column.numberOrNaN(row) == column.numberOrNaN(other));
    }
}

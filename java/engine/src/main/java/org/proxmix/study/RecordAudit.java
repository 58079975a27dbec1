package org.proxmix.study;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.proxmix.covariate.MissingCodes;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.model.Response;

/** Warns of what the data seem to say about the observations, and the model does not use. */
final class RecordAudit {
    private static final Pattern LIMIT_FLAG = Pattern.compile(
            "(IS|DV)?([AB]L?L?OQ|[AB]U?LOQ|[AB]LQ|[AB]QL|BL?L?OD|BDL|BELOW.*|CENSOR.*)(FLAG|FL|FN|N|YN)?|(L?LOQ|LOD)(FLAG|FL)");

    private static final Pattern LIMIT = Pattern.compile("A?L?LOQ|LOD");
    private static final Pattern NO = Pattern.compile("(?i)n|no|f|false");

    /** Rows that begin so many times their own span after time 0 are not counted from there. */
    private static final double DISTANT = 10;

    private final Study study;
    private final Records records;
    private final Roles roles;
    private final Endpoints endpoints;
    private final Notes notes;

    RecordAudit(Study study) {
        this.study = study;
        records = study.records();
        roles = records.roles();
        endpoints = study.endpoints();
        notes = study.notes();
    }

    void run() {
        for (int e = 0; e < study.model().endpoints().size(); e++) {
            int[] rows = Arrays.stream(study.observations().of(e))
                    .map(study.observations()::row)
                    .toArray();
            Response response = study.model().endpoints().get(e).response();
            warnOfCompartments(study.model().endpoints().get(e).variable().name(), rows);
            if (response == Response.EVENT) new FollowUp(study, e).warnOfLateEntry();
            if (response.isHazard() && study.purpose().isObserved()) new EventAudit(study, e).run();
            if (!roles.has(Role.DV)) continue;
            String name = roles.get(Role.DV).name();
            if (response.isContinuous())
                MissingCodes.check(
                        roles.get(Role.DV),
                        Arrays.stream(rows)
                                .filter(records::observes)
                                .mapToDouble(records::value)
                                .toArray(),
                        notes);
            if (response.isHazard() && Role.letters(name).matches("CNSR|CENSOR.*"))
                notes.warn(
                        "A 1 in " + Words.printable(name) + " was read as an event. If it marks censoring, recode it.");
        }
        warnOfIgnoredValues();
        warnOfDoseLevels();
        warnOfDistantStarts();
        if (roles.has(Role.LIMIT)
                && !roles.has(Role.CENS)
                && first(row -> endpoints.of(row) >= 0
                                && Double.isFinite(roles.get(Role.LIMIT).numberOrNaN(row)))
                        >= 0) notes.warn("LIMIT was not used, because there is no CENS column.");
        for (Column column : records.table().columns()) {
            if (!roles.all().containsValue(column) && !study.covariates().isMentioned(column)) inspect(column);
        }
    }

    private IntStream rows() {
        return study.subjects().stream().flatMapToInt(subject -> Arrays.stream(subject.rows()));
    }

    private int first(IntPredicate test) {
        return rows().filter(test).findFirst().orElse(-1);
    }

    private void warnOfCompartments(String variable, int[] rows) {
        Column column = roles.find(Role.CMT);
        if (column == null
                || column.equals(roles.find(Role.DVID))
                || study.covariates().isMentioned(column)) return;
        Set<String> named = new LinkedHashSet<>();
        for (int k = 0; k < rows.length; k++) {
            int row = rows[k];
            if ((k > 0 && column.same(row, rows[k - 1])) || column.isMissing(row) || column.numberOrNaN(row) == 0)
                continue;
            named.add(Words.fold(Cells.identifier(column.text(row).replaceFirst("^-", ""))));
        }
        if (named.size() > 1)
            notes.warn(
                    "Observations with CMT " + Words.list(named) + " were all taken for " + variable
                            + ". If they are different things, give each an [observations] section with its CMT as dvid, and write columns = { dvid = \"CMT\" } under [data].");
    }

    /** A column DOSE often repeats a subject's dose level on each of its rows. */
    private void warnOfDoseLevels() {
        if (roles.has(Role.EVID)
                || !roles.has(Role.AMT)
                || study.model().equations().compartments().isEmpty()) return;
        List<String> ids = study.subjects().stream()
                .filter(subject -> subject.rows().length > 2
                        && Arrays.stream(subject.rows()).allMatch(records::doses))
                .map(Subject::id)
                .toList();
        if (!ids.isEmpty())
            notes.warn(
                    "Every row of ID " + Words.list(ids) + " has an amount in "
                            + Words.printable(roles.get(Role.AMT).name())
                            + ", and was taken for a new dose. If it is only the dose level, add a column EVID with 1 on the doses and 0 elsewhere.");
    }

    /** As where TIME is a calendar year, or an age. */
    private void warnOfDistantStarts() {
        if (!study.model().equations().hasStarts()) return;
        double earliest = rows().mapToDouble(records::time).min().orElse(0);
        double latest = rows().mapToDouble(records::time).max().orElse(0);
        if (latest > earliest && earliest > DISTANT * (latest - earliest))
            notes.warn("The states take their starts x(0) at time 0, long before the first row at "
                    + Words.number(earliest) + ". If they are meant for the first row, count time from there.");
    }

    private void warnOfIgnoredValues() {
        if (!study.purpose().isObserved()) return;
        int censored = !roles.has(Role.CENS)
                ? -1
                : first(each -> records.predicts(each)
                        && !records.observes(each)
                        && roles.number(Role.MDV, each, 0) == 0
                        && endpoints.censoring(each) != 0);
        if (censored >= 0)
            notes.warn(Words.printable(records.table().place(censored))
                    + " is the first censored row without a DV; such rows were left out. Write the limit as their DV.");
        if (!roles.has(Role.EVID)) return;
        int row = first(each ->
                !records.predicts(each) && Math.abs(records.value(each)) > 0 && roles.number(Role.MDV, each, 0) == 0);
        if (row >= 0)
            notes.warn(Words.printable(records.table().place(row))
                    + " is the first with a DV that was not fitted because EVID is not 0."
                    + " Give such an observation a row of its own, or set MDV to 1.");
    }

    private void inspect(Column column) {
        String name = Role.letters(column.name());
        boolean continuous = study.model().endpoints().stream()
                .anyMatch(observation -> observation.response().isContinuous());
        if (continuous
                && (LIMIT_FLAG.matcher(name).matches() || LIMIT.matcher(name).matches())) {
            inspectLimits(
                    column,
                    LIMIT.matcher(name).matches()
                            && first(row -> isSet(column, row) && column.numberOrNaN(row) != 1 && !column.isWords(row))
                                    >= 0);
        } else if (name.matches("ENTRY|ENTRYTIME|TENTRY|TSTART|START")) {
            if (study.model().endpoints().stream()
                            .anyMatch(observation -> observation.response().isHazard() && observation.entry() == null)
                    && first(row -> column.numberOrNaN(row) > 0) >= 0)
                notes.warn(
                        Words.printable(column.name())
                                + " was not used, and every subject is at risk from time 0. For late entry, start each subject with a row at that time and DV 0, and write entry = \"first-row\".");
        } else {
            for (Role role : Role.values()) {
                boolean ofDoses = role != Role.MDV && role != Role.DVID && role != Role.EVID;
                if (!role.isAlias(name)
                        || (roles.has(role) && role != Role.MDV)
                        || (ofDoses && study.model().equations().compartments().isEmpty())) continue;
                boolean numbers = role == Role.CMT || role == Role.ADM || role == Role.DVID;
                if (first(row -> isSet(column, row)
                                && !(numbers && column.numberOrNaN(row) == 1)
                                && (ofDoses ? records.doses(row) || role == Role.AMT : endpoints.of(row) >= 0))
                        >= 0)
                    notes.warn("The column " + Words.printable(column.name()) + " was not used. "
                            + (role == Role.MDV
                                    ? "To leave out the rows that it marks, use keep under [data]."
                                    : "If it is the " + role + ", name it under [data]: columns = { " + role.key()
                                            + " = \"" + Words.printable(column.name()) + "\" }."));
            }
        }
    }

    private static boolean isSet(Column column, int row) {
        return !column.isMissing(row)
                && column.numberOrNaN(row) != 0
                && !(column.isWords(row) && NO.matcher(column.text(row)).matches());
    }

    /** The column flags values beyond a limit of quantification, or else holds that limit. */
    private void inspectLimits(Column column, boolean holdsLimit) {
        int[] flagged = rows().filter(row -> records.predicts(row)
                        && roles.number(Role.MDV, row, 0) == 0
                        && endpoints.censoring(row) == 0
                        && (endpoints.of(row) >= 0 || !records.observes(row))
                        && (holdsLimit ? records.value(row) <= column.numberOrNaN(row) : isSet(column, row)))
                .toArray();
        if (flagged.length == 0) return;
        boolean valued = Arrays.stream(flagged).anyMatch(records::observes);
        notes.warn(Words.printable(column.name()) + (holdsLimit ? " is at or above DV on " : " flags ")
                + Words.count(flagged.length, "row") + ", first on line "
                + records.table().line(flagged[0]) + ", but the model does not use it, so such rows "
                + (valued ? "count as exact values" : "are left out")
                + ". To censor them, write the limit as DV and "
                + (holdsLimit
                        ? "add a column CENS with 1 there."
                        : "name the flag under [data]: columns = { cens = \"" + Words.printable(column.name())
                                + "\" }."));
    }
}

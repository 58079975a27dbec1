package org.proxmix.data.event;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.data.table.Cells;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.data.table.TableBuilder;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** A table's rows as events, by NONMEM's conventions, grouped into subjects and put in time order. */
public final class Records {
    private static final int PREDICTS = 1;
    private static final int OBSERVES = 2;
    private static final int DOSES = 4;
    private static final int RESETS = 8;

    private static final Pattern CENSORED =
            Pattern.compile("(?i)[<>≤≥].*|[AB](LO?Q|QL|LO?D|DL|LLOQ).*|[LU]?LO[QD]|N\\.?[DQ]\\.?");

    private final Table table;
    private final Roles roles;
    private final byte[] kinds;
    private final double[] times;
    private final List<String> disordered = new ArrayList<>();
    private final List<Subject> subjects = new ArrayList<>();

    public Records(Table table, Roles roles, IntPredicate keep, Notes notes) {
        this.table = table;
        this.roles = roles;
        kinds = new byte[table.rowCount()];

        Column ids = roles.get(Role.ID);
        Map<String, Integer> numbers = new LinkedHashMap<>();
        int[] subjectOf = new int[table.rowCount()];
        int[] counts = new int[16];
        Set<String> scattered = new LinkedHashSet<>();
        for (int row = 0, previous = -1; row < subjectOf.length; row++) {
            subjectOf[row] = -1;
            if (!keep.test(row)) {
                notes.skip("excluded by keep", table.line(row));
                continue;
            }
            if (ids.isMissing(row))
                throw roles.fault(Role.ID, row, "but every row needs one", "Fill it in on each of the subject's rows");
            if (previous >= 0 && ids.same(row, previous)) {
                subjectOf[row] = subjectOf[previous];
            } else {
                Integer known = numbers.putIfAbsent(ids.identifier(row), numbers.size());
                subjectOf[row] = known == null ? numbers.size() - 1 : known;
                if (known != null && known != subjectOf[previous]) scattered.add(ids.text(row));
            }
            if (subjectOf[row] == counts.length) counts = Arrays.copyOf(counts, 2 * counts.length);
            counts[subjectOf[row]]++;
            kinds[row] = (byte) classify(row, previous >= 0 && subjectOf[previous] == subjectOf[row] ? previous : -1);
            previous = row;
        }
        if (numbers.isEmpty())
            throw new InputException(table.source(), "keep excludes every row", "Correct the condition under [data]");
        for (int i = 0; i < numbers.size(); i++) subjects.add(new Subject(ids, new int[counts[i]]));
        for (int row = subjectOf.length - 1; row >= 0; row--) {
            if (subjectOf[row] >= 0) subjects.get(subjectOf[row]).rows()[--counts[subjectOf[row]]] = row;
        }

        warnOfCommentedSubjects(notes);
        times = Times.read(table, roles, subjects, notes);
        List<String> marked = numbers.keySet().stream()
                .filter(id -> id.startsWith("C") && numbers.containsKey(id.substring(1)))
                .toList();
        if (!marked.isEmpty())
            notes.warn("These IDs are subjects of their own: " + Words.list(marked)
                    + ". To skip a row, start it with #, or put C in a column named C.");
        numbers.keySet().stream()
                .filter(id ->
                        id.length() > 1 && id.charAt(0) == '0' && numbers.containsKey(id.replaceFirst("^0+(?=.)", "")))
                .findFirst()
                .ifPresent(id -> notes.warn(
                        "IDs such as " + Words.quote(id) + " and " + Words.quote(id.replaceFirst("^0+(?=.)", ""))
                                + " count as different subjects. If they are the same, spell them alike."));
        for (Subject subject : subjects) {
            if (sort(subject.rows())) disordered.add(subject.id());
        }
        if (!scattered.isEmpty())
            notes.warn("Rows with the same ID are scattered through the file, and were joined into one subject: "
                    + Words.list(scattered) + ".");
    }

    /** By NONMEM's own rules: a subject is a run of adjacent rows, which apply in their order, and every time is a number. */
    public Records(Table table, Roles roles) {
        this.table = table;
        this.roles = roles;
        kinds = new byte[table.rowCount()];
        times = new double[table.rowCount()];
        Column ids = roles.get(Role.ID);
        for (int row = 0, first = 0; row < times.length; row++) {
            kinds[row] = (byte) classify(row, row > first ? row - 1 : -1);
            times[row] = roles.get(Role.TIME).number(row);
            if (row + 1 < times.length && ids.same(row, row + 1)) continue;
            subjects.add(new Subject(ids, IntStream.rangeClosed(first, row).toArray()));
            first = row + 1;
        }
    }

    /** The previous row is the subject's own, or -1. */
    private int classify(int row, int previous) {
        double amount = roles.number(Role.AMT, row, 0);
        if (amount < 0) throw roles.fault(Role.AMT, row, "but an amount cannot be negative", "Correct the dose");
        double mdv = roles.number(Role.MDV, row, 0);
        if (mdv != 0 && mdv != 1 && mdv != 100 && mdv != 101)
            throw roles.fault(Role.MDV, row, "but it must be 0, 1, 100 or 101", "Write 1 where DV is to be ignored");
        double evid = roles.number(Role.EVID, row, Double.NaN);
        if (Double.isNaN(evid)) {
            double dv = mdv != 0 ? Double.NaN : checkedValue(row);
            if (amount == 0 && !isSteadyWithoutAmount(row, previous, dv))
                return Double.isNaN(dv) ? PREDICTS : PREDICTS | OBSERVES;
            return Double.isNaN(dv) || dv == 0 ? DOSES : DOSES | PREDICTS | OBSERVES;
        }

        if (evid == 1 || evid == 101) return DOSES;
        if (evid == 4) return RESETS | DOSES;
        if (evid != 0 && evid != 2 && evid != 3) {
            throw roles.fault(
                    Role.EVID,
                    row,
                    "which is no known event",
                    "Use 0 for an observation, 1 for a dose, 2 for another event, 3 for a reset, or 4 for a reset and dose");
        }
        if (amount > 0 && !Words.fold(roles.get(Role.AMT).name()).equals("DOSE")) {
            throw roles.fault(
                    Role.AMT,
                    row,
                    "but EVID says that the row is no dose",
                    "Give the dose a row of its own with EVID 1, or clear the amount");
        }
        if (evid != 0) return evid == 3 ? RESETS : 0;
        return mdv != 0 || Double.isNaN(checkedValue(row)) ? PREDICTS : PREDICTS | OBSERVES;
    }

    /** A constant infusion, or with no rate, a system at rest. An SS or RATE that only repeats a dose's is neither. */
    private boolean isSteadyWithoutAmount(int row, int previous, double dv) {
        if (roles.number(Role.SS, row, 0) == 0) return false;
        boolean repeats = previous >= 0 && roles.number(Role.SS, previous, 0) != 0;
        if (roles.number(Role.RATE, row, 0) != 0)
            return !repeats
                    || Double.isNaN(dv)
                    || dv == 0
                    || !roles.get(Role.RATE).same(row, previous);
        return !repeats && Double.isNaN(dv) && roles.number(Role.II, row, 0) == 0;
    }

    /** Rows that start with # are comments. Where they hold a subject's only rows, the # may be a part of its ID. */
    private void warnOfCommentedSubjects(Notes notes) {
        if (table.commentedOut.isEmpty()) return;
        Column ids = roles.get(Role.ID);
        int idAt = table.columns().indexOf(ids);
        int timeAt = table.columns().indexOf(roles.get(Role.TIME));
        Set<String> present =
                IntStream.range(0, table.rowCount()).mapToObj(ids::identifier).collect(Collectors.toSet());
        Set<String> lost = new LinkedHashSet<>();
        for (TableBuilder.Row row : table.commentedOut) {
            if (row.cells().size() <= Math.max(idAt, timeAt)) continue;
            String id = row.cells().get(idAt);
            if (row.uncommented(timeAt).matches("[-+]?[\\d.].*|.*\\d:\\d.*")
                    && !present.contains(Cells.identifier(row.uncommented(idAt)))) lost.add(id);
        }
        if (!lost.isEmpty())
            notes.warn("Rows that start with # or ; are comments, which leaves out all of ID " + Words.list(lost)
                    + ". If the sign belongs to the data, remove it or put another column first.");
    }

    /** Sorts by time between resets, keeping file order among equal times; says whether anything moved. */
    private boolean sort(int[] rows) {
        boolean moved = false;
        int start = 0;
        boolean ordered = true;
        for (int i = 1; i <= rows.length; i++) {
            boolean earlier = i < rows.length && times[rows[i]] < times[rows[i - 1]];
            if (earlier
                    && !roles.text(Role.OCC, rows[i]).equals(roles.text(Role.OCC, rows[i - 1]))
                    && isNewOccasion(rows, i)) {
                kinds[rows[i]] |= RESETS;
            }
            if (i < rows.length && !resets(rows[i])) {
                ordered &= !earlier;
                continue;
            }
            if (!ordered) sortStretch(rows, start, i);
            moved |= !ordered;
            start = i;
            ordered = true;
        }
        return moved;
    }

    private boolean isNewOccasion(int[] rows, int position) {
        for (int i = 0; i < position; i++) {
            if (roles.get(Role.OCC).same(rows[i], rows[position])) return false;
        }
        return true;
    }

    private void sortStretch(int[] rows, int start, int end) {
        int first = rows[start];
        int[] sorted = Arrays.stream(rows, start, end)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> times[row]))
                .mapToInt(row -> row)
                .toArray();
        if (resets(first) && sorted[0] != first) {
            if (roles.number(Role.EVID, first, 0) == 3 || roles.number(Role.EVID, first, 0) == 4) {
                throw roles.fault(
                        Role.TIME,
                        sorted[0],
                        "which is before the reset on line " + table.line(first),
                        "Put the rows around a reset in time order");
            }
            kinds[first] &= ~RESETS;
            kinds[sorted[0]] |= RESETS;
        }
        System.arraycopy(sorted, 0, rows, start, sorted.length);
    }

    /** The IDs of the subjects whose rows had to be sorted. */
    public List<String> disordered() {
        return disordered;
    }

    public Table table() {
        return table;
    }

    public Roles roles() {
        return roles;
    }

    /** In the order of their first rows. */
    public List<Subject> subjects() {
        return Collections.unmodifiableList(subjects);
    }

    public double time(int row) {
        return times[row];
    }

    /** DV, or NaN. */
    public double value(int row) {
        return roles.has(Role.DV) ? roles.get(Role.DV).numberOrNaN(row) : Double.NaN;
    }

    private double checkedValue(int row) {
        double value = value(row);
        if (!Double.isNaN(value)) return value;
        if (CENSORED.matcher(roles.text(Role.DV, row)).matches())
            throw roles.fault(
                    Role.DV,
                    row,
                    "which stands for a censored value",
                    "Write the limit as DV, and add a column CENS with 1 on rows below their limit, -1 on rows above it, and 0 elsewhere");
        return roles.number(Role.DV, row, Double.NaN);
    }

    /** The row asks for a prediction: it has EVID 0, with or without a value. */
    public boolean predicts(int row) {
        return (kinds[row] & PREDICTS) != 0;
    }

    /** The row has a value to fit. If it also doses, the observation comes first. */
    public boolean observes(int row) {
        return (kinds[row] & OBSERVES) != 0;
    }

    public boolean doses(int row) {
        return (kinds[row] & DOSES) != 0;
    }

    /** The compartments start afresh at this row, before its own dose or observation. */
    public boolean resets(int row) {
        return (kinds[row] & RESETS) != 0;
    }
}

package org.proxmix.data;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the TIME column. Clock times and dates become hours since each subject's earliest record. */
final class Times {
    private static final Pattern MOMENT =
            Pattern.compile("(\\d{1,4}[-/.]\\d{1,2}[-/.]\\d{1,4}|\\d{1,2}-?\\p{Alpha}{3}-?\\d{2,4})(?:[T :](.+))?");

    private final Roles roles;
    private final Column column;
    private final List<Subject> subjects;
    private final Notes notes;
    private final double[] times;

    /** By row, the dates that TIME itself holds. */
    private final Map<Integer, String> ownDates = new HashMap<>();

    private boolean clock;

    private Times(Table table, Roles roles, List<Subject> subjects, Notes notes) {
        this.roles = roles;
        this.subjects = subjects;
        this.notes = notes;
        column = roles.get(Role.TIME);
        times = new double[table.rowCount()];
    }

    /** By row. The subjects' rows are in file order. */
    static double[] read(Table table, Roles roles, List<Subject> subjects, Notes notes) {
        Times reader = new Times(table, roles, subjects, notes);
        for (Subject subject : subjects) {
            for (int row : subject.rows()) reader.times[row] = reader.cell(row);
        }
        Column dates = new TreeSet<>(Dates.ORDERS.keySet())
                .stream()
                        .map(table::find)
                        .filter(found -> found != null && !found.equals(reader.column))
                        .findFirst()
                        .orElse(null);
        if (!reader.ownDates.isEmpty())
            reader.addDates(reader.column, row -> reader.ownDates.getOrDefault(row, reader.column.text(row) + " "));
        else if (dates != null && reader.needs(dates)) reader.addDates(dates, dates::text);
        else if (reader.clock) reader.requireOneDay();
        if (reader.clock) reader.countFromFirst();
        return reader.times;
    }

    private double cell(int row) {
        double number = column.numberOrNaN(row);
        if (!Double.isNaN(number)) return number;
        if (column.isMissing(row))
            throw roles.fault(Role.TIME, row, "but every row needs one", "Fill it in, or remove the row");
        Matcher moment = MOMENT.matcher(column.text(row));
        if (moment.matches()) ownDates.put(row, moment.group(1));
        double hours =
                Clock.hours(!moment.matches() ? column.text(row) : Objects.requireNonNullElse(moment.group(2), "0:00"));
        clock = true;
        return Double.isNaN(hours) ? column.number(row) : hours;
    }

    /** Beside dates, plain numbers are hours of the day only if they start again on a new date. */
    private boolean needs(Column dates) {
        boolean changes = false;
        boolean restarts = false;
        for (Subject subject : subjects) {
            int[] rows = subject.rows();
            for (int i = 0; i < rows.length; i++) {
                if (!clock && times[rows[i]] > 24) return false;
                boolean later = i > 0 && !dates.same(rows[i], rows[i - 1]);
                changes |= later;
                restarts |= later && times[rows[i]] <= times[rows[i - 1]] && !startsAfresh(rows[i], rows[i - 1]);
            }
        }
        if (!clock && changes && !restarts)
            notes.warn(Words.printable(column.name()) + " was read as elapsed time, and "
                    + Words.printable(dates.name()) + " was not used. If it is the time of day, write it like 8:30.");
        return clock || restarts;
    }

    private boolean startsAfresh(int row, int previous) {
        double event = roles.number(Role.EVID, row, 0);
        return event == 3 || event == 4 || !roles.text(Role.OCC, row).equals(roles.text(Role.OCC, previous));
    }

    private void addDates(Column source, IntFunction<String> dateOf) {
        int[] rows = subjects.stream()
                .flatMapToInt(subject -> Arrays.stream(subject.rows()))
                .toArray();
        Dates dates = new Dates(
                source,
                Arrays.stream(rows).mapToObj(dateOf).collect(Collectors.toCollection(LinkedHashSet::new)),
                notes);
        Map<String, Double> days = new HashMap<>();
        for (int row : rows) times[row] += 24 * days.computeIfAbsent(dateOf.apply(row), text -> dates.days(text, row));
        clock = true;
    }

    private void requireOneDay() {
        for (Subject subject : subjects) {
            int[] rows = subject.rows();
            if (Arrays.stream(rows).anyMatch(row -> times[row] > 24)) continue;
            for (int i = 1; i < rows.length; i++) {
                if (times[rows[i]] < times[rows[i - 1]] && !startsAfresh(rows[i], rows[i - 1]))
                    throw roles.fault(
                            Role.TIME,
                            rows[i],
                            "which is earlier than the row before, so its day is unknown",
                            "Add a DATE column, or let the hours run past 24");
            }
        }
    }

    private void countFromFirst() {
        notes.warn("Clock times and dates were read as hours since each subject's earliest record.");
        for (Subject subject : subjects) {
            double first = Arrays.stream(subject.rows())
                    .mapToDouble(row -> times[row])
                    .min()
                    .orElse(0);
            // Whole milliseconds undo the rounding of a distant origin.
            for (int row : subject.rows()) times[row] = Math.rint((times[row] - first) * 3.6e6) / 3.6e6;
        }
    }
}

package org.proxmix.data.event;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.data.time.Dates;
import org.proxmix.data.time.Moment;
import org.proxmix.data.time.TimeZones;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** Reads the TIME column. Clock times and dates become hours since each subject's earliest record. */
final class Times {
    /** Hours in the units in which elapsed time may stand beside dates: hours, days, weeks and months. */
    private static final double[] UNITS = {1, 24, 168, 730.5};

    private static final Pattern LIKE_A_DATE = Pattern.compile("(?i).*(DATE|DATUM|DAY|DTC?$).*");

    private final Table table;
    private final Roles roles;
    private final Column column;
    private final String name;
    private final List<Subject> subjects;
    private final Notes notes;
    private final double[] times;

    /** By row, the cells that are no plain numbers. */
    private final Map<Integer, Moment> moments = new HashMap<>();

    private boolean clock;

    private Times(Table table, Roles roles, List<Subject> subjects, Notes notes) {
        this.table = table;
        this.roles = roles;
        this.subjects = subjects;
        this.notes = notes;
        column = roles.get(Role.TIME);
        name = Words.printable(column.name());
        times = new double[table.rowCount()];
    }

    /** By row. The subjects' rows are in file order. */
    static double[] read(Table table, Roles roles, List<Subject> subjects, Notes notes) {
        Times reader = new Times(table, roles, subjects, notes);
        for (Subject subject : subjects) {
            for (int row : subject.rows()) reader.times[row] = reader.cell(row);
        }
        reader.addDays();
        if (!reader.clock) return reader.times;
        reader.subtractZones();
        reader.countFromFirst();
        return reader.times;
    }

    private double cell(int row) {
        double number = column.numberOrNaN(row);
        if (!Double.isNaN(number)) return number;
        if (column.isMissing(row))
            throw roles.fault(Role.TIME, row, "but every row needs one", "Fill it in, or remove the row");
        Moment moment = Moment.of(column.text(row));
        if (moment.clock().isEmpty()
                && !moment.date().matches("\\D*\\d+(\\D+\\d+){2}\\D*|(?=.*\\p{L}{3})\\D*\\d+\\D+\\d+\\D*"))
            return column.number(row);
        moments.put(row, moment);
        clock = true;
        return moment.hours();
    }

    private IntStream rows() {
        return subjects.stream().flatMapToInt(subject -> Arrays.stream(subject.rows()));
    }

    /** Whether a test holds of some row and the subject's row before it. */
    private boolean anyStep(BiPredicate<Integer, Integer> test) {
        return subjects.stream()
                .map(Subject::rows)
                .anyMatch(rows -> IntStream.range(1, rows.length).anyMatch(i -> test.test(rows[i], rows[i - 1])));
    }

    private void addDays() {
        Column dates = null;
        for (String candidate : new TreeSet<>(Dates.ORDERS.keySet())) {
            Column found = table.find(candidate);
            if (dates == null
                    && found != null
                    && !found.equals(column)
                    && rows().anyMatch(row -> !found.isMissing(row))) dates = found;
        }
        long ownDates = moments.isEmpty()
                ? 0
                : moments.values().stream()
                        .map(Moment::date)
                        .filter(date -> !date.isEmpty())
                        .distinct()
                        .count();
        // Spreadsheets give every time of day one and the same date, such as the last of 1899.
        if (ownDates > 1 || (ownDates == 1 && dates == null)) {
            addDates(column, row -> moments.containsKey(row) ? moments.get(row).date() : "");
            return;
        }
        BareClock bare = new BareClock(column, subjects, row -> moments.isEmpty() || !moments.containsKey(row));
        if (bare.mayBeDigits()) readDigits(bare, dates);
        boolean dated = dates != null && needs(dates);
        String pointed = bare.pointed(dated);
        if (!pointed.isEmpty())
            notes.warn(
                    name + " has values such as " + Words.quote(pointed)
                            + ", which were read as decimal numbers. If they are hours and minutes, write them with a colon, like 8:30.");
        if (dated && !clock && rows().allMatch(row -> times[row] <= 1))
            notes.warn(
                    name
                            + " was read as the hour of the day, but is never above 1. If it is a share of the day, write it like 8:30.");
        if (dates != null && dated) addDates(dates, dateIn(dates));
        else if (clock) requireOneDay();
    }

    /** A spreadsheet may keep a time of day in a cell that shows only its date. */
    private static IntFunction<String> dateIn(Column dates) {
        return row -> dates.text(row).contains(":") ? Moment.of(dates.text(row)).date() : dates.text(row);
    }

    /** Reads 0830 as 8:30 where it cannot well be elapsed time. */
    private void readDigits(BareClock bare, @Nullable Column dates) {
        boolean padded = !bare.padded().isEmpty();
        boolean ofDay = (padded && (clock || bare.startsInDaytime()))
                || (dates != null && (clock || ((bare.startsInDaytime() || restarts(dates)) && !elapsesWith(dates))));
        if (ofDay) {
            rows().filter(row -> !moments.containsKey(row)).forEach(row -> times[row] = bare.hours(row));
            clock = true;
            notes.warn(name + " has values such as " + Words.quote(bare.example())
                    + ", which were read as times of day without a colon.");
        } else if (padded) {
            notes.warn(name + " has values such as " + Words.quote(bare.padded())
                    + ", which were read as elapsed time. If they are times of day, write them like 8:30.");
        }
    }

    /** Whether, in some unit, the times pass as the dates do. */
    private boolean elapsesWith(Column source) {
        IntFunction<String> dateOf = dateIn(source);
        Dates dates = datesOf(source, dateOf);
        return Arrays.stream(UNITS)
                .anyMatch(unit -> !anyStep((row, previous) -> !startsAfresh(row, previous)
                        && Math.abs(unit * (times[row] - times[previous])
                                        - 24
                                                * (dates.daysOrNaN(dateOf.apply(row))
                                                        - dates.daysOrNaN(dateOf.apply(previous))))
                                >= 23 + unit));
    }

    private boolean restarts(Column dates) {
        return anyStep((row, previous) ->
                !dates.same(row, previous) && times[row] <= times[previous] && !startsAfresh(row, previous));
    }

    /** Beside dates, plain numbers are hours of the day only if they start again on a new date. */
    private boolean needs(Column dates) {
        if (clock) return true;
        boolean withinDay = rows().allMatch(row -> times[row] <= 24);
        if (withinDay && restarts(dates)) return true;
        if (withinDay
                ? anyStep((row, previous) -> !dates.same(row, previous))
                : anyStep((row, previous) ->
                        !dates.same(row, previous) && times[row] < times[previous] && !startsAfresh(row, previous)))
            notes.warn(name + " was read as elapsed time, and " + Words.printable(dates.name())
                    + " was not used. If it is the time of day, write it like 8:30.");
        return false;
    }

    private boolean startsAfresh(int row, int previous) {
        double event = roles.number(Role.EVID, row, 0);
        return event == 3 || event == 4 || !roles.text(Role.OCC, row).equals(roles.text(Role.OCC, previous));
    }

    private Dates datesOf(Column source, IntFunction<String> dateOf) {
        return new Dates(source, rows().mapToObj(dateOf).collect(Collectors.toCollection(LinkedHashSet::new)));
    }

    private void addDates(Column source, IntFunction<String> dateOf) {
        Dates dates = datesOf(source, dateOf);
        dates.doubts().forEach(notes::warn);
        Map<String, Double> days = new HashMap<>();
        rows().forEach(row ->
                times[row] += 24 * days.computeIfAbsent(dateOf.apply(row), text -> dates.days(text, row)));
        clock = true;
    }

    private void requireOneDay() {
        if (rows().allMatch(row -> times[row] <= 24)) {
            for (Column other : table.columns()) {
                if (!other.equals(column)
                        && LIKE_A_DATE.matcher(other.name()).matches()
                        && anyStep((row, previous) -> !other.same(row, previous)))
                    notes.warn("Each subject's clock times were taken to be on one day, although "
                            + Words.printable(other.name()) + " changes. If it gives the day, name it DATE.");
            }
        }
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

    /** From the cell, or else from a column of zones. */
    private String zone(int row, @Nullable Column zones) {
        Moment moment = moments.get(row);
        if (moment != null && !moment.zone().isEmpty()) return moment.zone();
        return zones == null || zones.isMissing(row) ? "" : zones.text(row);
    }

    private void subtractZones() {
        Column zones = table.has("TZ") ? table.find("TZ") : table.find("TIMEZONE");
        for (Subject subject : subjects) {
            int[] rows = subject.rows();
            List<String> own = Arrays.stream(rows)
                    .mapToObj(row -> zone(row, zones))
                    .distinct()
                    .toList();
            // One zone shifts all of a subject's times alike, unless it has summer time.
            if (own.size() == 1 && !own.get(0).contains("/")) continue;
            for (int row : rows) {
                String zone = zone(row, zones);
                double offset = TimeZones.offset(zone, times[row]);
                if (!Double.isNaN(offset)) times[row] -= offset;
                else if (!zone.isEmpty()
                        || own.stream().anyMatch(other -> !other.isEmpty() && TimeZones.offset(other, 0) != 0))
                    throw roles.fault(
                            Role.TIME,
                            row,
                            zone.isEmpty()
                                    ? "which has no time zone, while the subject's other times have one"
                                    : "whose time zone " + Words.quote(zone) + " is not known",
                            "Give each time its offset, as in 2024-12-31T08:30+01:00");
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

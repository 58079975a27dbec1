package org.proxmix.data.event;

import java.util.ArrayList;
import java.util.List;

/** The time since the latest dose was given, whatever its compartment or lag. Doses of ADDL count. */
public final class DoseClock {
    /** Of an interval; a dose of ADDL that is due so soon after a row was meant for the row's own time. */
    private static final double ROUNDING = 1e-9;

    private record Series(double start, double interval, double additional) {
        double latest(double time) {
            return additional == 0
                    ? start
                    : start + interval * Math.min(additional, Math.floor((time - start) / interval + ROUNDING));
        }
    }

    private DoseClock() {}

    /** For each row of the data; NaN before a subject's first dose, and from a reset to the next. A row's own dose comes after it. */
    public static double[] byRow(Records records, List<Subject> subjects) {
        double[] since = new double[records.table().rowCount()];
        Roles roles = records.roles();
        for (Subject subject : subjects) {
            List<Series> given = new ArrayList<>();
            for (int row : subject.rows()) {
                if (records.resets(row)) given.clear();
                double time = records.time(row);
                double latest = Double.NEGATIVE_INFINITY;
                for (Series series : given) latest = Math.max(latest, series.latest(time));
                since[row] = given.isEmpty() ? Double.NaN : Math.max(0, time - latest);
                if (!records.doses(row)) continue;
                boolean replaces = roles.number(Role.SS, row, 0) == 1;
                given.removeIf(series -> replaces || series.start() + series.interval() * series.additional() <= time);
                given.add(new Series(time, roles.number(Role.II, row, 0), roles.number(Role.ADDL, row, 0)));
            }
        }
        return since;
    }
}

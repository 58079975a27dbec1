package org.proxmix.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Roles;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;

/** Says which of the model's observed variables, if any, each row of the data observes, and checks its value. */
public final class Endpoints {
    private final Records records;
    private final Roles roles;
    private final List<Endpoint> observations;
    private final byte[] ofRow;
    private final int[] counts;
    private String onlyKind = "";

    Endpoints(List<Endpoint> observations, Records records, Study.Purpose purpose, Notes notes) {
        this.records = records;
        roles = records.roles();
        this.observations = observations;
        ofRow = new byte[records.table().rowCount()];
        counts = new int[observations.size()];
        if (observations.get(0).dvid() != null) roles.require(Role.DVID, records.table());
        boolean anyValue = false;
        for (int row = 0; row < ofRow.length; row++) anyValue |= records.observes(row);
        boolean needsValue = purpose.isObserved() || (purpose == Study.Purpose.SIMULATE && anyValue);
        for (int row = 0; row < ofRow.length; row++) {
            ofRow[row] = (byte) (purpose == Study.Purpose.TABULATE ? 0 : -1);
            if (purpose == Study.Purpose.TABULATE) counts[0]++;
            if (purpose == Study.Purpose.TABULATE || !records.predicts(row)) continue;
            if (needsValue && !records.observes(row)) {
                notes.skip("no DV, or MDV 1", records.table().line(row));
                continue;
            }
            ofRow[row] = (byte) match(row);
            if (ofRow[row] < 0) {
                notes.skip(
                        "DVID " + Words.quote(roles.text(Role.DVID, row)) + " is not observed by the model",
                        records.table().line(row));
                continue;
            }
            counts[ofRow[row]]++;
            Endpoint observation = observations.get(ofRow[row]);
            if (observation.response().isHazard() && records.time(row) < 0)
                throw roles.fault(
                        Role.TIME,
                        row,
                        "but a subject is at risk only from time 0",
                        "Count time from the start of follow-up");
            if (purpose.isObserved()) check(row, observation);
        }
        for (int e = 0; e < counts.length; e++) {
            if (purpose.isObserved()
                    && observations.get(e).response() == Response.EVENT
                    && Objects.equals(observations.get(e).repeated(), false)) endAtFirstEvent(e, notes);
            if (counts[e] > 0 || (purpose != Study.Purpose.FIT && total() > 0)) continue;
            Endpoint empty = observations.get(e);
            throw new InputException(
                    records.table().source(),
                    "there are no observations of " + empty.variable().name()
                            + (empty.dvid() == null ? "" : " (DVID " + Words.quote(empty.dvid()) + ")"),
                    "Check the DV, DVID, EVID and MDV columns, and any keep condition");
        }
    }

    /** An event that cannot recur ends its subject's time at risk, until a reset begins another period. */
    private void endAtFirstEvent(int endpoint, Notes notes) {
        String name = observations.get(endpoint).variable().name();
        List<Integer> later = new ArrayList<>();
        for (Subject subject : records.subjects()) {
            boolean happened = false;
            for (int row : subject.rows()) {
                happened &= !records.resets(row);
                if (ofRow[row] != endpoint) continue;
                if (happened) later.add(row);
                happened |= records.value(row) == 1;
            }
        }
        for (int row : later) {
            ofRow[row] = -1;
            notes.skip("after the subject's event of " + name, records.table().line(row));
        }
        counts[endpoint] -= later.size();
        if (!later.isEmpty())
            notes.warn("Left out " + Words.count(later.size(), "row") + " of " + name
                    + " after their subject's event, first on line "
                    + records.table().line(later.get(0))
                    + ", since repeated = false ends the time at risk there. If events recur, write repeated = true.");
    }

    private int match(int row) {
        String kind = roles.text(Role.DVID, row);
        for (int e = 0; e < observations.size(); e++) {
            String dvid = observations.get(e).dvid();
            if (dvid == null) {
                if (onlyKind.isEmpty()) onlyKind = kind;
                if (kind.isEmpty() || roles.get(Role.DVID).matches(row, onlyKind)) return e;
                throw roles.fault(
                        Role.DVID,
                        row,
                        "but earlier rows have " + Words.quote(onlyKind)
                                + " and the model does not say which it observes",
                        "Add dvid = ... to its [observations] section");
            }
            if (kind.isEmpty() && records.observes(row))
                throw roles.fault(Role.DVID, row, "so it is unclear what the row observes", "Fill it in");
            if (concerns(row, e)) return e;
        }
        return -1;
    }

    /** Whether a row with EVID 0 is of an endpoint's kind, with or without a value. A negative CMT counts as positive. */
    boolean concerns(int row, int endpoint) {
        String dvid = observations.get(endpoint).dvid();
        if (dvid == null || !records.predicts(row)) return records.predicts(row);
        Column kinds = roles.get(Role.DVID);
        return kinds.matches(row, dvid) || (kinds.equals(roles.find(Role.CMT)) && kinds.matches(row, "-" + dvid));
    }

    private void check(int row, Endpoint observation) {
        double value = records.value(row);
        switch (observation.response()) {
            case LOGNORMAL ->
                require(
                        value > 0,
                        row,
                        "a lognormal error needs values above 0",
                        "Exclude the row, censor it, or use error = \"combined\"");
            case POISSON ->
                require(
                        value >= 0 && value == Math.rint(value),
                        row,
                        "a count is a whole number of at least 0",
                        "Correct it");
            case BERNOULLI -> require(value == 0 || value == 1, row, "a Bernoulli observation is 0 or 1", "Recode it");
            case EVENT, LIFETIME ->
                require(
                        value == 0 || value == 1,
                        row,
                        "it must be 1 for an event and 0 otherwise",
                        "Give each event a row of its own");
            case ORDINAL ->
                require(
                        observation.levels().contains(value + 0.0),
                        row,
                        "the levels are "
                                + Words.list(observation.levels().stream()
                                        .map(Words::number)
                                        .toList()),
                        "Recode it, or list the levels in the model file");
            default -> {}
        }
        double side = censoring(row);
        if (side == 0) return;
        if (Math.abs(side) != 1)
            throw roles.fault(
                    Role.CENS,
                    row,
                    "but it must be 0, 1 or -1",
                    "Write 1 for a value below DV, and -1 for one above it");
        if (!observation.response().isContinuous())
            throw roles.fault(
                    Role.CENS,
                    row,
                    "but only continuous observations can be censored that way",
                    "Clear it; for an event, DV 0 marks censoring");
        if (side * (value - limit(row)) <= 0)
            throw roles.fault(
                    Role.LIMIT,
                    row,
                    "which leaves no interval between it and DV",
                    "With CENS 1 it is the lower end, and with CENS -1 the upper end");
    }

    private void require(boolean holds, int row, String rule, String remedy) {
        if (!holds) throw roles.fault(Role.DV, row, "but " + rule, remedy);
    }

    /** 1 if the true value is below DV, -1 if it is above, and 0 if it is DV. */
    public double censoring(int row) {
        return roles.number(Role.CENS, row, 0);
    }

    /** The other end of a censored value's interval, or NaN. */
    public double limit(int row) {
        return roles.number(Role.LIMIT, row, Double.NaN);
    }

    /** The endpoint that a row observes, or -1. */
    public int of(int row) {
        return ofRow[row];
    }

    public int count(int endpoint) {
        return counts[endpoint];
    }

    public int total() {
        int total = 0;
        for (int count : counts) total += count;
        return total;
    }

    /** The standard deviation of each endpoint's values; NaN where some are missing. */
    double[] spreads() {
        double[] spreads = new double[counts.length];
        for (int e = 0; e < spreads.length; e++) {
            double[] values = new double[counts[e]];
            for (int row = 0, at = 0; row < ofRow.length; row++) {
                if (ofRow[row] == e) values[at++] = records.value(row);
            }
            spreads[e] = Matrices.spread(values);
        }
        return spreads;
    }
}

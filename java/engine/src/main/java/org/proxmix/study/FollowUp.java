package org.proxmix.study;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.proxmix.covariate.Covariate;
import org.proxmix.data.event.Records;
import org.proxmix.data.event.Role;
import org.proxmix.data.event.Subject;
import org.proxmix.input.Words;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;

/** From when to when each subject is at risk of one kind of event. */
public final class FollowUp {
    private final Study study;
    private final Records records;
    private final int endpoint;
    private final Endpoint observation;
    private final double[] entries;
    private final double[] ends;
    private final double[] observedEnds;
    private final boolean repeated;
    private double longest;

    /**
     * In a fit, follow-up ends at the subject's last row of the endpoint. In a simulation, a subject whose follow-up an
     * event cut short could have gone on, and is given the longest in the study.
     */
    public FollowUp(Study study, int endpoint) {
        this.study = study;
        this.endpoint = endpoint;
        records = study.records();
        observation = study.model().endpoints().get(endpoint);
        ends = new double[study.subjects().size()];
        entries = new double[ends.length];
        BitSet cutShort = new BitSet();
        boolean goesOn = false;
        for (int i = 0; i < ends.length; i++) {
            for (int row : study.subjects().get(i).rows()) {
                if (study.endpoints().of(row) != endpoint) continue;
                goesOn |= cutShort.get(i);
                cutShort.set(i, records.value(row) == 1);
                ends[i] = Math.max(ends[i], records.time(row));
            }
            if (endsInEvent(study.subjects().get(i), ends[i])) cutShort.set(i);
            longest = Math.max(longest, ends[i]);
            if (hasLateEntry()) entries[i] = entry(study.subjects().get(i));
        }
        repeated = Objects.requireNonNullElse(
                observation.repeated(),
                goesOn
                        || study.analysis()
                                .data()
                                .codebook()
                                .recurring()
                                .contains(observation.variable().name()));
        observedEnds = ends.clone();
        if (study.purpose() == Study.Purpose.SIMULATE) cutShort.stream().forEach(subject -> ends[subject] = longest);
    }

    /** Of any cause, since a competing one ends the follow-up too. */
    private boolean endsInEvent(Subject subject, double end) {
        return end > 0
                && Arrays.stream(subject.rows())
                        .anyMatch(row -> study.endpoints().of(row) >= 0
                                && study.model()
                                                .endpoints()
                                                .get(study.endpoints().of(row))
                                                .response()
                                        == Response.EVENT
                                && records.value(row) == 1
                                && records.time(row) == end);
    }

    /** The endpoint's first row, if it has no event and others follow it; or -1. */
    private int openingRow(Subject subject) {
        int[] own = Arrays.stream(subject.rows())
                .filter(row -> study.endpoints().concerns(row, endpoint))
                .limit(2)
                .toArray();
        return own.length == 2 && records.value(own[0]) != 1 ? own[0] : -1;
    }

    private double entry(Subject subject) {
        int opening = openingRow(subject);
        double entry = Math.max(0, records.time(opening < 0 ? subject.rows()[0] : opening));
        for (int row : subject.rows()) {
            if (study.endpoints().of(row) == endpoint
                    && records.value(row) == 1
                    && records.time(row) <= entry
                    && entry > 0)
                throw records.roles()
                        .fault(
                                Role.TIME,
                                row,
                                "which is both an event and, by entry = \"first-row\", the start of the subject's risk",
                                "Add a row with DV 0 at the time of entry");
        }
        return entry;
    }

    /** A late first row without an event marks the entry in Monolix. On a grid that all share, it may just end an interval. */
    void warnOfLateEntry() {
        if (observation.entry() != null) return;
        int[] late = study.subjects().stream()
                .mapToInt(this::openingRow)
                .filter(row -> row >= 0 && records.time(row) > 0)
                .toArray();
        if (late.length == 0
                || (study.equationCovariates().stream().anyMatch(Covariate::varies)
                        && Arrays.stream(late).allMatch(row -> records.time(row) == records.time(late[0])))) return;
        study.notes()
                .warn(
                        "The data look like late entry: for " + Words.count(late.length, "subject")
                                + ", the first row of "
                                + observation.variable().name() + " has no event and comes after time 0, as on line "
                                + records.table().line(late[0])
                                + ". All were taken to be at risk from time 0. Write entry = \"first-row\" to start at that row, or entry = \"zero\" to keep this.");
    }

    public boolean hasLateEntry() {
        return observation.entry() == Endpoint.Entry.FIRST_ROW;
    }

    public double[] entries() {
        return entries;
    }

    public double[] ends() {
        return ends;
    }

    /** Where follow-up ended in the data, whatever the purpose. */
    public double[] observedEnds() {
        return observedEnds;
    }

    public double longest() {
        return longest;
    }

    /** Whether a subject can have several events: as the model says, or else if some subject has a row after one, or had in the fit. */
    public boolean repeated() {
        return repeated;
    }
}

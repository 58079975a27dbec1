package org.proxmix.model;

import java.util.BitSet;
import java.util.Objects;
import org.proxmix.data.Records;

/** How long each subject is at risk of one kind of event. */
public final class FollowUp {
    private final double[] ends;
    private final boolean repeated;
    private double longest;

    /**
     * In a fit, follow-up ends at the subject's last row of the endpoint. In a simulation, a subject whose follow-up an
     * event cut short could have gone on, and is given the longest in the study.
     */
    public FollowUp(Study study, int endpoint) {
        Records records = study.records();
        ends = new double[study.subjects().size()];
        BitSet cutShort = new BitSet();
        boolean goesOn = false;
        for (int i = 0; i < ends.length; i++) {
            for (int row : study.subjects().get(i).rows()) {
                if (study.endpoints().of(row) != endpoint) continue;
                goesOn |= cutShort.get(i);
                cutShort.set(i, records.value(row) == 1);
                ends[i] = Math.max(ends[i], records.time(row));
            }
            longest = Math.max(longest, ends[i]);
        }
        repeated = Objects.requireNonNullElse(
                study.model().observations().get(endpoint).repeated(), goesOn);
        if (study.purpose() == Study.Purpose.SIMULATE) cutShort.stream().forEach(subject -> ends[subject] = longest);
    }

    public double[] ends() {
        return ends;
    }

    public double longest() {
        return longest;
    }

    /** Whether a subject can have several events: as the model says, or else if some subject has a row after one. */
    public boolean repeated() {
        return repeated;
    }
}

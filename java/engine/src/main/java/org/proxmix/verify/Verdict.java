package org.proxmix.verify;

import java.util.ArrayList;
import java.util.List;

/** What the comparison of one run has found so far. A number that is not known is NaN, and a text is empty. */
public final class Verdict {
    /** The outcome. */
    public enum Status {
        AGREES,
        DIFFERS,
        /** Nothing could be compared. */
        REFUSED
    }

    public final String run;
    public Status status = Status.AGREES;
    /** These two are read by another thread if the comparison takes too long. */
    public volatile String method = "";

    public volatile double nonmem = Double.NaN;
    public double proxmix = Double.NaN;
    /** How far the two objectives may lie apart. */
    public double tolerance = Double.NaN;
    /** The ID of the first subject that differs. */
    public String subject = "";

    /** The files that gave the stream, the data and the estimates. */
    public String stream = "";

    public String data = "";
    public String estimates = "";

    /** The objective, the subjects' objectives and the tables' items, as far as they were compared. */
    public final List<String> compared = new ArrayList<>();
    /** Sentences without their full stops: first why it differs or was refused, and then anything else that bears on it. */
    private final List<String> reasons = new ArrayList<>();

    private int causes;

    Verdict(String run) {
        this.run = run;
    }

    void differs(String reason) {
        status = Status.DIFFERS;
        reasons.add(causes++, reason);
    }

    void differs(String id, String reason) {
        if (subject.isEmpty()) subject = id;
        differs(reason);
    }

    void refuse(String reason) {
        status = Status.REFUSED;
        reasons.clear();
        reasons.add(reason.replaceFirst("\\.$", ""));
        compared.clear();
        subject = "";
        proxmix = Double.NaN;
        tolerance = Double.NaN;
    }

    void note(String sentence) {
        reasons.add(sentence.replaceFirst("\\.$", ""));
    }

    public String reason() {
        return reasons.isEmpty() ? "" : String.join(". ", reasons) + ".";
    }
}

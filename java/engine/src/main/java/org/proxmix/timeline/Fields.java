package org.proxmix.timeline;

import org.proxmix.covariate.Covariate;

/** The names of the fields of a timeline's steps. A field that no step has is 0. */
public final class Fields {
    public static final String LENGTH = "length";
    /** At the end of the step. */
    public static final String TIME = "time";
    /** 1 where the compartments take their starts. */
    public static final String RESTART = "restart";
    /** The time of the record that the step is heading for. */
    public static final String RECORD_TIME = "record time";

    /** How far before time 0 a subject's records begin, where the states are to be followed back from their starts. */
    public static final String REWIND = "rewind";

    /** 1 where an input may begin with the step: after a dose record, or as a covariate changes. */
    public static final String FRESH = "fresh";

    /** 1 where a record ends, in a model that carries values from one to the next. */
    public static final String CARRY = "carry";

    /** The place of the row's OCC among the subject's, from 0. */
    public static final String OCCASION = "occasion";

    /** DV on the scale where it is normal; for an ordinal one, the place of its level. */
    public static final String VALUE = "value";

    public static final String CENSORING = "censoring";
    public static final String LIMITED = "limited";
    public static final String LIMIT = "limit";

    // A record and its dose, for a model that schedules its own doses.
    public static final String RECORD = "record";
    public static final String AMOUNT = "amount";
    public static final String RATE = "rate";
    public static final String DURATION = "duration";
    public static final String INTERVAL = "interval";
    public static final String ADDITIONAL = "additional";
    public static final String STEADY_STATE = "steady state";

    private Fields() {}

    public static String dosed(int compartment) {
        return "dosed " + compartment;
    }

    /** -1 where the compartment is emptied and turned off at the step's end, and 1 where it is turned on. */
    public static String switched(int compartment) {
        return "switched " + compartment;
    }

    public static String bolus(int compartment) {
        return "bolus " + compartment;
    }

    public static String infusion(int compartment) {
        return "infusion " + compartment;
    }

    public static String observed(int endpoint) {
        return "observed " + endpoint;
    }

    public static String covariate(Covariate covariate) {
        return "column " + covariate.name();
    }
}

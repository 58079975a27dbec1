package org.proxmix.kernel.kinetics;

import org.proxmix.api.InputException;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/** Why a slot's compartments became NaN. Programs hold it as its ordinal. */
public enum Fault {
    NONE(
            "",
            "Check the equations for a log or root of a negative number or a division by zero, and the parameter values"),
    NO_STEADY_STATE(
            "its doses have no steady state, since some amount keeps growing",
            "Check that the dose rate is below the capacity of elimination at these parameter values, or give the doses with ADDL in place of SS"),
    NO_ROOM(
            "more of its dose records are unfinished at once than there is room for",
            "Raise pending_doses under [model]"),
    BAD_TIMING(
            "a dose has a lag, rate, duration or transit time that is negative or not finite",
            "Keep these above 0, as a lognormal parameter is, and the n of pk(...) above -1"),
    BAD_STOP(
            "a model time is not a number, or is moved on without end",
            "Check the MTIME statements; each should move by a fixed step, or only where MNOW is its number"),
    TOO_MANY_TURNS(
            "the equations switch with the time more than 100,000 times between two records",
            "Check the period of any floor, INT or MOD of the time"),
    CLOSED_FORM(
            "pk(...) has no finite value",
            "Check that its arguments, and any f(...), are finite, and its volumes above 0"),
    SOLVER(
            "the ODEs could not be solved up to that time",
            "Check them for a state that grows without bound, a log or root of a negative number, or a division by zero");

    private final String cause;
    private final String remedy;

    Fault(String cause, String remedy) {
        this.cause = cause;
        this.remedy = remedy;
    }

    public static Fault of(double code) {
        return values()[(int) code];
    }

    public String cause() {
        return cause;
    }

    public String remedy() {
        return remedy;
    }

    /** The error for an observation whose prediction is NaN. */
    public InputException at(Study study, int observation) {
        Observations observations = study.observations();
        return new InputException(
                study.records().table().place(observations.row(observation)),
                observations.describe(observation) + " is NaN" + (this == NONE ? "" : ": " + cause),
                remedy);
    }
}

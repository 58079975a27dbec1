package org.proxmix.data.event;

import org.proxmix.api.InputException;

/**
 * A dose record, checked.
 *
 * @param rate of an infusion; 0 if none is given, {@link #MODELLED_RATE} or {@link #MODELLED_DURATION}
 * @param duration of an infusion given by DUR, or 0
 * @param interval between additional doses, and at steady state
 * @param steadyState 0 for none, 1 to replace earlier doses, 2 to add to them
 */
public record Dose(double amount, double rate, double duration, double interval, int additional, int steadyState) {

    /** NONMEM's codes in RATE. */
    public static final double MODELLED_RATE = -1;

    public static final double MODELLED_DURATION = -2;
    public static final int MOST_ADDITIONAL = 1_000_000;

    public static Dose read(Roles roles, int row) {
        double amount = roles.number(Role.AMT, row, 0);
        double rate = roles.number(Role.RATE, row, 0);
        double duration = roles.number(Role.DUR, row, 0);
        double interval = roles.number(Role.II, row, 0);
        double additional = roles.number(Role.ADDL, row, 0);
        double steadyState = roles.number(Role.SS, row, 0);
        if (rate < 0 && rate != MODELLED_RATE && rate != MODELLED_DURATION) {
            throw roles.fault(
                    Role.RATE,
                    row,
                    "which is no rate",
                    "Use a positive rate, 0 for a bolus, -1 for the model's rate(...), or -2 for its dur(...)");
        }
        if (duration < 0) throw roles.fault(Role.DUR, row, "but a duration cannot be negative", "Correct it");
        if (duration > 0 && rate > 0 && Math.abs(rate * duration - amount) > 0.01 * amount) {
            throw roles.fault(
                    Role.DUR,
                    row,
                    "which contradicts the row's amount and rate",
                    "Give either the rate or the duration");
        }
        if (interval < 0) throw roles.fault(Role.II, row, "but an interval cannot be negative", "Correct it");
        if (additional < 0 || additional != Math.rint(additional) || additional > MOST_ADDITIONAL) {
            throw roles.fault(
                    Role.ADDL,
                    row,
                    "but it must be a whole number from 0 to " + MOST_ADDITIONAL,
                    "Correct it, or use SS for a steady state");
        }
        if (additional > 0 && interval == 0)
            throw roles.fault(Role.ADDL, row, "but the row has no II", "Give the time between doses as II");
        if (steadyState != 0 && steadyState != 1 && steadyState != 2) {
            throw roles.fault(Role.SS, row, "but it must be 0, 1 or 2", "Correct it, or exclude the row with keep");
        }
        if (steadyState > 0 && interval == 0 && (amount > 0 || rate == MODELLED_DURATION)) {
            throw roles.fault(
                    Role.SS,
                    row,
                    "but the row has no II",
                    "Give the time between doses as II, or a RATE and no AMT for a constant infusion");
        }
        if (amount == 0
                && steadyState == 0
                && (rate > 0 || roles.text(Role.AMT, row).isEmpty())) {
            throw new InputException(
                    roles.get(Role.ID).place(row),
                    "the dose has no AMT",
                    "Give its amount; another column can be named under [data]: columns = { amt = \"...\" }");
        }
        return new Dose(amount, rate, rate == 0 ? duration : 0, interval, (int) additional, (int) steadyState);
    }

    public boolean isInfusion() {
        return rate != 0 || duration > 0;
    }

    /** An infusion that has run for ever, and ends at the row's time. At a rate of 0, it leaves the system at rest. */
    public boolean isConstantInfusion() {
        return steadyState > 0 && amount == 0 && (rate != 0 || interval == 0);
    }
}

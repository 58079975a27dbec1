package org.proxmix.kernel.kinetics;

import java.util.Arrays;
import java.util.List;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Node;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.timeline.Fields;

/** What one slot remembers of each compartment's records: its latest dose, and whether it has been turned off. */
final class DoseHistory {
    /** Doses this close, relative to the time, are at one time. A step's start is its end less its length, and so is rounded. */
    private static final double SAME_TIME = 1e-9;

    private final Code code;
    private final List<String> compartments;

    /** The time is infinite before any dose. Programs drop these unless the equations read them. */
    private final Variable[] times;

    private final Variable[] amounts;

    /** Masks; the constant 0 for a compartment that no record turns off. */
    private final Expr[] off;

    DoseHistory(Code code, Operands operands) {
        this.code = code;
        compartments = operands.study().model().equations().compartments();
        times = code.variables(Exprs.filled(compartments.size(), code.constant(Double.POSITIVE_INFINITY)));
        amounts = code.zeros(times.length);
        off = Exprs.of(
                times.length,
                c -> operands.field(code, Fields.switched(c)).is(0) ? code.constant(0) : code.variable(0));
    }

    /** Forgets the latest doses. */
    void forget() {
        code.assign(times, Exprs.filled(times.length, code.constant(Double.POSITIVE_INFINITY)));
        code.assign(amounts, Exprs.filled(times.length, code.constant(0)));
    }

    /** Turns on each compartment whose mask is 1. */
    void turnOn(Expr[] masks) {
        for (int c = 0; c < off.length; c++) turn(c, masks[c]);
    }

    /** Turns off the compartments that are off in another history. */
    void follow(DoseHistory other) {
        for (int c = 0; c < off.length; c++) turn(c, other.off[c].negated());
    }

    /** Takes note of a dose where the mask is 1. It turns its compartment on, and adds to others at the same time. */
    void note(Regimen regimen, Expr mask, Expr time) {
        for (int c = 0; c < times.length; c++) {
            Expr here = regimen.into()[c].and(mask);
            if (here.is(0)) continue;
            code.assign(new Variable[] {amounts[c], times[c]}, new Expr[] {
                here.select(
                        regimen.amount()
                                .plus(times[c].minus(time)
                                        .abs()
                                        .atMost(time.abs().times(SAME_TIME))
                                        .select(amounts[c], 0)),
                        amounts[c]),
                here.select(time, times[c])
            });
            turn(c, here);
        }
    }

    /** Off where the direction is -1, and on where it is 1. */
    void turn(int compartment, Expr direction) {
        if (off[compartment] instanceof Variable mask) code.set(mask, direction.select(direction.below(0), mask));
    }

    /** A compartment's contents or inflow, or 0 while it is off. */
    Expr whileOn(int compartment, Expr value) {
        return off[compartment].select(0, value);
    }

    boolean hasSwitches() {
        return Arrays.stream(off).anyMatch(mask -> !mask.is(0));
    }

    /** Both are 0 before the first dose. */
    Expr value(Node.LatestDose call, Expr time) {
        int c = compartments.indexOf(call.compartment());
        return call.isTime() ? time.below(times[c]).select(0, time.minus(times[c])) : amounts[c];
    }
}

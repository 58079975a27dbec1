package org.proxmix.kernel.solver;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Makes a solver cross in one narrow step each point where the equations switch with the amounts. The error estimate would accept a
 * long step across a kink, though the derivatives of the states, whose slopes jump there, would then be off by a share of that step.
 */
final class Crossings {
    /** The step across a switch, as a share of the interval. */
    private static final double NARROW = 1e-5;

    /** A step aims at this share of the way to a switch. */
    private static final double APPROACH = 0.98;

    /** It is at most this share of the trial that crossed, or the solver would stretch it to the interval's end again. */
    private static final double MOST_OF_TRIAL = 0.8;

    /** States that slide along a switch cross it on every step, so only so many crossings in an interval are located. */
    private static final int MOST = 6;

    private final Code code;
    private final OdeSolver.Switches switches;
    private final Expr narrow;
    private final Variable[] gaps;
    private final Variable located;

    /** The gaps at the end of the latest trial, and the mask of slots in which it crossed a switch that is to be located. */
    private Expr[] next;

    private Expr crossed;

    Crossings(Code code, OdeSolver.Switches switches, Expr[] states, Expr length) {
        this.code = code;
        this.switches = switches;
        narrow = length.held().times(NARROW);
        gaps = code.variables(switches.gaps().apply(states, code.constant(0)));
        located = code.variable(0);
        next = gaps;
        crossed = code.constant(0);
    }

    /** The longest step that may replace a trial; infinite if the trial itself will do. */
    Expr longest(Expr[] reached, Expr time, Expr size) {
        Expr unlimited = code.constant(Double.POSITIVE_INFINITY);
        if (gaps.length == 0) return unlimited;
        next = code.snapshot(switches.gaps().apply(reached, time));
        Expr share = unlimited;
        for (int k = 0; k < gaps.length; k++)
            share = share.min(crosses(k).select(gaps[k].over(gaps[k].minus(next[k])), unlimited));
        crossed = code.snapshot(share.isFinite().and(located.below(MOST)));
        return code.snapshot(crossed.and(size.above(narrow.times(2)))
                .select(
                        share.times(APPROACH)
                                .min(MOST_OF_TRIAL)
                                .times(size)
                                .max(narrow)
                                .held(),
                        unlimited));
    }

    private Expr crosses(int gap) {
        return gaps[gap].times(next[gap]).below(0);
    }

    /**
     * Ends a trial, and returns what to add to the states where it is accepted. That is 0, with the derivative of a jump in the slopes
     * that comes sooner or later: (f before - f after) times the change in its time, which is -dg / (dg/dt) for the gap g.
     *
     * @param states at the trial's start, which is at the given time
     * @param before the slopes there, under which the gaps close
     * @param after the slopes at its end
     */
    Expr[] finish(Expr accepted, Expr[] states, Expr time, Expr[] before, Expr[] after) {
        Expr[] added = Exprs.filled(states.length, code.constant(0));
        if (switches.moveJumps() && gaps.length > 0) {
            Variable[] shifts = code.zeros(states.length);
            code.where(accepted.and(crossed), () -> {
                Expr[] ahead =
                        switches.gaps().apply(Exprs.plus(states, Exprs.times(before, narrow)), time.plus(narrow));
                Expr delay = code.constant(0);
                for (int k = 0; k < gaps.length; k++) {
                    Expr pace = narrow.over(gaps[k].minus(ahead[k])).held();
                    delay = crosses(k)
                            .and(pace.isFinite())
                            .select(gaps[k].minus(gaps[k].held()).times(pace), delay);
                }
                code.assign(shifts, Exprs.times(Exprs.held(Exprs.minus(before, after)), delay));
            });
            added = shifts;
        }
        code.add(located, accepted.and(crossed));
        code.assign(gaps, Exprs.select(accepted, next, gaps));
        return added;
    }
}

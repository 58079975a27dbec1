package org.proxmix.kernel;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Brings one slot's compartments to the steady state of a regimen. */
final class SteadyState {
    private static final int MOST_PERIODS = 1000;

    private final Code code;
    private final Dynamics dynamics;
    private final Regimen regimen;
    private final Expr constant;
    private final Variable period;

    SteadyState(Code code, Dynamics dynamics, Regimen regimen) {
        this.code = code;
        this.dynamics = dynamics;
        this.regimen = regimen;
        constant = regimen.interval().equalTo(0);
        period = code.variable(constant.select(1, regimen.interval()));
    }

    /**
     * Replaces the contents by those at a time, with the next dose still to come.
     *
     * @param wait from that time to the next dose, less than the interval
     */
    void reach(Expr time, Expr wait) {
        Variable[] contents = dynamics.contents();
        dynamics.restart(code.constant(1));
        Variable[] change = code.zeros(contents.length);
        Variable periods = code.variable(0);
        // 0 while seeking the trough, 1 for the last part of a period, and 2 when done.
        Variable stage = code.variable(0);
        code.whileTrue(stage.below(2), () -> {
            Expr[] before = code.snapshot(contents);
            runPeriod(time.plus(wait).minus(period), period.minus(stage.times(wait)));
            Expr seeking = code.snapshot(stage.equalTo(0));
            code.where(seeking, () -> {
                if (dynamics.isLinear()) {
                    code.assign(
                            contents, dynamics.accumulated(contents, period, code.constant(Double.POSITIVE_INFINITY)));
                    code.set(stage, 1);
                } else {
                    code.set(stage, converge(before, change, periods));
                }
            });
            code.set(stage, seeking.select(stage, 2));
        });
    }

    /** From just before a dose. Infusions that outlast the interval overlap, so some are always running. */
    private void runPeriod(Expr start, Expr length) {
        dynamics.dose(regimen.spread(constant.select(0, regimen.bolus())));
        Expr always = constant.select(1, regimen.duration().over(period).floor());
        Expr extra = constant.select(
                0, regimen.duration().minus(always.times(period)).min(length));
        code.repeat(code.constant(regimen.rate().is(0) ? 1 : 2), part -> {
            Expr first = regimen.rate().is(0) ? code.constant(0) : part.not();
            dynamics.advance(
                    regimen.spread(regimen.rate().times(always.plus(first))),
                    first.select(start, start.plus(extra)),
                    first.select(extra, length.minus(extra)));
        });
    }

    /**
     * Says whether the troughs have converged. They approach their limit geometrically, so every third period jumps to
     * where that series would end. A system with no steady state becomes NaN.
     */
    private Expr converge(Expr[] before, Variable[] earlierChange, Variable periods) {
        Variable[] contents = dynamics.contents();
        Expr[] change = code.snapshot(Exprs.minus(contents, before));
        Expr ratio = code.snapshot(Exprs.dot(change, earlierChange)
                .over(Exprs.dot(earlierChange, earlierChange).plus(1e-300))
                .held());
        Expr slack = ratio.subtractedFrom(1).max(0.003).min(1).times(dynamics.tolerance());
        Expr largest = code.constant(0);
        for (Expr value : contents) largest = largest.max(value.abs());
        Expr converged = periods.above(0);
        for (int i = 0; i < change.length; i++)
            converged = converged.and(change[i]
                    .abs()
                    .atMost(contents[i].abs().plus(largest.times(1e-6)).times(slack)));
        Expr done = code.snapshot(converged.or(Exprs.allFinite(contents).not()));
        code.add(periods, code.constant(1));
        Expr jumps = periods.times(1.0 / 3)
                .plus(0.01)
                .floor()
                .times(3)
                .equalTo(periods)
                .and(ratio.above(0))
                .and(ratio.below(0.9995))
                .and(constant.not());
        Expr reach = jumps.select(ratio.over(ratio.subtractedFrom(1)), 0);
        code.assign(
                contents,
                Exprs.of(
                        change.length,
                        i -> periods.above(MOST_PERIODS).select(Double.NaN, contents[i].plus(change[i].times(reach)))));
        code.assign(earlierChange, change);
        code.set(period, constant.and(periods.below(40)).select(period.times(2), period));
        return done;
    }
}

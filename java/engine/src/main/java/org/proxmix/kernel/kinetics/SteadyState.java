package org.proxmix.kernel.kinetics;

import org.proxmix.equation.StateGraph;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Brings one slot's compartments to the steady state of a regimen. That of {@code pk(...)} is a geometric series, and that
 * of the states a root, which {@link PeriodicOrbit} finds. Cumulative states, such as an AUC, take their starts. A compartment
 * that is off stays so, unless the regimen doses it.
 */
final class SteadyState {
    /** A span that ends within this share of an interval of the next dose has ended by then. */
    private static final double ROUNDING = 1e-12;

    private final Code code;
    private final Dynamics dynamics;
    private final Regimen regimen;
    private final StateGraph graph;

    SteadyState(Code code, Dynamics dynamics, Regimen regimen, StateGraph graph) {
        this.code = code;
        this.dynamics = dynamics;
        this.regimen = regimen;
        this.graph = graph;
    }

    /** How many later doses come before a span that starts with a dose has ended. */
    static Expr intervalsBefore(Expr span, Expr interval) {
        return span.over(interval).minus(ROUNDING).floor().max(0);
    }

    /** Under a constant infusion, any period has the same steady state. */
    private Expr period() {
        return regimen.interval().equalTo(0).select(1, regimen.interval());
    }

    /**
     * Replaces the contents by those at a time, with the next dose still to come.
     *
     * @param wait from that time to the next dose, at most the interval
     */
    void reach(Expr time, Expr wait) {
        reachFrom(code.snapshot(time.plus(wait).minus(period())), wait);
    }

    /** The same, with the time running from 0 in each interval, whatever the record's (NONMEM Users Guide VI, V.F.4, note 1). */
    void reachAtTimeZero(Expr wait) {
        reachFrom(code.constant(0), wait);
    }

    private void reachFrom(Expr start, Expr wait) {
        Variable[] linear = dynamics.linear();
        Variable[] states = dynamics.states();
        dynamics.startAfresh(regimen.into(), code.constant(0));
        if (linear.length > 0) {
            dynamics.withoutStates(() -> runPeriod(dynamics, regimen, start, period()));
            Expr finite = code.snapshot(Exprs.allFinite(linear));
            code.assign(linear, dynamics.accumulated(linear, period(), code.constant(Double.POSITIVE_INFINITY)));
            dynamics.spoil(finite.and(Exprs.allFinite(linear).not()), Fault.NO_STEADY_STATE);
        }
        if (states.length == 0) {
            dynamics.forgetDoses();
            runPeriod(dynamics, regimen, start, period().minus(wait));
            return;
        }
        Expr[] trough = code.snapshot(linear);
        Expr[] starts = code.snapshot(Exprs.slice(dynamics.starts(code.constant(0)), linear.length, states.length));
        PeriodicOrbit orbit = new PeriodicOrbit(code, graph, Exprs.held(starts));
        Dynamics copy = dynamics.heldCopy();
        Regimen held = regimen.map(Expr::held);
        orbit.search(copy, at -> {
            copy.forgetDoses();
            code.assign(copy.contents(), Exprs.concat(Exprs.held(trough), at));
            copy.solver().followingRates(() -> runPeriod(copy, held, start.held(), period()));
        });
        // What the equations conserve keeps the derivatives of its start.
        code.assign(states, Exprs.plus(orbit.root(), Exprs.minus(starts, Exprs.held(starts))));
        // The root was found without derivatives. Each chord step brings in one more order of them, and cuts all
        // errors by that of the Jacobian, which is under 1%. A loose solver's plain value needs none.
        Expr order = code.derivativeOrder(states);
        Expr chords = order.plus(order.above(0).or(dynamics.isLoose().not()));
        code.repeat(chords.plus(1), round -> {
            Expr refining = round.below(chords);
            code.where(refining.or(wait.above(0)).and(orbit.found()), () -> {
                Expr[] before = code.snapshot(states);
                dynamics.forgetDoses();
                dynamics.solver()
                        .followingRates(() ->
                                runPeriod(dynamics, regimen, start, refining.select(period(), period().minus(wait))));
                code.where(
                        refining,
                        () -> code.assign(
                                dynamics.contents(),
                                Exprs.concat(
                                        trough, Exprs.plus(before, orbit.chordStep(Exprs.minus(states, before))))));
            });
        });
        code.assign(states, Exprs.of(states.length, i -> graph.isCumulative(i) ? starts[i] : states[i]));
        Expr piles = code.constant(0);
        for (int i = 0; i < states.length; i++) {
            if (graph.isCumulative(i) && dynamics.isRead(linear.length + i))
                piles = piles.or(regimen.into()[linear.length + i].and(
                        regimen.bolus().plus(regimen.rate()).above(0)));
        }
        dynamics.spoil(orbit.failedAtOnce(), Fault.SOLVER);
        dynamics.spoil(orbit.found().not().or(piles), Fault.NO_STEADY_STATE);
    }

    /** From just before a dose. Doses that outlast the interval overlap, so some are always running. */
    private void runPeriod(Dynamics system, Regimen doses, Expr start, Expr length) {
        Expr constant = doses.interval().equalTo(0);
        system.begin(doses, constant.not(), start);
        Expr always = constant.select(1, intervalsBefore(doses.duration(), period()));
        Expr last = doses.duration().minus(always.times(period()));
        Expr ends = last.atMost(length.plus(period().times(ROUNDING)));
        Expr extra = constant.select(0, last.min(length).movingWith(ends.select(last, length)));
        code.repeat(code.constant(doses.rate().is(0) ? 1 : 2), part -> {
            Expr first = doses.rate().is(0) ? code.constant(0) : part.not();
            Expr before = doses.rate().is(0) ? first : extra;
            system.advance(
                    doses.spread(doses.rate().times(always.plus(first))),
                    doses.inTransit(start, always.plus(1)),
                    first.select(start, start.plus(before)),
                    first.select(before, length.minus(before)));
        });
    }
}

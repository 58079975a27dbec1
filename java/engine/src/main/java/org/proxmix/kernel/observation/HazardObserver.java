package org.proxmix.kernel.observation;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.kinetics.Breakpoints;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.NumericHazard;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.kernel.solver.OdeSolver;
import org.proxmix.math.Matrices;
import org.proxmix.model.Response;
import org.proxmix.program.Antiderivative;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Variable;
import org.proxmix.timeline.Fields;

/** Events and lifetimes: the log of the hazard at each event, less its integral over the time at risk. */
final class HazardObserver extends Observer {
    /** The events estimate the information well near the maximum; the integral's share keeps steps short far from it. */
    private static final double SHARE_OF_EVENTS = 0.75;

    /** A cumulative hazard may be this far under 0 by rounding alone. */
    private static final double ROUNDING = 1e-9;

    private final Dynamics dynamics;
    private final Expr entry;
    private final Expr horizon;
    private final Variable logHazards;
    private final Variable cumulative;
    private final @Nullable Antiderivative exact;
    private final @Nullable NumericHazard numeric;
    /** Whether one formula gives the integral over the whole follow-up. */
    private final boolean inOnePiece;

    /** For events, the subject's risk runs from the entry to the horizon. */
    HazardObserver(Code code, Operands operands, int endpoint, Dynamics dynamics, Expr entry, Expr horizon) {
        super(code, operands, endpoint);
        this.dynamics = dynamics;
        this.entry = entry;
        this.horizon = horizon;
        logHazards = code.variable(0);
        Variable time = code.variable(0);
        Expr hazard = dynamics.scope(time).of(observation.variable());
        Antiderivative formula = operands.study().model().equations().usesAmounts(observation.variable())
                ? null
                : new Antiderivative(hazard, time);
        exact = formula != null && formula.exists() ? formula : null;
        boolean events = observation.response() == Response.EVENT;
        inOnePiece = events && !hazard.dependsOnRow();
        cumulative = code.variable(
                exact != null && inOnePiece
                        ? horizon.above(entry).select(exact.between(entry, horizon), 0)
                        : code.constant(0));
        numeric = exact == null && events
                ? new NumericHazard(code, observation.variable(), cumulative, entry, horizon)
                : null;
        if (numeric != null) dynamics.integrate(numeric);
    }

    /** The integral of the hazard so far. */
    Expr cumulative() {
        return cumulative;
    }

    /** The integral of the hazard from 0, with the covariates of the present row. */
    Expr lifetimeIntegral(Expr until) {
        if (exact != null) return until.above(0).select(exact.between(code.constant(0), until), 0);
        Expr zero = code.constant(0);
        NumericHazard own = new NumericHazard(code, observation.variable(), code.variable(0), zero, until);
        Breakpoints breakpoints = new Breakpoints(code, operands.study(), List.of(observation.variable()));
        OdeSolver solver = new OdeSolver(code, 0, dynamics.tolerance(), Double.NaN, false);
        Expr tooMany = breakpoints.each(zero, until, dynamics::scope, (from, span, begins, conditions) -> {
            Function<Expr, Scope> within =
                    elapsed -> dynamics.scope(from.plus(elapsed)).settle(conditions);
            own.begin(from, span, within);
            solver.advance(
                    new Variable[] {own.integral()},
                    new int[1],
                    (at, elapsed) -> new Expr[] {own.slope(from, span, elapsed, within)},
                    OdeSolver.Switches.NONE,
                    span,
                    code.constant(Double.POSITIVE_INFINITY));
        });

        return tooMany.select(Double.NaN, own.integral());
    }

    @Override
    void observe(Scope scope, Information information) {
        Expr time = field(Fields.TIME);
        if (observation.response() == Response.LIFETIME) {
            Expr own = lifetimeIntegral(observed.select(time, 0));
            code.add(cumulative, own);
            information.add(own.above(Matrices.TINY), own, own.reciprocal().times(1 - SHARE_OF_EVENTS));
        } else if (exact != null && !inOnePiece) {
            Expr from = time.minus(field(Fields.LENGTH)).max(entry);
            Expr to = time.min(horizon);
            code.add(cumulative, from.below(to).select(exact.between(from, to), 0));
        }
        Expr happened = observed.and(value);
        Expr hazard = scope.of(observation.variable());
        Expr logHazard = happened.select(hazard, observed.and(hazard.below(0)).select(-1, 1))
                .log();
        code.add(logHazards, logHazard);
        information.add(happened, logHazard, code.constant(SHARE_OF_EVENTS));
    }

    /** After the last row. */
    void finish(Information information) {
        if (observation.response() == Response.EVENT)
            information.add(
                    cumulative.above(Matrices.TINY),
                    cumulative,
                    cumulative.reciprocal().times(1 - SHARE_OF_EVENTS));
    }

    @Override
    Expr total() {
        return cumulative.below(-ROUNDING).select(Double.NaN, logHazards.minus(cumulative));
    }
}

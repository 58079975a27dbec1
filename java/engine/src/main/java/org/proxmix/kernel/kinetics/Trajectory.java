package org.proxmix.kernel.kinetics;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Equations;
import org.proxmix.equation.StateGraph;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.timeline.Fields;
import org.proxmix.timeline.Timeline;

/** Steps one slot's compartments through its timeline. */
public final class Trajectory {
    private final Code code;
    private final Operands operands;
    private final Equations equations;
    private final Dynamics dynamics;
    private final Expr[] into;
    /** Null where the data fix the doses. */
    private final @Nullable PendingDoses pending;
    /** Null unless the equations also run between records. */
    private final @Nullable Stops stops;

    public Trajectory(Code code, Operands operands, Dynamics dynamics) {
        this.code = code;
        this.operands = operands;
        this.dynamics = dynamics;
        equations = operands.study().model().equations();
        into = Exprs.of(dynamics.size(), c -> field(Fields.dosed(c)));
        pending = operands.doses().areScheduled()
                ? new PendingDoses(
                        code,
                        operands,
                        dynamics,
                        Regimen.of(code, operands, dynamics.scope(field(Fields.TIME)), into),
                        equations.all(Statement.Kind.DOSE_ITEM).size())
                : null;
        stops = pending != null && equations.hasStops() ? new Stops(code, operands, dynamics, pending) : null;
    }

    /** Writes one step, inside the loop over the rows. The visitor writes what happens at its end. */
    public void step(Runnable visitor) {
        Expr time = field(Fields.TIME);
        Expr length = field(Fields.LENGTH);
        if (pending == null) {
            restart();
            dynamics.solver().restart(field(Fields.FRESH));
            dynamics.dose(Exprs.of(dynamics.size(), c -> field(Fields.bolus(c))));
            dynamics.advance(
                    Exprs.of(dynamics.size(), c -> field(Fields.infusion(c))), List.of(), time.minus(length), length);
            visitor.run();
        } else {
            PendingDoses doses = pending;
            dynamics.solver().restart(field(Fields.FRESH));
            if (stops == null) doses.clear(field(Fields.RESTART));
            else stops.reset(field(Fields.RESTART));
            // A row of zeros, which pads a short slot, must not look like time 0.
            code.where(field(Fields.RECORD), () -> {
                if (stops == null) doses.advance(time.minus(length), time);
                else stops.advance(time.minus(length), time);
            });
            restart();
            visitor.run();
            Expr[] directions = Exprs.of(dynamics.size(), c -> field(Fields.switched(c)));
            dynamics.turn(directions);
            doses.endInto(directions);
            code.where(Arrays.stream(into).reduce(code.constant(0), Expr::plus), () -> dose(doses, time));
        }
        code.where(field(Fields.CARRY), () -> {
            if (stops == null) dynamics.memory().carry(dynamics.scope(time));
            else stops.finish(time);
        });
    }

    private void restart() {
        // States that are followed back to an early first row start at time 0.
        dynamics.restart(
                field(Fields.RESTART),
                field(Fields.TIME).minus(field(Fields.LENGTH)).plus(field(Fields.REWIND)));
        dynamics.rewind(field(Fields.REWIND));
        for (Node rest : equations.all(Statement.Kind.REST).values()) {
            Expr kind = code.snapshot(dynamics.scope(code.constant(0)).of(rest));
            code.where(
                    field(Fields.RESTART).and(kind.above(0)),
                    () -> dynamics.withoutRisk(() -> reachSteadyState(
                            Regimen.none(code, dynamics.size()), code.constant(0), code.constant(0), kind.equalTo(2))));
        }
    }

    private void dose(PendingDoses pending, Expr time) {
        Scope scope = dynamics.scope(time);
        Regimen regimen = Regimen.of(code, operands, scope, into).map(code::snapshot);
        Expr[] items = code.snapshot(equations.all(Statement.Kind.DOSE_ITEM).values().stream()
                .map(scope::of)
                .toArray(Expr[]::new));
        Variable wait = code.variable(Regimen.modifier(operands, scope, into, Statement.Modifier.LAG, 0));
        Variable count = code.variable(field(Fields.ADDITIONAL).plus(1));
        Variable running = code.variable(0);
        Expr steady = field(Fields.STEADY_STATE);
        // A lagged dose that will be refreshed does not need its record's duration.
        Expr isFinal = operands.doses().areRefreshed() ? wait.above(0).not().or(steady.above(0)) : code.constant(1);
        Expr untimely = code.snapshot(wait.below(0).or(wait.isFinite().not()).or(isFinal.and(regimen.isUntimely())));
        code.where(steady.above(0).and(untimely.not()), () -> {
            // A lag longer than the interval leaves earlier doses still to come, and long infusions are still running.
            Expr periodic = regimen.interval().above(0);
            Expr earlier = code.snapshot(periodic.select(SteadyState.intervalsBefore(wait, regimen.interval()), 0));
            code.set(wait, periodic.select(wait.minus(earlier.times(regimen.interval())), 0));
            code.set(count, periodic.select(count.plus(earlier), 0));
            code.set(
                    running,
                    periodic.select(SteadyState.intervalsBefore(wait.plus(regimen.duration()), regimen.interval()), 0));
            pending.clear(steady.equalTo(1));
            Expr adds = operands.doses().addSteadyStates() ? steady.equalTo(2) : code.constant(0);
            dynamics.withoutRisk(() -> reachSteadyState(regimen, time, wait, adds));
        });
        // A train whose times are not sound would never finish, so it is left out.
        dynamics.spoil(untimely, Fault.BAD_TIMING);
        Expr origin = time.plus(wait);
        pending.add(
                new Train(
                        origin,
                        code.constant(0),
                        running.negated(),
                        count,
                        origin.plus(regimen.duration()),
                        regimen.interval(),
                        time,
                        field(Fields.RATE),
                        items,
                        regimen),
                untimely.not());
    }

    /**
     * Replaces the contents by a regimen's steady state, or adds that to them where the mask is 1.
     *
     * <p>A state that only collects takes its start in a steady state, which is not added again. In a model file, neither is what the
     * equations bring in without any dose, such as a baseline; NONMEM adds that a second time.
     */
    private void reachSteadyState(Regimen regimen, Expr time, Expr wait, Expr adds) {
        StateGraph graph = new StateGraph(equations);
        if (adds.is(0)) {
            settle(regimen, graph, time, wait);
            return;
        }
        Variable[] before = code.variables(dynamics.contents());
        if (!operands.study().followsNonmem() && Timeline.movesWhenEmpty(equations)) {
            code.repeat(
                    code.constant(2),
                    dosed -> code.where(dosed.or(adds), () -> {
                        settle(regimen.masked(dosed), graph, time, wait);
                        code.assign(before, Exprs.minus(before, Exprs.masked(dosed.not(), dynamics.contents())));
                    }));
        } else {
            Expr[] starts = dynamics.starts(code.constant(0));
            int first = dynamics.linear().length;
            code.assign(
                    before,
                    Exprs.of(
                            before.length,
                            c -> c >= first && graph.isCumulative(c - first) ? before[c].minus(starts[c]) : before[c]));
            settle(regimen, graph, time, wait);
        }
        code.assign(dynamics.contents(), Exprs.plus(dynamics.contents(), Exprs.masked(adds, before)));
    }

    private void settle(Regimen regimen, StateGraph graph, Expr time, Expr wait) {
        SteadyState steadyState = new SteadyState(code, dynamics, regimen, graph);
        if (operands.study().followsNonmem()) steadyState.reachAtTimeZero(wait);
        else steadyState.reach(time, wait);
    }

    private Expr field(String name) {
        return operands.field(code, name);
    }
}

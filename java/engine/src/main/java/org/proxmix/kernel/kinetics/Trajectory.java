package org.proxmix.kernel.kinetics;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.StateGraph;
import org.proxmix.kernel.Operands;
import org.proxmix.model.Statement;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.timeline.Fields;

/** Steps one slot's compartments through its timeline. */
public final class Trajectory {

    /** An infusion that ends within this share of an interval of the next dose has ended. */
    private static final double ROUNDING = 1e-12;

    private final Code code;
    private final Operands operands;
    private final Dynamics dynamics;
    private final Expr[] into;
    /** Null where the data fix the doses. */
    private final @Nullable PendingDoses pending;

    public Trajectory(Code code, Operands operands, Dynamics dynamics) {
        this.code = code;
        this.operands = operands;
        this.dynamics = dynamics;
        into = Exprs.of(dynamics.size(), c -> field(Fields.dosed(c)));
        pending = operands.doses().areScheduled()
                ? new PendingDoses(
                        code, operands, dynamics, Regimen.of(code, operands, dynamics.scope(field(Fields.TIME)), into))
                : null;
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
            // A row of zeros, which pads a short slot, must not look like time 0.
            code.where(field(Fields.RECORD), () -> doses.advance(time.minus(length), time));
            restart();
            doses.clear(field(Fields.RESTART));
            visitor.run();
            dynamics.turn(Exprs.of(dynamics.size(), c -> field(Fields.switched(c))));
            code.where(Arrays.stream(into).reduce(code.constant(0), Expr::plus), () -> dose(doses, time));
        }
        dynamics.carry(field(Fields.CARRY), time);
    }

    private void restart() {
        dynamics.restart(field(Fields.RESTART));
        dynamics.rewind(field(Fields.REWIND));
    }

    private void dose(PendingDoses pending, Expr time) {
        Scope scope = dynamics.scope(time);
        Regimen regimen = Regimen.of(code, operands, scope, into).map(code::snapshot);
        Variable wait = code.variable(Regimen.modifier(operands, scope, into, Statement.Modifier.LAG, 0));
        Variable count = code.variable(field(Fields.ADDITIONAL).plus(1));
        Variable running = code.variable(0);
        Expr untimely = code.snapshot(wait.below(0)
                .or(regimen.duration().below(0))
                .or(wait.plus(regimen.duration()).isFinite().not()));
        Expr steady = field(Fields.STEADY_STATE);
        code.where(steady.above(0).and(untimely.not()), () -> {
            // A lag longer than the interval leaves earlier doses still to come, and long infusions are still running.
            Expr periodic = regimen.interval().above(0);
            Expr earlier = code.snapshot(
                    periodic.select(wait.max(0).over(regimen.interval()).floor(), 0));
            code.set(wait, periodic.select(wait.minus(earlier.times(regimen.interval())), 0));
            code.set(count, periodic.select(count.plus(earlier), 0));
            code.set(
                    running,
                    periodic.select(
                            wait.plus(regimen.duration())
                                    .over(regimen.interval())
                                    .minus(ROUNDING)
                                    .floor()
                                    .max(0),
                            0));
            pending.clear(steady.equalTo(1));
            dynamics.withoutRisk(() -> {
                Expr[] before = code.snapshot(Exprs.minus(dynamics.contents(), dynamics.starts()));
                new SteadyState(
                                code,
                                dynamics,
                                regimen,
                                new StateGraph(operands.study().model().equations()))
                        .reach(time, wait);
                code.assign(
                        dynamics.contents(), Exprs.plus(dynamics.contents(), Exprs.masked(steady.equalTo(2), before)));
            });
        });
        // A train whose times are not sound would never finish, so it is left out.
        dynamics.spoil(untimely, Fault.BAD_TIMING);
        code.where(untimely.not(), () -> pending.add(regimen, time.plus(wait), count, running));
    }

    private Expr field(String name) {
        return operands.field(code, name);
    }
}

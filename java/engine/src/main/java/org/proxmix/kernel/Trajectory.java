package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.language.Equations;
import org.proxmix.model.Fields;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Steps one slot's compartments through its timeline. */
final class Trajectory {
    private final Code code;
    private final Workspace workspace;
    private final Dynamics dynamics;

    Trajectory(Code code, Workspace workspace, Dynamics dynamics) {
        this.code = code;
        this.workspace = workspace;
        this.dynamics = dynamics;
    }

    /** Calls the visitor once, to write what happens at the end of every step. */
    void walk(Runnable visitor) {
        Expr time = field(Fields.TIME);
        Expr length = field(Fields.LENGTH);
        if (!workspace.doses().areScheduled()) {
            code.eachRow(() -> {
                dynamics.restart(field(Fields.RESTART));
                dynamics.dose(Exprs.of(dynamics.size(), c -> field(Fields.bolus(c))));
                dynamics.advance(Exprs.of(dynamics.size(), c -> field(Fields.infusion(c))), time.minus(length), length);
                visitor.run();
            });
            return;
        }
        PendingDoses pending = new PendingDoses(code, workspace, dynamics);
        code.eachRow(() -> {
            // A row of zeros, which pads a short slot, must not look like time 0.
            code.where(field(Fields.RECORD), () -> pending.advance(time.minus(length), time));
            dynamics.restart(field(Fields.RESTART));
            pending.clear(field(Fields.RESTART));
            visitor.run();
            Expr[] into = Exprs.of(dynamics.size(), c -> field(Fields.dosed(c)));
            code.where(Arrays.stream(into).reduce(code.constant(0), Expr::plus), () -> dose(pending, into, time));
        });
    }

    private void dose(PendingDoses pending, Expr[] into, Expr time) {
        Scope scope = dynamics.scope(time);
        Regimen regimen = Regimen.of(code, workspace, scope, into);
        Variable wait = code.variable(Regimen.modifier(workspace, scope, into, Equations.Modifier.LAG, 0));
        Variable count = code.variable(field(Fields.ADDITIONAL).plus(1));
        Variable running = code.variable(0);
        Expr steady = field(Fields.STEADY_STATE);
        code.where(steady.above(0), () -> {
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
                                    .minus(1e-12)
                                    .floor()
                                    .max(0),
                            0));
            pending.clear(steady.equalTo(1));
            dynamics.withoutRisk(() -> {
                Expr[] before = code.snapshot(Exprs.minus(dynamics.contents(), dynamics.starts()));
                new SteadyState(code, dynamics, regimen).reach(time, wait);
                code.assign(
                        dynamics.contents(), Exprs.plus(dynamics.contents(), Exprs.masked(steady.equalTo(2), before)));
            });
        });
        pending.add(regimen, time, time.plus(wait), count, running);
    }

    private Expr field(String name) {
        return workspace.field(code, name);
    }
}

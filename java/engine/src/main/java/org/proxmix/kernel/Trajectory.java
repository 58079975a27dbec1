package org.proxmix.kernel;

import java.util.function.Consumer;
import org.proxmix.model.Timeline;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/** Steps one slot's compartments through its timeline. */
final class Trajectory {
    private final Code code;
    private final Workspace workspace;
    private final Dynamics dynamics;

    /** The parameters are on their transformed scales. */
    Trajectory(Code code, Workspace workspace, Expr[] transformed) {
        this.code = code;
        this.workspace = workspace;
        dynamics = new Dynamics(code, workspace, transformed);
    }

    /** Calls the visitor once, to write what happens at the end of every step. */
    void walk(Consumer<Scope> visitor) {
        code.eachRow(() -> {
            Expr time = field(Timeline.TIME);
            Expr length = field(Timeline.LENGTH);
            dynamics.restart(field(Timeline.RESTART));
            dynamics.dose(Exprs.of(dynamics.size(), c -> field(Timeline.bolus(c))));
            dynamics.advance(Exprs.of(dynamics.size(), c -> field(Timeline.rate(c))), time.minus(length), length);
            visitor.accept(dynamics.scope(time));
        });
    }

    private Expr field(String name) {
        return workspace.field(code, name);
    }
}

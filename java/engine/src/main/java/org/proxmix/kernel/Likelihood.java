package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Response;
import org.proxmix.model.Fields;
import org.proxmix.model.FollowUp;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** The log-likelihood of one slot's observations, with all its constants, given its individual parameters. */
final class Likelihood {
    final List<Observer> observers = new ArrayList<>();

    private final Code code;
    private final Workspace workspace;
    private final Dynamics dynamics;
    private final Information information;

    /**
     * Prepares the walk over the rows.
     *
     * @param transformed as {@link Prior#parameters} gives them
     * @param latest the time after which no one is at risk of events, whatever the follow-up
     */
    Likelihood(Code code, Workspace workspace, Expr[] transformed, Expr[] globals, Expr latest, Variable[] directions) {
        this.code = code;
        this.workspace = workspace;
        dynamics = new Dynamics(code, workspace, transformed);
        information = new Information(code, directions);
        List<ModelFile.Observation> observations = workspace.study().model().observations();
        for (int e = 0; e < observations.size(); e++) {
            Response response = observations.get(e).response();
            observers.add(
                    response.isContinuous()
                            ? new NormalObserver(code, workspace, e, globals)
                            : response.isHazard()
                                    ? new HazardObserver(
                                            code,
                                            workspace,
                                            e,
                                            dynamics,
                                            entry(e),
                                            followUp(e).min(latest))
                                    : new DiscreteObserver(code, workspace, e));
        }
    }

    /** Writes the whole walk, with the expected information in the given directions. */
    Likelihood(Code code, Workspace workspace, Expr[] transformed, Expr[] globals, Variable... directions) {
        this(code, workspace, transformed, globals, code.constant(Double.POSITIVE_INFINITY), directions);
        walk(scope -> {});
    }

    private Expr entry(int endpoint) {
        return workspace.study().model().observations().get(endpoint).entry() != ModelFile.Entry.FIRST_ROW
                ? code.constant(0)
                : workspace.subjectValue(
                        code, "entry" + endpoint, () -> new FollowUp(workspace.study(), endpoint).entries());
    }

    /** The ordinal of the {@link Fault} that the compartments now show. */
    Expr fault() {
        return dynamics.fault();
    }

    private Expr followUp(int endpoint) {
        return workspace.subjectValue(
                code, "follow-up" + endpoint, () -> new FollowUp(workspace.study(), endpoint).ends());
    }

    /** The visitor writes whatever else happens on each row, once it is observed. */
    void walk(Consumer<Scope> visitor) {
        new Trajectory(code, workspace, dynamics).walk(() -> {
            Scope scope = dynamics.scope(workspace.field(code, Fields.TIME));
            for (Observer observer : observers) observer.observe(scope, information);
            visitor.accept(scope);
        });
        for (Observer observer : observers) {
            if (observer instanceof HazardObserver hazard) hazard.finish(information);
        }
    }

    /** Of the rows so far. */
    Expr value() {
        Expr sum = code.constant(0);
        for (Observer observer : observers) sum = sum.plus(observer.total());
        return sum;
    }

    /** A packed triangle. */
    Expr[] information() {
        return Exprs.slice(information.sums, 0, information.sums.length);
    }
}

package org.proxmix.kernel.observation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.kernel.kinetics.Trajectory;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.study.FollowUp;
import org.proxmix.timeline.Fields;

/** The log-likelihood of one slot's observations, with all its constants, given its individual parameters. */
public final class Likelihood {
    final List<Observer> observers = new ArrayList<>();

    private final Code code;
    private final Operands operands;
    private final Dynamics dynamics;
    private final Information information;

    /**
     * Prepares the walk over the rows.
     *
     * @param transformed as {@link PopulationDensity#parameters} gives them
     * @param latest the time after which no one is at risk of events, whatever the follow-up
     */
    Likelihood(Code code, Operands operands, Expr[] transformed, Expr[] variances, Expr latest, Variable[] directions) {
        this.code = code;
        this.operands = operands;
        dynamics = new Dynamics(code, operands, transformed);
        information = new Information(code, directions);
        List<Endpoint> observations = operands.study().model().endpoints();
        for (int e = 0; e < observations.size(); e++) {
            Response response = observations.get(e).response();
            observers.add(
                    response.isContinuous()
                            ? new NormalObserver(code, operands, e, variances)
                            : response.isHazard()
                                    ? new HazardObserver(
                                            code,
                                            operands,
                                            e,
                                            dynamics,
                                            entry(e),
                                            followUp(e).min(latest))
                                    : new DiscreteObserver(code, operands, e));
        }
    }

    /** Writes the whole walk, with the expected information in the given directions. */
    public Likelihood(Code code, Operands operands, Expr[] transformed, Expr[] variances, Variable... directions) {
        this(code, operands, transformed, variances, code.constant(Double.POSITIVE_INFINITY), directions);
        walk(scope -> {});
    }

    private Expr entry(int endpoint) {
        return operands.study().model().endpoints().get(endpoint).entry() != Endpoint.Entry.FIRST_ROW
                ? code.constant(0)
                : operands.subjectValue(
                        code, "entry" + endpoint, () -> new FollowUp(operands.study(), endpoint).entries());
    }

    /** The ordinal of the {@link Fault} that the compartments now show. */
    Expr fault() {
        return dynamics.fault();
    }

    private Expr followUp(int endpoint) {
        return operands.subjectValue(
                code, "follow-up" + endpoint, () -> new FollowUp(operands.study(), endpoint).ends());
    }

    /** The visitor writes whatever else happens on each row, once it is observed. */
    void walk(Consumer<Scope> visitor) {
        new Trajectory(code, operands, dynamics).walk(() -> {
            Scope scope = dynamics.scope(operands.field(code, Fields.TIME));
            for (Observer observer : observers) observer.observe(scope, information);
            visitor.accept(scope);
        });
        for (Observer observer : observers) {
            if (observer instanceof HazardObserver hazard) hazard.finish(information);
        }
    }

    /** Of the rows so far. */
    public Expr value() {
        Expr sum = code.constant(0);
        for (Observer observer : observers) sum = sum.plus(observer.total());
        return sum;
    }

    /** A packed triangle. */
    public Expr[] information() {
        return Exprs.slice(information.sums, 0, information.sums.length);
    }
}

package org.proxmix.kernel.observation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.Fault;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.kernel.kinetics.Trajectory;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;
import org.proxmix.study.FollowUp;
import org.proxmix.timeline.Fields;

/** One pass over a slot's records, which adds up their log-likelihood given its individual parameters and its subpopulation. */
public final class Walk {
    final List<Observer> observers = new ArrayList<>();

    private final Code code;
    private final Operands operands;
    private final Dynamics dynamics;
    private final Information information;
    /** The system on which the residual variance is taken, if that is another. */
    private final @Nullable Dynamics errors;
    /** The log probability of the subpopulation. */
    private final Expr logShare;

    /**
     * Prepares the walk over the rows.
     *
     * @param transformed as {@link PopulationDensity#parameters} gives them, and in a mixture followed by the subpopulation
     * @param ofErrors the same for the residual variance; null if it follows the first
     * @param latest the time after which no one is at risk of events, whatever the follow-up
     */
    Walk(
            Code code,
            Operands operands,
            Expr[] transformed,
            Expr @Nullable [] ofErrors,
            Expr[] variances,
            Expr latest,
            Variable[] directions) {
        this.code = code;
        this.operands = operands;
        dynamics = new Dynamics(code, operands, transformed);
        errors = ofErrors == null ? null : new Dynamics(code, operands, ofErrors);
        information = new Information(code, directions);
        Expr[] shares = logShares(code, operands, dynamics);
        logShare = shares.length == 0
                ? code.constant(0)
                : Exprs.pick(transformed[transformed.length - 1].minus(1), shares.length, k -> new Expr[] {shares[k]})[
                        0];
        if (shares.length > 0) information.add(logShare.isFinite(), logShare, code.constant(1));
        List<Endpoint> observations = operands.study().model().endpoints();
        for (int e = 0; e < observations.size(); e++) {
            Response response = observations.get(e).response();
            observers.add(
                    response.isContinuous()
                            ? new NormalObserver(code, operands, e, variances, errors)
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
    public static Walk whole(
            Code code,
            Operands operands,
            Expr[] transformed,
            Expr @Nullable [] ofErrors,
            Expr[] variances,
            Variable... directions) {
        Walk walk = new Walk(
                code, operands, transformed, ofErrors, variances, code.constant(Double.POSITIVE_INFINITY), directions);
        walk.walk(scope -> {});
        return walk;
    }

    static Expr[] logShares(Code code, Operands operands, Dynamics dynamics) {
        List<Node> shares = operands.study().model().logShares();
        return Exprs.of(shares.size(), k -> dynamics.scope(code.constant(0)).of(shares.get(k)));
    }

    /** The parameters, followed in a mixture by the subpopulation. */
    public static Expr[] within(Operands operands, Expr[] transformed, Expr subpopulation) {
        return operands.study().model().logShares().isEmpty()
                ? transformed
                : Exprs.concat(transformed, new Expr[] {subpopulation});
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
        Trajectory own = new Trajectory(code, operands, dynamics);
        Runnable step = () -> own.step(() -> {
            Scope scope = dynamics.scope(operands.field(code, Fields.TIME));
            for (Observer observer : observers) observer.observe(scope, information);
            visitor.accept(scope);
        });
        Trajectory other = errors == null ? null : new Trajectory(code, operands, errors);
        code.eachRow(other == null ? step : () -> other.step(step));
        for (Observer observer : observers) {
            if (observer instanceof HazardObserver hazard) hazard.finish(information);
        }
    }

    /** Of the rows so far and of the subpopulation, with all its constants. */
    public Expr value() {
        Expr sum = logShare;
        for (Observer observer : observers) sum = sum.plus(observer.total());
        return sum;
    }

    /** A packed triangle. */
    public Expr[] information() {
        return Exprs.slice(information.sums, 0, information.sums.length);
    }
}

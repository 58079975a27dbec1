package org.proxmix.kernel.observation;

import org.apache.commons.math3.special.Gamma;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.math.Matrices;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Response;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/** Counts, binary and ordered outcomes, and log-likelihoods that the user writes. */
final class DiscreteObserver extends Observer {
    private final Variable sum;

    DiscreteObserver(Code code, Operands operands, int endpoint) {
        super(code, operands, endpoint);
        sum = code.variable(0);
    }

    /** The chance of each level or a lower one, without the last. */
    static Expr[] cumulative(Endpoint observation, Scope scope) {
        return Exprs.of(
                observation.thresholds().size(),
                k -> SpecialFunctions.expit(
                        scope.of(observation.thresholds().get(k)).minus(scope.of(observation.variable()))));
    }

    @Override
    Expr deviation(Scope scope) {
        Expr mean = centre(scope);
        return switch (observation.response()) {
            case POISSON -> mean.sqrt();
            case BERNOULLI -> mean.times(mean.subtractedFrom(1)).sqrt();
            default -> super.deviation(scope);
        };
    }

    @Override
    void observe(Scope scope, Information information) {
        Expr mean = scope.of(observation.variable());
        Expr term = switch (observation.response()) {
            case POISSON ->
                mean.below(0)
                        .select(
                                Double.NaN,
                                value.times(value.above(0).select(mean, 1).log())
                                        .minus(mean));
            case BERNOULLI ->
                mean.times(mean.subtractedFrom(1))
                        .below(0)
                        .select(
                                Double.NaN,
                                value.select(mean, mean.subtractedFrom(1)).log());
            case ORDINAL -> ordinal(scope, information);
            default -> mean;
        };
        code.add(sum, observed.select(term, 0));
        if (observation.response() == Response.LOGLIK) {
            information.add(observed, term, code.constant(1));
        } else if (observation.response() != Response.ORDINAL) {
            information.add(
                    observed.and(deviation(scope).above(Matrices.TINY)),
                    mean,
                    deviation(scope).squared().reciprocal());
        }
    }

    /** NaN unless the thresholds increase. */
    private Expr ordinal(Scope scope, Information information) {
        Expr[] under = Exprs.concat(
                new Expr[] {code.constant(0)}, cumulative(observation, scope), new Expr[] {code.constant(1)});
        Expr chance = code.constant(1);
        Expr disordered = code.constant(0);
        for (int level = 0; level + 1 < under.length; level++) {
            Expr own = under[level + 1].minus(under[level]);
            chance = value.equalTo(level).select(own, chance);
            disordered = disordered.or(own.below(0));
            information.add(observed.and(own.above(Matrices.TINY)), own, own.reciprocal());
        }
        return disordered.select(Double.NaN, chance.log());
    }

    @Override
    Expr total() {
        if (observation.response() != Response.POISSON) return sum;
        return sum.minus(sumOverRows(
                "log factorials",
                row -> Gamma.logGamma(operands.study().records().value(row) + 1)));
    }
}

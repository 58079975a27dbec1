package org.proxmix.kernel.observation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.kinetics.Dynamics;
import org.proxmix.kernel.kinetics.Scope;
import org.proxmix.model.Block;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;
import org.proxmix.study.Study;
import org.proxmix.timeline.Fields;

/**
 * A continuous observation, which is normal on some scale and may be censored. Its standard deviation is split into a
 * part that is the same on every row and a part that is not, so that the first stays out of the loop over rows.
 */
final class NormalObserver extends Observer {
    /** So many standard deviations away, the normal tail is below the smallest double. */
    private static final double CERTAIN = 40;

    private final Expr[] variances;

    /** The residual effects, each with a variable that stays 0, at which slopes are taken. */
    private final List<Block.Effect> effects;

    private final Variable[] zeros;

    private final Variable squares;
    /** All other terms of minus the log-likelihood that depend on the row. */
    private final Variable rest;
    /** The rows on which F_FLAG makes the value a likelihood. */
    private final Variable flagged;
    /** The system on which the deviation is taken, if that is not the slot's own. */
    private final @Nullable Dynamics errors;
    /** Null where the residuals are independent. */
    private final @Nullable CorrelatedResiduals correlated;

    NormalObserver(Code code, Operands operands, int endpoint, Expr[] variances, @Nullable Dynamics errors) {
        super(code, operands, endpoint);
        this.errors = errors;
        this.variances = variances;
        effects = operands.study().model().residualEffects(endpoint);
        zeros = code.zeros(effects.size());

        squares = code.variable(0);
        rest = code.variable(0);
        flagged = code.variable(0);
        correlated = observation.correlation() == null
                ? null
                : new CorrelatedResiduals(
                        code,
                        observation.correlation(),
                        effects.stream().map(Block.Effect::name).toList());
    }

    private Expr size(String name) {
        return variances[operands.structure().indexOf(name)].exp();
    }

    private Expr size(Block.Effect effect) {
        return effect.deviationName().isEmpty() ? code.constant(1) : size(effect.deviationName());
    }

    /** The observation, with one residual effect as a variable and the others at 0; with -1, all of them are. */
    private Expr observation(Scope scope, int varied) {
        return scope.withResiduals(node -> node instanceof Node.Fixed scale
                        ? size(scale.name())
                        : varied >= 0
                                        && ((Node.Residual) node)
                                                .name()
                                                .equals(effects.get(varied).name())
                                ? zeros[varied]
                                : code.constant(0))
                .of(observation.value());
    }

    @Override
    Expr centre(Scope scope) {
        return observation(scope, -1);
    }

    private Expr slope(Scope scope, int effect) {
        return observation(scope, effect).localDerivative(zeros[effect]);
    }

    private boolean hasCommonScale() {
        return effects.size() == 1 && correlated == null;
    }

    private Expr commonScale() {
        return hasCommonScale() ? size(effects.get(0)) : code.constant(1);
    }

    /** The slopes h, each times its effect's deviation. */
    private Expr[] loadings(Scope scope) {
        return Exprs.of(effects.size(), k -> size(effects.get(k)).times(slope(scope, k)));
    }

    /** With the common scale, the root of h' Sigma h. */
    private Expr rowScale(Scope scope) {
        return hasCommonScale()
                ? slope(scope, 0).abs()
                : Exprs.sumOfSquares(code.graph(), loadings(scope)).sqrt();
    }

    @Override
    Expr deviation(Scope scope) {
        return flag(scope).select(Double.NaN, commonScale().times(rowScale(scope)));
    }

    private Expr flag(Scope scope) {
        return observation.flag() == null ? code.constant(0) : scope.of(observation.flag());
    }

    @Override
    Expr writtenDeviation(Scope scope) {
        return effects.size() == 1
                        && effects.get(0).deviationName().isEmpty()
                        && !operands.study().followsNonmem()
                ? slope(scope, 0)
                : deviation(scope);
    }

    @Override
    void observe(Scope scope, Information information) {
        Expr centre = centre(scope);
        Expr side = field(Fields.CENSORING);
        Expr exact = observed.and(side.not()).and(flag(scope).not());
        Scope ofErrors = errors == null ? scope : errors.scope(field(Fields.TIME));
        code.where(observed.and(flag(scope).not().not()), () -> {
            Expr term = flag(scope).equalTo(1).select(centre.log(), centre.times(-0.5));
            code.add(rest, term.negated());
            code.add(flagged, code.constant(1));
            information.add(code.constant(1), term, code.constant(1));
        });
        if (correlated != null) {
            correlated.open(observed, scope);
            code.where(exact, () -> {
                CorrelatedResiduals.Innovation own =
                        correlated.observe(value.minus(centre), loadings(ofErrors), ofErrors, information);
                code.add(squares, own.value().over(own.deviation()).squared());
                code.add(rest, own.deviation().log());
            });
            return;
        }
        Expr scale = rowScale(ofErrors);
        code.add(squares, exact.select(value.minus(centre).over(scale), 0).squared());
        if (!scale.is(1)) code.add(rest, exact.select(scale, 1).log());
        Expr deviation = commonScale().times(scale);
        Expr precision = deviation.squared().reciprocal();
        information.add(exact, centre, precision);
        information.add(exact, deviation, precision.times(2));
        code.where(observed.and(side.abs()), () -> censor(centre, scale, side, information));
    }

    /** Mirrors a right-censored value, so that the standardized true value lies under the near end. */
    private void censor(Expr centre, Expr scale, Expr side, Information information) {
        Expr slope = side.over(commonScale().times(scale));
        // Before any drug has arrived, a value is certainly under its limit, however the error scales.
        Expr certain = scale.equalTo(0)
                .or(
                        observation.response() == Response.LOGNORMAL
                                ? centre.equalTo(Double.NEGATIVE_INFINITY)
                                : code.constant(0))
                .and(code.constant(0).atMost(value.minus(centre).times(side)));
        Expr near = certain.select(CERTAIN, value.minus(centre).times(slope));
        Expr far = field(Fields.LIMIT).minus(centre).times(slope);

        Expr logUnder = SpecialFunctions.logNormalCdf(near);
        code.add(
                rest,
                field(Fields.LIMITED)
                        .and(certain.not())
                        .select(SpecialFunctions.logNormalMass(far, near), logUnder)
                        .negated());
        Expr mills = near.squared()
                .plus(SpecialFunctions.LOG_TWO_PI)
                .times(-0.5)
                .minus(logUnder)
                .exp();
        information.add(
                code.constant(1), near, mills.times(near.plus(mills)).max(0).min(1));
    }

    @Override
    Expr total() {
        Study study = operands.study();
        Expr count = sumOverRows("count", row -> study.endpoints().censoring(row) == 0 ? 1 : 0)
                .minus(observation.flag() == null ? code.constant(0) : flagged);
        Expr total = squares.times(commonScale().squared().reciprocal().times(-0.5))
                .minus(rest)
                .minus(count.times(commonScale().log().plus(SpecialFunctions.LOG_TWO_PI / 2)));
        if (observation.response() != Response.LOGNORMAL) return total;
        return total.minus(sumOverRows(
                "log values",
                row -> study.endpoints().censoring(row) == 0
                        ? Math.log(study.records().value(row))
                        : 0));
    }
}

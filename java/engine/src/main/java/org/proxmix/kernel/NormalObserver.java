package org.proxmix.kernel;

import org.proxmix.language.Response;
import org.proxmix.model.Fields;
import org.proxmix.model.Study;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/**
 * A continuous observation, which is normal on some scale and may be censored. Its standard deviation is split into a
 * part that is the same on every row and a part that is not, so that the first stays out of the loop over rows.
 */
final class NormalObserver extends Observer {
    private final Expr first;
    private final Expr second;
    private final Variable squares;
    /** All other terms of minus the log-likelihood that depend on the row. */
    private final Variable rest;

    NormalObserver(Code code, Workspace workspace, int endpoint, Expr[] globals) {
        super(code, workspace, endpoint);
        int index = workspace.structure().firstResidual(endpoint);
        first = globals[index].exp();
        second = globals[index + observation.response().scaleKeys().size() - 1].exp();
        squares = code.variable(0);
        rest = code.variable(0);
    }

    @Override
    Expr centre(Expr prediction) {
        return observation.response() == Response.LOGNORMAL ? prediction.log() : prediction;
    }

    private Expr commonScale() {
        return observation.response().scaleKeys().size() == 1 ? first : code.constant(1);
    }

    private Expr rowScale(Expr prediction) {
        return switch (observation.response()) {
            case PROPORTIONAL -> prediction.abs();
            case COMBINED -> first.plus(second.times(prediction.abs()));
            case COMBINED2 ->
                first.squared().plus(second.times(prediction).squared()).sqrt();
            default -> code.constant(1);
        };
    }

    @Override
    Expr deviation(Expr prediction) {
        return commonScale().times(rowScale(prediction));
    }

    @Override
    void observe(Scope scope, Information information) {
        Expr prediction = scope.of(observation.variable());
        Expr side = field(Fields.CENSORING);
        Expr exact = observed.and(side.not());
        Expr scale = rowScale(prediction);
        code.add(
                squares,
                exact.select(value.minus(centre(prediction)).over(scale), 0).squared());
        if (!scale.is(1)) code.add(rest, exact.select(scale, 1).log());
        Expr precision = deviation(prediction).squared().reciprocal();
        information.add(exact, centre(prediction), precision);
        information.add(exact, deviation(prediction), precision.times(2));
        code.where(observed.and(side.abs()), () -> censor(prediction, side, information));
    }

    /** Mirrors a right-censored value, so that the standardized true value lies under the near end. */
    private void censor(Expr prediction, Expr side, Information information) {
        Expr slope = side.over(deviation(prediction));
        // Before any drug has arrived, a value is certainly under its limit, however the error scales.
        Expr certain = prediction
                .equalTo(0)
                .and(code.constant(
                        observation.response() == Response.LOGNORMAL || observation.response() == Response.PROPORTIONAL
                                ? 1
                                : 0))
                .and(side.above(0));
        Expr near = certain.select(40, value.minus(centre(prediction)).times(slope));
        Expr far = field(Fields.LIMIT).minus(centre(prediction)).times(slope);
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
        Study study = workspace.study();
        Expr count = sumOverRows("count", row -> study.endpoints().censoring(row) == 0 ? 1 : 0);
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

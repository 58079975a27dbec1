package org.proxmix.kernel;

import org.proxmix.language.Response;
import org.proxmix.model.Structure;
import org.proxmix.program.Expr;

/**
 * A continuous observation, which is normal on some scale. Its standard deviation is split into a part that is the same
 * on every row and a part that is not, so that the first stays out of the loop over rows.
 */
final class ErrorModel {
    private final Response response;
    private final Expr first;
    private final Expr second;

    ErrorModel(Structure structure, int endpoint, Response response, Expr[] globals) {
        this.response = response;
        first = globals[structure.firstResidual(endpoint)].exp();
        second =
                globals[structure.firstResidual(endpoint) + response.scaleKeys().size() - 1].exp();
    }

    /** The mean on the normal scale. */
    Expr centre(Expr prediction) {
        return response == Response.LOGNORMAL ? prediction.log() : prediction;
    }

    Expr observation(Expr onNormalScale) {
        return response == Response.LOGNORMAL ? onNormalScale.exp() : onNormalScale;
    }

    Expr commonScale() {
        return response.scaleKeys().size() == 1 ? first : first.graph().constant(1);
    }

    Expr rowScale(Expr prediction) {
        return switch (response) {
            case PROPORTIONAL -> prediction.abs();
            case COMBINED -> first.plus(second.times(prediction.abs()));
            case COMBINED2 ->
                first.squared().plus(second.times(prediction).squared()).sqrt();
            default -> first.graph().constant(1);
        };
    }

    Expr deviation(Expr prediction) {
        return commonScale().times(rowScale(prediction));
    }
}

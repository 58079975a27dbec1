package org.proxmix.kernel;

import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * A normal approximation of each subject's likelihood as a function of its latent variables: a point, and the gradient
 * and curvature there. Multiplied by any population distribution, it gives a proposal for importance sampling, so what
 * was learnt at one theta carries over to the next.
 */
final class Sites {
    /** The conditional distribution that a site and a prior imply: mean + spread * (standard normals). */
    record Proposal(Expr[] mean, Expr[][] spread) {
        Expr logVolume(Code code) {
            Expr sum = code.constant(0);
            for (int j = 0; j < mean.length; j++) sum = sum.plus(spread[j][j].log());
            return sum;
        }
    }

    final int[] point;
    private final int[] gradient;
    private final int[] curvature;

    Sites(Workspace workspace) {
        int size = workspace.structure().latentCount();
        point = workspace.newColumns(size);
        gradient = workspace.newColumns(size);
        curvature = workspace.newColumns(Matrices.packedLength(size));
    }

    int[] columns() {
        return Columns.concat(point, gradient, curvature);
    }

    /** Stores the site that, with this prior, gives the mean and the covariance factor * factor'. */
    void store(Code code, Prior prior, Expr[] mean, Expr[][] factor) {
        Expr[] precision = Exprs.packedSquare(Exprs.transposed(Exprs.inverseOfLower(factor)));
        code.store(point, mean);
        code.store(gradient, Exprs.times(prior.gradient(mean), code.constant(-1)));
        code.store(curvature, Exprs.minus(precision, prior.precision()));
    }

    /** A curvature can be negative; the floor on the pivots keeps the proposal within twice the prior's width. */
    Proposal proposal(Code code, Prior prior) {
        Expr[] at = code.load(point);
        Expr[] priorPrecision = prior.precision();
        Expr[][] priorFactor =
                Exprs.cholesky(Exprs.symmetric(priorPrecision), Exprs.filled(at.length, code.constant(0)));
        Expr[][] factor = Exprs.cholesky(
                Exprs.symmetric(Exprs.plus(code.load(curvature), priorPrecision)),
                Exprs.of(at.length, j -> priorFactor[j][j].squared().times(0.25)));
        Expr[][] inverse = Exprs.inverseOfLower(factor);
        Expr[][] spread = Exprs.transposed(inverse);
        Expr[] slope = Exprs.plus(code.load(gradient), prior.gradient(at));
        return new Proposal(Exprs.plus(at, Exprs.times(spread, Exprs.times(inverse, slope))), spread);
    }
}

package org.proxmix.kernel.integral;

import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/** The weighted moments of one component's samples, in its normal's standard coordinates x. */
final class ComponentMoments {

    /** One round narrows a proposal at most to this share of its variance. */
    private static final double LEAST_VARIANCE = 1e-4;

    /** The sums of the weights w and of their squares. */
    final Expr mass;

    final Expr squares;
    final Expr[] mean;
    final Expr[][] factor;
    /** The mean under w^2, which lies where the proposal is thinnest. */
    final Expr[] heavyPoint;

    static int length(int latents) {
        return 2 + 2 * latents + Matrices.packedLength(latents);
    }

    /** What one sample adds to the sums. */
    static Expr[] increments(Expr weight, Expr[] x) {
        Expr[] weighed = Exprs.times(x, weight);
        return Exprs.concat(
                new Expr[] {weight, weight.squared()},
                weighed,
                Exprs.times(weighed, weight),
                Exprs.packedOuter(weighed, x));
    }

    /** With few effective samples, the old covariance keeps some of its say. */
    ComponentMoments(Expr[] sums, int latents) {
        mass = sums[0];
        squares = sums[1];
        Expr found = squares.above(0);
        Expr share = found.select(mass.reciprocal(), 0);
        Expr effective = found.select(mass.squared().over(squares), 0);
        Expr trust = effective.squared().over(effective.squared().plus(latents * latents));
        mean = Exprs.times(Exprs.slice(sums, 2, latents), share);
        heavyPoint = Exprs.times(Exprs.slice(sums, 2 + latents, latents), found.select(squares.reciprocal(), 0));
        Expr[] second = Exprs.times(Exprs.slice(sums, 2 + 2 * latents, Matrices.packedLength(latents)), share);
        Expr[][] covariance = Exprs.symmetric(Exprs.times(Exprs.minus(second, Exprs.packedOuter(mean, mean)), trust));
        for (int j = 0; j < latents; j++) covariance[j][j] = covariance[j][j].plus(trust.subtractedFrom(1));
        factor = Exprs.cholesky(covariance, Exprs.filled(latents, mass.graph().constant(LEAST_VARIANCE)));
    }
}

package org.proxmix.kernel.integral;

import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * One part of a subject's proposal for importance sampling. It is anchored at a mode of the conditional density, and
 * says how the density differs from the Laplace approximation there: by an offset and a shape in that approximation's
 * standard coordinates, and by a ratio of masses. The mode is found again at each theta, so what was learnt carries over,
 * even along a curved ridge.
 *
 * @param shape a lower triangular factor, packed
 * @param logRatio {@link WeightedNormal#ABSENT} if the component is not in use
 */
public record ProposalComponent(Expr[] anchor, Expr[] offset, Expr[] shape, Expr logRatio) {

    public static int length(int latents) {
        return 2 * latents + Matrices.packedLength(latents) + 1;
    }

    static ProposalComponent of(Expr[] all, int latents) {
        return new ProposalComponent(
                Exprs.slice(all, 0, latents),
                Exprs.slice(all, latents, latents),
                Exprs.slice(all, 2 * latents, Matrices.packedLength(latents)),
                all[all.length - 1]);
    }

    /** The Laplace approximation itself. */
    static ProposalComponent plain(Expr[] anchor, Expr logRatio) {
        Expr[][] identity = Exprs.zeros(logRatio.graph(), anchor.length);
        for (int j = 0; j < anchor.length; j++)
            identity[j][j] = logRatio.graph().constant(1);
        return new ProposalComponent(
                anchor, Exprs.filled(anchor.length, logRatio.graph().constant(0)), Exprs.packed(identity), logRatio);
    }

    Expr[] flat() {
        return Exprs.concat(anchor, offset, shape, new Expr[] {logRatio});
    }

    Expr isPresent() {
        return logRatio.above(WeightedNormal.ABSENT);
    }

    ProposalComponent at(Expr[] mode) {
        return new ProposalComponent(mode, offset, shape, logRatio);
    }

    /** Corrects a Laplace approximation. */
    WeightedNormal applyTo(WeightedNormal laplace) {
        Expr[][] spread = Exprs.times(laplace.spread(), Exprs.lower(shape));
        return new WeightedNormal(
                Exprs.plus(laplace.mean(), Exprs.times(laplace.spread(), offset)),
                spread,
                laplace.logMass().plus(logRatio).max(WeightedNormal.ABSENT));
    }

    /** The component whose normal has this mean, covariance factor and relative mass, in the present normal's standard coordinates. */
    ProposalComponent movedTo(Expr[] mean, Expr[][] factor, Expr logGrowth) {
        Expr[][] present = Exprs.lower(shape);
        return new ProposalComponent(
                anchor,
                Exprs.plus(offset, Exprs.times(present, mean)),
                Exprs.packed(Exprs.times(present, factor)),
                logRatio.plus(logGrowth));
    }
}

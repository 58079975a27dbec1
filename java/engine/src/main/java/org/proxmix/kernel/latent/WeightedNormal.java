package org.proxmix.kernel.latent;

import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * exp(logMass) times the normal density of mean + spread * x, for standard normal x.
 *
 * @param spread lower triangular
 */
public record WeightedNormal(Expr[] mean, Expr[][] spread, Expr logMass) {

    /** The log mass of what is not there; finite, so that differences are never NaN. */
    public static final double ABSENT = -1e300;

    public static int length(int latents) {
        return latents + Matrices.packedLength(latents) + 1;
    }

    public static WeightedNormal of(Expr[] all, int latents) {
        return new WeightedNormal(
                Exprs.slice(all, 0, latents),
                Exprs.lower(Exprs.slice(all, latents, Matrices.packedLength(latents))),
                all[all.length - 1]);
    }

    public Expr[] flat() {
        return Exprs.concat(mean, Exprs.packed(spread), new Expr[] {logMass});
    }

    public Expr logVolume() {
        return Exprs.logDiagonal(logMass.graph(), spread);
    }

    Expr[] standardized(Expr[] latent) {
        return Exprs.times(Exprs.inverseOfLower(spread), Exprs.minus(latent, mean));
    }

    public Expr squaredDistance(Expr[] latent) {
        return Exprs.sumOfSquares(logMass.graph(), standardized(latent));
    }
}

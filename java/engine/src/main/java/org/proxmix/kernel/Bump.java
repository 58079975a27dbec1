package org.proxmix.kernel;

import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * exp(logMass) times the normal density of mean + spread * x, for standard normal x.
 *
 * @param spread lower triangular
 */
record Bump(Expr[] mean, Expr[][] spread, Expr logMass) {
    static int length(int latents) {
        return latents + Matrices.packedLength(latents) + 1;
    }

    static Bump of(Expr[] all, int latents) {
        return new Bump(
                Exprs.slice(all, 0, latents),
                Exprs.lower(Exprs.slice(all, latents, Matrices.packedLength(latents))),
                all[all.length - 1]);
    }

    Expr[] flat() {
        return Exprs.concat(mean, Exprs.packed(spread), new Expr[] {logMass});
    }

    Expr logVolume() {
        return Exprs.logDiagonal(logMass.graph(), spread);
    }

    Expr[] standardized(Expr[] latent) {
        return Exprs.times(Exprs.inverseOfLower(spread), Exprs.minus(latent, mean));
    }

    Expr squaredDistance(Expr[] latent) {
        return Exprs.sumOfSquares(logMass.graph(), standardized(latent));
    }
}

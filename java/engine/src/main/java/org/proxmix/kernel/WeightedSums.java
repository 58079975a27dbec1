package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;

/** What importance sampling accumulates for one subject: sums over the samples of their weights w times something. */
final class WeightedSums {
    /** w, over the first and the second shift of the lattice, and w^2. */
    final Expr[] weights;
    /** x and x x', where x is the standardized sample. */
    final Expr[] first;

    final Expr[] second;
    /** g, g g' + H and the diagonal of H: the gradient and Hessian of the complete log-likelihood. */
    final Expr[] score;

    final Expr[] louis;
    final Expr[] curvature;

    private int next;

    WeightedSums(Expr[] all, int latents, int directions) {
        weights = take(all, 3);
        first = take(all, latents);
        second = take(all, Matrices.packedLength(latents));
        score = take(all, directions);
        louis = take(all, Matrices.packedLength(directions));
        curvature = take(all, directions);
    }

    static int length(int latents, int directions) {
        return 3 + latents + Matrices.packedLength(latents) + 2 * directions + Matrices.packedLength(directions);
    }

    private Expr[] take(Expr[] all, int count) {
        next += count;
        return Arrays.copyOfRange(all, next - count, next);
    }
}

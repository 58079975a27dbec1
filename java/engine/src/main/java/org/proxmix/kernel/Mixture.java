package org.proxmix.kernel;

import java.util.function.IntFunction;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * Every subject's sites, and the bumps that they give at the present theta. One normal proposal is not enough: with oral
 * doses a subject's rates can trade places, which gives its conditional density a second mode or a bent ridge. Only the
 * first chain's columns are written, so the other chains read them by pooling.
 */
final class Mixture {
    static final int SIZE = 3;

    /** Bumps with a smaller share of the largest one's mass are not sampled. */
    private static final double NEGLIGIBLE = Math.log(1e-4);

    /** The sites in use; the same anchored at the present theta; and those that the last samples suggest. In a large study the last are the first, and only samples taken for learning change them. */
    final int[][] sites = new int[SIZE][];

    final int[][] anchored = new int[SIZE][];
    final int[][] improved = new int[SIZE][];
    final int[][] bumps = new int[SIZE][];

    private final Workspace workspace;
    private final int latents;

    Mixture(Workspace workspace) {
        this.workspace = workspace;
        latents = workspace.structure().latentCount();
        for (int k = 0; k < SIZE; k++) {
            sites[k] = workspace.newColumns(Site.length(latents));
            improved[k] = workspace.isLarge() ? sites[k] : workspace.newColumns(Site.length(latents));
            bumps[k] = workspace.newColumns(Bump.length(latents));
            anchored[k] = sites[k].clone();
            System.arraycopy(
                    workspace.isLarge() ? workspace.newColumns(latents) : improved[k], 0, anchored[k], 0, latents);
        }
    }

    Bump[] bumps(Code code) {
        Bump[] all = new Bump[SIZE];
        for (int k = 0; k < SIZE; k++) all[k] = Bump.of(workspace.pool(code, bumps[k]), latents);
        return all;
    }

    static Expr largestLogMass(Bump[] bumps) {
        Expr largest = bumps[0].logMass();
        for (int k = 1; k < bumps.length; k++) largest = largest.max(bumps[k].logMass());
        return largest;
    }

    /** The masks of the bumps that matter. */
    static Expr[] active(Bump[] bumps) {
        Expr largest = largestLogMass(bumps);
        return Exprs.of(bumps.length, k -> bumps[k].logMass().above(largest.plus(NEGLIGIBLE)));
    }

    /** The values of the site whose number is given. */
    static Expr[] pick(Expr site, IntFunction<Expr[]> values) {
        return Exprs.pick(site, SIZE, values);
    }

    /** The number of the first site with the least value. */
    static Expr leastBy(IntFunction<Expr> value) {
        Expr least = value.apply(0);
        Expr site = least.graph().constant(0);
        for (int k = 1; k < SIZE; k++) {
            site = value.apply(k).below(least).select(k, site);
            least = least.min(value.apply(k));
        }
        return site;
    }
}

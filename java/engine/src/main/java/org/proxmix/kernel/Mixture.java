package org.proxmix.kernel;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * The resident sites of every subject. One normal proposal is not enough: with oral doses a subject's rates can trade
 * places, which gives its conditional distribution a second mode.
 */
final class Mixture {
    static final int SIZE = 3;

    /** Bumps with a smaller share of the largest one's mass are not sampled. */
    private static final double NEGLIGIBLE = Math.log(1e-4);

    final int[] columns;
    private final int latents;

    Mixture(Workspace workspace) {
        latents = workspace.structure().latentCount();
        columns = workspace.newColumns(SIZE * Site.length(latents));
    }

    Expr[] load(Code code, int site) {
        return code.load(columnsOf(site));
    }

    void store(Code code, int site, Expr[] values) {
        code.store(columnsOf(site), values);
    }

    private int[] columnsOf(int site) {
        return Arrays.copyOfRange(columns, site * Site.length(latents), (site + 1) * Site.length(latents));
    }

    Site.Bump[] bumps(Code code, Prior prior) {
        Site.Bump[] bumps = new Site.Bump[SIZE];
        for (int k = 0; k < SIZE; k++)
            bumps[k] = Site.of(load(code, k), latents).times(prior);
        return bumps;
    }

    static Expr largestLogMass(Site.Bump[] bumps) {
        Expr largest = bumps[0].logMass();
        for (int k = 1; k < bumps.length; k++) largest = largest.max(bumps[k].logMass());
        return largest;
    }

    /** The masks of the bumps that matter. */
    static Expr[] active(Site.Bump[] bumps) {
        Expr largest = largestLogMass(bumps);
        return Exprs.of(bumps.length, k -> bumps[k].logMass().above(largest.plus(NEGLIGIBLE)));
    }

    /** The values of the site whose number a loop has reached. */
    static Expr[] pick(Expr site, IntFunction<Expr[]> values) {
        Expr[] picked = values.apply(0);
        for (int k = 1; k < SIZE; k++) picked = Exprs.select(site.equalTo(k), values.apply(k), picked);
        return picked;
    }
}

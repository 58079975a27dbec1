package org.proxmix.kernel.integral;

import java.util.function.IntFunction;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/**
 * Every subject's components, and the normals that they give at the present theta. One normal proposal is not enough: with oral
 * doses a subject's rates can trade places, which gives its conditional density a second mode or a bent ridge. Only the
 * first chain's columns are written, so the other chains read them by pooling.
 */
public final class ImportanceProposal {

    /** The components of each subject, for as many modes or bends. */
    public static final int SIZE = 3;

    /** Normals with a smaller share of the largest one's mass are not sampled. */
    private static final double NEGLIGIBLE = Math.log(1e-4);

    /** The components in use; the same anchored at the present theta; and those that the last samples suggest. In a large study the last are the first, and only samples taken for learning change them. */
    final int[][] components = new int[SIZE][];

    final int[][] anchored = new int[SIZE][];
    final int[][] improved = new int[SIZE][];
    final int[][] normals = new int[SIZE][];

    private final Workspace workspace;
    private final int latents;

    ImportanceProposal(Workspace workspace) {
        this.workspace = workspace;
        latents = workspace.structure().latentCount();
        for (int k = 0; k < SIZE; k++) {
            components[k] = workspace.newColumns(ProposalComponent.length(latents));
            improved[k] = workspace.isLarge() ? components[k] : workspace.newColumns(ProposalComponent.length(latents));
            normals[k] = workspace.newColumns(WeightedNormal.length(latents));
            anchored[k] = components[k].clone();
            System.arraycopy(
                    workspace.isLarge() ? workspace.newColumns(latents) : improved[k], 0, anchored[k], 0, latents);
        }
    }

    WeightedNormal[] normals(Code code) {
        WeightedNormal[] all = new WeightedNormal[SIZE];
        for (int k = 0; k < SIZE; k++) all[k] = WeightedNormal.of(workspace.pool(code, normals[k]), latents);
        return all;
    }

    static Expr largestLogMass(WeightedNormal[] normals) {
        Expr largest = normals[0].logMass();
        for (int k = 1; k < normals.length; k++) largest = largest.max(normals[k].logMass());
        return largest;
    }

    /** The masks of the normals that matter. */
    static Expr[] active(WeightedNormal[] normals) {
        Expr largest = largestLogMass(normals);
        return Exprs.of(normals.length, k -> normals[k].logMass().above(largest.plus(NEGLIGIBLE)));
    }

    /** The values of the component whose number is given. */
    static Expr[] pick(Expr component, IntFunction<Expr[]> values) {
        return Exprs.pick(component, SIZE, values);
    }

    /** The number of the first component with the least value. */
    static Expr leastBy(IntFunction<Expr> value) {
        Expr least = value.apply(0);
        Expr component = least.graph().constant(0);
        for (int k = 1; k < SIZE; k++) {
            component = value.apply(k).below(least).select(k, component);
            least = least.min(value.apply(k));
        }
        return component;
    }
}

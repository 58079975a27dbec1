package org.proxmix.kernel;

import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;

/** The Markov chains of the latent variables, with what each has learnt about its own conditional distribution. */
public final class Chains {
    final int[] position;
    /** Half-widths of the random walks in one coordinate, and last the factor of the walk in all. */
    final int[] widths;
    /** Running first and second moments; the second is a packed triangle. */
    final int[] firstMoments;

    final int[] secondMoments;

    /** Where the last search for the conditional mode ended. */
    final int[] modes;

    private final Workspace workspace;
    private final Program restart;

    public Chains(Workspace workspace) {
        this.workspace = workspace;
        int size = workspace.structure().latentCount();
        position = workspace.newColumns(size);
        widths = workspace.newColumns(size + 1);
        firstMoments = workspace.newColumns(size);
        secondMoments = workspace.newColumns(Matrices.packedLength(size));
        modes = workspace.newColumns(size);
        Code code = new Code();
        Prior prior = new Prior(code, workspace);
        code.store(position, prior.mean);
        code.store(
                widths,
                Exprs.of(
                        size + 1,
                        j -> j < size ? prior.factor[j][j] : code.constant(2 / Math.sqrt(Math.max(1, size)))));
        code.store(modes, prior.mean);
        code.store(firstMoments, prior.mean);
        code.store(
                secondMoments,
                Exprs.plus(
                        Exprs.packedOuter(prior.mean, prior.mean),
                        Exprs.times(Exprs.packedSquare(prior.factor), code.constant(0.1))));
        restart = code.compile();
    }

    /** Puts every chain at its subject's typical value. */
    public void restart(Theta theta) {
        workspace.run(restart, theta, RandomStream.NONE, 0);
    }

    /** One chain's latent variables, as [latent variable][subject]. */
    public double[][] positions(int chain) {
        double[][] values = new double[position.length][];
        for (int j = 0; j < values.length; j++) values[j] = workspace.read(position[j], chain);
        return values;
    }

    /** One latent variable, as [subject][chain]. */
    public double[][] positionsOf(int latent) {
        return workspace.readChains(position[latent]);
    }

    /** Copies the chains, and returns what puts them back. */
    public Runnable save() {
        return workspace.save(Columns.concat(position, widths, firstMoments, secondMoments, modes));
    }

    /**
     * A factor of the covariance with the given moments. A short history can make that singular, so each pivot is kept
     * above a small fraction of the conditional variance that the width of the coordinate's own walk implies.
     */
    static Expr[][] covarianceFactor(Expr[] first, Expr[] second, Expr[] widths) {
        Expr[][] covariance = Exprs.symmetric(Exprs.minus(second, Exprs.packedOuter(first, first)));
        return Exprs.cholesky(
                covariance,
                Exprs.of(
                        first.length,
                        j -> widths[j]
                                .times(1.0 / 6)
                                .squared()
                                .min(covariance[j][j]
                                        .abs()
                                        .plus(widths[j].squared().times(1e-8))
                                        .times(0.01))));
    }
}

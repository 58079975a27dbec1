package org.proxmix.kernel.latent;

import org.proxmix.kernel.ColumnLists;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;

/** The Markov chains of the latent variables, with what each has learnt about its own conditional distribution. */
public final class Chains {

    /** A chain first takes its subject's conditional variance for this share of the population's. */
    private static final double FIRST_VARIANCE = 0.1;

    /** As a share of the squared width, for a chain that has not moved. */
    private static final double LEAST_VARIANCE = 1e-8;

    /** The share of a coordinate's variance that the others must leave. */
    private static final double LEAST_CONDITIONAL = 0.01;

    /** How many of each subject's slots hold a chain, from the first. */
    public final int moving;

    public final int[] position;
    /** Half-widths of the random walks in one coordinate, and last the factor of the walk in all. */
    public final int[] widths;
    /** Running first and second moments; the second is a packed triangle. */
    public final int[] firstMoments;

    public final int[] secondMoments;

    /** Where the last search for the conditional mode ended. */
    public final int[] modes;

    private final Workspace workspace;
    private final Program restart;

    public Chains(Workspace workspace) {
        this(workspace, workspace.chains());
    }

    public Chains(Workspace workspace, int moving) {
        this.moving = moving;
        this.workspace = workspace;
        int size = workspace.structure().latentCount();
        position = workspace.newColumns(size);
        widths = workspace.newColumns(size + 1);
        firstMoments = workspace.newColumns(size);
        secondMoments = workspace.newColumns(Matrices.packedLength(size));
        modes = workspace.newColumns(size);
        Code code = new Code();
        PopulationDensity population = new PopulationDensity(code, workspace);
        code.store(position, population.mean);
        code.store(
                widths,
                Exprs.of(
                        size + 1,
                        j -> j < size ? population.factor[j][j] : code.constant(2 / Math.sqrt(Math.max(1, size)))));
        code.store(modes, population.mean);
        code.store(firstMoments, population.mean);
        code.store(
                secondMoments,
                Exprs.plus(
                        Exprs.packedOuter(population.mean, population.mean),
                        Exprs.times(Exprs.packedSquare(population.factor), code.constant(FIRST_VARIANCE))));
        restart = workspace.compile(code, "restart");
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
        return workspace.save(ColumnLists.concat(position, widths, firstMoments, secondMoments, modes));
    }

    /**
     * A factor of the covariance with the given moments. A short history can make that singular, so each pivot is kept
     * above a small fraction of the conditional variance that the width of the coordinate's own walk implies.
     */
    public static Expr[][] covarianceFactor(Expr[] first, Expr[] second, Expr[] widths) {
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
                                        .plus(widths[j].squared().times(LEAST_VARIANCE))
                                        .times(LEAST_CONDITIONAL))));
    }
}

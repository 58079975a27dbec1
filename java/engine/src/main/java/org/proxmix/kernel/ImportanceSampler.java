package org.proxmix.kernel;

import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Sums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Program;

/**
 * Integrates each subject's latent variables out, by adaptive importance sampling on a lattice that the subject's chains
 * share between them. Two independent shifts of the lattice give the Monte Carlo error.
 */
public final class ImportanceSampler {
    public static final int MOST_POINTS = Lattice.MOST_POINTS;

    private final Workspace workspace;
    private final Mixture mixture;
    private final ModeSearch search;
    /** Null with one chain, when the last program does the sampling too. */
    private final @Nullable Program sampling;

    private final Program finishing;
    private final Program adoption;
    private final Directions directions;
    private final SubjectTotals totals;
    private int searches;

    public ImportanceSampler(Workspace workspace, Chains chains) {
        this.workspace = workspace;
        mixture = new Mixture(workspace);
        search = new ModeSearch(workspace, chains, mixture);
        Code code = new Code();
        directions = new Directions(code, workspace, p -> true, g -> true);
        Expr[] sums = WeightedSums.sample(code, workspace, mixture, directions, workspace.control(code, 0));
        if (workspace.chains() > 1) {
            int[] columns = workspace.newColumns(sums.length);
            code.store(columns, sums);
            sampling = code.compile();
            code = new Code();
            sums = workspace.pool(code, columns);
        } else {
            sampling = null;
        }
        totals = new SubjectTotals(
                code,
                workspace,
                mixture,
                directions,
                new WeightedSums(sums, workspace.structure().latentCount(), directions.variables.length));
        finishing = code.compile();
        Code copy = new Code();
        copy.store(Columns.concat(mixture.sites), copy.load(Columns.concat(mixture.improved)));
        adoption = copy.compile();
    }

    /** Discards the sites, and makes new ones at the modes that the chains and some random starts lead to. */
    public void begin(Theta theta, int randomStarts) {
        search.run(theta, true, randomStarts, searches++);
    }

    /** Looks for modes that have no site. */
    public void search(Theta theta, int randomStarts) {
        search.run(theta, false, randomStarts, searches++);
    }

    /**
     * Integrates with the present sites.
     *
     * @param points in each shift of the lattice, a power of two
     * @param shifts equal numbers give common random numbers; negative ones are for learning
     */
    public Integral integrate(Theta theta, int points, int shifts) {
        int used = theta.structure().latentCount() == 0 ? 1 : points;
        double[] latentInformation = search.run(theta, false, 0, 0);
        if (sampling != null) workspace.run(sampling, theta, RandomStream.IMPORTANCE, shifts, used);
        Sums sums =
                workspace.runFirstChains(finishing, theta, RandomStream.IMPORTANCE, shifts, used, shifts < 0 ? 1 : 0);
        workspace.countEvaluations(Math.round(2.0 * used * sums.get(totals.sitesSampled)));
        int[] all = Matrices.indices(theta.size(), i -> true);
        double[] complete = new double[all.length];
        for (int i : all) {
            int direction = directions.of(theta, i);
            int term = theta.isGlobal(i) ? 0 : theta.term(i);
            if (direction >= 0) complete[i] = Math.abs(sums.get(totals.complete[direction], term, term));
        }
        return new Integral(
                theta,
                points,
                sums.get(totals.logLikelihood),
                sums.get(totals.variance),
                totals.derivatives.gradient(sums, theta, all, 1),
                totals.derivatives.information(sums, theta, all, 1),
                complete,
                latentInformation,
                workspace.subjects() / sums.get(totals.inefficiency));
    }

    /** From now on, proposes from the moments that the last integration found. */
    public void adopt(Theta theta) {
        workspace.run(adoption, theta, RandomStream.NONE, 0);
    }

    /** Copies the sites, and returns what puts them back. */
    public Runnable save() {
        return workspace.save(Columns.concat(mixture.sites));
    }

    // Of the last integration, as [latent variable or parameter][subject].

    public double[][] conditionalModes() {
        return search.modes();
    }

    public double[][] conditionalDeviations() {
        return workspace.read(totals.deviations);
    }

    /** The derivative of each subject's log-likelihood with respect to each linear predictor. */
    public double[][] predictorScores() {
        return workspace.read(totals.scores);
    }

    public double[] subjectLogLikelihoods() {
        return workspace.read(totals.logLikelihoods)[0];
    }
}

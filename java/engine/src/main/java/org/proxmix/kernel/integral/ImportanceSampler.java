package org.proxmix.kernel.integral;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Sums;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.kernel.ColumnLists;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Program;

/**
 * Integrates each subject's latent variables out, by adaptive importance sampling on a lattice that the subject's chains
 * share between them. Two independent shifts of the lattice give the Monte Carlo error.
 */
public final class ImportanceSampler {

    private final Workspace workspace;
    private final ImportanceProposal proposal;
    private final ModeSearch search;
    /** Null with one chain, when the last program does the sampling too. */
    private final @Nullable Program sampling;

    private final Program finishing;
    private final Program adoption;
    private final Directions directions;
    private final SubjectTotals totals;
    private int searches;
    private int adaptations;

    /** The integration whose results the columns hold; 0 if a search has overwritten them. */
    private long resident;

    private long integrations;

    /** The last argument asks for {@link SubjectResults#information}, which takes memory. */
    public ImportanceSampler(Workspace workspace, Chains chains, boolean keepsInformation) {
        this.workspace = workspace;
        proposal = new ImportanceProposal(workspace);
        search = new ModeSearch(workspace, chains, proposal);
        Code code = new Code();
        directions = new Directions(code, workspace, p -> true, g -> true);
        Expr[] sums = WeightedSums.sample(code, workspace, proposal, directions, workspace.control(code, 0));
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
                proposal,
                directions,
                new WeightedSums(sums, workspace.structure().latentCount(), directions.variables.length),
                keepsInformation);
        finishing = code.compile();
        Code copy = new Code();
        copy.store(ColumnLists.concat(proposal.components), copy.load(ColumnLists.concat(proposal.improved)));
        adoption = copy.compile();
    }

    /** Climbs to each subject's modes, afresh or from the present components, and from some random starts. */
    void search(Theta theta, boolean afresh, int randomStarts, double looseness) {
        resident = 0;
        search.run(theta, looseness, afresh, randomStarts, searches++);
    }

    /** Random numbers that no other integral has. */
    int unusedShifts() {
        return -1 - adaptations++;
    }

    /** With the present components. The efficiency is the harmonic mean over subjects of the effective share of the samples. */
    Evaluation integrate(Theta theta, ExactLikelihood how) {
        int used = theta.structure().latentCount() == 0 ? 1 : how.points();
        double[] latentInformation = search.run(theta, how.looseness(), false, 0, 0);
        if (sampling != null)
            workspace.runOn(null, sampling, theta, how.looseness(), RandomStream.IMPORTANCE, how.shifts(), used);
        Sums sums = workspace.runOn(
                workspace.firstChains(),
                finishing,
                theta,
                how.looseness(),
                RandomStream.IMPORTANCE,
                how.shifts(),
                used,
                how.shifts() < 0 ? 1 : 0);
        workspace.countEvaluations(Math.round(2.0 * used * sums.get(totals.componentsSampled)));
        int[] all = Matrices.indices(theta.size(), i -> true);
        double[] complete = new double[all.length];
        for (int i : all) {
            int direction = directions.of(theta, i);
            if (direction >= 0)
                complete[i] = Math.abs(sums.get(totals.complete[direction], theta.term(i), theta.term(i)));
        }
        Results results = new Results(theta, how);
        resident = results.number;
        return new Evaluation(
                theta,
                sums.get(totals.logLikelihood),
                sums.get(totals.variance),
                totals.derivatives.gradient(sums, theta, all, 1),
                totals.derivatives.information(sums, theta, all, 1),
                totals.scoreSquares == null ? new double[0][] : totals.scoreSquares.information(sums, theta, all, 1),
                complete,
                latentInformation,
                workspace.subjects() / sums.get(totals.inefficiency),
                results);
    }

    /** From now on, proposes from the moments that an integral found. */
    public void adopt(Evaluation integral) {
        ((Results) integral.subjects().get()).adopt();
    }

    /** Copies the components, and returns what puts them back. */
    public Runnable save() {
        return workspace.save(ColumnLists.concat(proposal.components));
    }

    /** The columns that one integration wrote. */
    private final class Results implements Supplier<SubjectResults>, SubjectResults {
        private final long number = ++integrations;
        private final Theta theta;
        private final ExactLikelihood how;

        Results(Theta theta, ExactLikelihood how) {
            this.theta = theta;
            this.how = how;
        }

        @Override
        public SubjectResults get() {
            if (resident != number) integrate(theta, how);
            resident = number;
            return this;
        }

        private double[][] read(int[] columns) {
            if (resident != number) throw new IllegalStateException("another integral has replaced these results");
            return workspace.read(columns);
        }

        void adopt() {
            workspace.run(adoption, theta, RandomStream.NONE, 0);
        }

        @Override
        public double[] logLikelihoods() {
            return read(totals.logLikelihoods)[0];
        }

        @Override
        public double[][] scores() {
            return read(totals.scores);
        }

        @Override
        public double[][] information() {
            return read(totals.informations);
        }

        @Override
        public double[][] modes() {
            return read(search.modes);
        }

        @Override
        public double[][] deviations() {
            return read(totals.deviations);
        }

        @Override
        public double[][] covariances() {
            return read(totals.covariances);
        }

        @Override
        public double[][] subpopulations() {
            ResolvedModel model = workspace.study().model();
            int[] markers = new int[model.logShares().size()];
            for (int k = 0; k < markers.length; k++) markers[k] = totals.scores[model.markerOf(k)];
            return read(markers);
        }
    }
}

package org.proxmix.kernel.integral;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Sums;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.kernel.ColumnLists;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.program.Code;
import org.proxmix.program.Program;

/**
 * Integrates each subject's latent variables out, by adaptive importance sampling on a lattice that the subject's chains
 * share between them. Two independent shifts of the lattice give the Monte Carlo error.
 */
public final class ImportanceSampler {

    final Allocation allocation;
    private final Workspace workspace;
    private final ImportanceProposal proposal;
    private final ModeSearch search;
    private final boolean keepsInformation;
    private final Program adoption;
    private IntegralPrograms programs;
    private @Nullable IntegralPrograms plain;
    private boolean samplesMove;
    private int searches;
    private int adaptations;

    /** The integration whose results the columns hold; 0 if a search has overwritten them. */
    private long resident;

    private long integrations;

    /** The last argument asks for {@link SubjectResults#information}, which takes memory. */
    public ImportanceSampler(Workspace workspace, Chains chains, boolean keepsInformation) {
        this(workspace, chains, keepsInformation, workspace.chains());
    }

    /** It takes the samples that it would with so many slots for each subject, however many share them. */
    public ImportanceSampler(Workspace workspace, Chains chains, boolean keepsInformation, int nominalSlots) {
        this.workspace = workspace;
        proposal = new ImportanceProposal(workspace);
        allocation = new Allocation(workspace, nominalSlots);
        search = new ModeSearch(workspace, chains, proposal);
        this.keepsInformation = keepsInformation;
        programs = new IntegralPrograms(
                workspace, proposal, allocation, workspace.study().start(), keepsInformation, null);
        Code copy = new Code();
        copy.store(ColumnLists.concat(proposal.components), copy.load(ColumnLists.concat(proposal.improved)));
        adoption = workspace.compile(copy, "adopt");
    }

    /** About how many columns the proposals and the sums take, where a subject has several slots. */
    public static long columns(VarianceStructure structure) {
        int directions = structure.parameterCount() + structure.varianceCount();
        return (4L * ImportanceProposal.SIZE + 2) * ProposalComponent.length(structure.latentCount())
                + 2L * directions
                + Matrices.packedLength(directions);
    }

    /** About how many values a slot adds to the sums. */
    public static int summands(VarianceStructure structure) {
        return 2 * Matrices.packedLength(structure.parameterCount() + structure.varianceCount() + 2);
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

        double[] latentInformation = search.run(theta, how.looseness(), false, 0, 0);
        if (!programs.suit(theta) || (samplesMove && programs.slopes == null))
            programs = new IntegralPrograms(
                    workspace, proposal, allocation, theta, keepsInformation, samplesMove ? search.modes : null);
        samplesMove = programs.slopes != null;
        allocation.use(how.doublings());
        Sums sums = programs.run(theta, how);
        SubjectTotals totals = programs.totals;
        int[] all = Matrices.indices(theta.size(), i -> true);
        double[] complete = new double[all.length];
        for (int i : all) {
            int direction = programs.directions.of(theta, i);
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

    /** An integral of this sampler, perhaps with priors, with its value from other samples. They need no derivatives, and so cost far less. */
    Evaluation revalue(Evaluation integral, ExactLikelihood how) {
        if (plain == null) plain = new IntegralPrograms(workspace, proposal, allocation, null, false, null);
        Results results = (Results) integral.subjects().get();
        double before = Arrays.stream(results.logLikelihoods()).sum();
        allocation.use(how.doublings());
        Sums sums = plain.run(integral.theta(), how);
        results.precise = workspace.read(plain.totals.logLikelihoods)[0];
        if (allocation.applies())
            allocation.learn(workspace.read(plain.totals.variances)[0], how.points(), how.doublings());
        return integral.withValue(
                integral.logLikelihood() - before + sums.get(plain.totals.logLikelihood),
                sums.get(plain.totals.variance));
    }

    /** From now on, proposes from the moments that an integral found. */
    public void adopt(Evaluation integral) {
        ((Results) integral.subjects().get()).adopt();
        samplesMove = samplesMove
                || (integral.isFinite()
                        && programs.drowns(integral)
                        && ModeSlopes.applyTo(workspace.study().model()));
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
        private double @Nullable [] precise;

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
            if (allocation.applies())
                allocation.learn(read(programs.totals.variances)[0], how.points(), how.doublings());
        }

        @Override
        public double[] logLikelihoods() {
            return precise != null ? precise.clone() : read(programs.totals.logLikelihoods)[0];
        }

        @Override
        public double[][] scores() {
            return read(programs.totals.scores);
        }

        @Override
        public double[][] information() {
            return read(programs.totals.informations);
        }

        @Override
        public double[][] modes() {
            return read(search.modes);
        }

        @Override
        public double[][] deviations() {
            return read(programs.totals.deviations);
        }

        @Override
        public double[][] covariances() {
            return read(programs.totals.covariances);
        }

        @Override
        public double[][] subpopulations() {
            ResolvedModel model = workspace.study().model();
            int[] markers = new int[model.logShares().size()];
            for (int k = 0; k < markers.length; k++) markers[k] = programs.totals.scores[model.markerOf(k)];
            return read(markers);
        }
    }
}

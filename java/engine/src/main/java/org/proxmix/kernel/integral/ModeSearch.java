package org.proxmix.kernel.integral;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.proxmix.compute.Sums;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.RandomStream;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.latent.ConditionalMode;
import org.proxmix.kernel.latent.LatentInformation;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/** Anchors each subject's components at their modes for a theta, and gives a component to any new mode that random starts find. */
final class ModeSearch {
    /** Random starts come from the population distribution, widened by this factor. */
    private static final double WIDENING = 1.5;

    /** The squared distance, in standard deviations, within which two modes are one. */
    private static final double SAME_MODE = 4;

    /**
     * A subject whose best mode lies far out may have a better one as far out in another direction. It gets so many times the starts,
     * from as far away.
     */
    private static final int OUTLIER_STARTS = 8;

    /** Far out is a squared distance over d + 2 sqrt(d x) + 2 x for this x, which has a chance of about 1e-4 in d dimensions (Laurent and Massart 2000). */
    private static final double OUTLYING = 5;

    private final Workspace workspace;
    private final int size;
    private final Program program;
    /** The columns of each subject's highest mode. */
    final int[] modes;

    private final Summand evaluations;
    private final LatentInformation informations;

    ModeSearch(Workspace workspace, Chains chains, ImportanceProposal proposal) {
        this.workspace = workspace;
        size = workspace.structure().latentCount();
        modes = workspace.newColumns(size);
        Code code = new Code();
        PopulationDensity population = new PopulationDensity(code, workspace);
        Expr afresh = workspace.control(code, 0);
        Expr randomStarts = workspace.control(code, 1);
        Draws draws = new Draws(code, workspace);
        Variable[][] components = new Variable[ImportanceProposal.SIZE][];
        Variable[][] normals = new Variable[ImportanceProposal.SIZE][];
        for (int k = 0; k < components.length; k++) {
            ProposalComponent first = ProposalComponent.plain(
                    code.load(chains.position), code.constant(k == 0 ? 0 : WeightedNormal.ABSENT));
            components[k] = code.variables(Exprs.select(afresh, first.flat(), code.load(proposal.components[k])));
            normals[k] = code.variables(
                    new WeightedNormal(population.mean, population.factor, code.constant(WeightedNormal.ABSENT))
                            .flat());
        }
        Variable[] highest = code.variables(
                Exprs.concat(population.mean, Exprs.filled(Matrices.packedLength(size), code.constant(0))));
        Variable height = code.variable(WeightedNormal.ABSENT);
        Variable count = code.variable(0);
        Variable distance = code.variable(0);
        Expr outlying = distance.above(size + 2 * Math.sqrt(size * OUTLYING) + 2 * OUTLYING);
        Variable turn = code.variable(0);
        int subpopulations = workspace.study().model().logShares().size();
        Expr usual = turn.below(randomStarts.plus(ImportanceProposal.SIZE));
        code.whileTrue(
                usual.or(outlying.and(
                        turn.below(randomStarts.times(OUTLIER_STARTS).plus(ImportanceProposal.SIZE)))),
                () -> {
                    Expr random = turn.above(ImportanceProposal.SIZE - 1);
                    Expr widening = usual.select(
                            WIDENING, distance.over(Math.max(1, size)).sqrt());
                    Variable[] start = code.variables(ImportanceProposal.pick(turn, k -> components[k]));
                    code.when(
                            random,
                            () -> code.assign(
                                    start,
                                    ProposalComponent.plain(
                                                    population.draw(Exprs.times(draws.normals(size), widening)),
                                                    code.constant(0))
                                            .flat()));
                    ProposalComponent component = ProposalComponent.of(start, size);
                    code.where(component.isPresent(), () -> {
                        // Random starts take a mixture's subpopulations in turn, so that each one's mode is found.
                        Expr subpopulation = subpopulations == 0
                                ? code.constant(0)
                                : random.select(
                                        turn.minus(turn.plus(0.5)
                                                        .over(subpopulations)
                                                        .floor()
                                                        .times(subpopulations))
                                                .plus(1),
                                        0);
                        ConditionalMode climb =
                                new ConditionalMode(code, workspace, population, component.anchor(), subpopulation);
                        code.add(count, climb.evaluations);
                        code.assign(
                                highest,
                                Exprs.select(
                                        climb.logDensity.above(height),
                                        Exprs.concat(climb.refined(), climb.curvature),
                                        highest));
                        code.set(height, height.max(climb.logDensity));
                        WeightedNormal laplace =
                                WeightedNormal.of(code.snapshot(climb.laplace().flat()), size);
                        Expr place = code.snapshot(random.select(placeOfNew(laplace, components, normals), turn));
                        for (int k = 0; k < components.length; k++) {
                            code.assign(
                                    normals[k],
                                    Exprs.select(
                                            place.equalTo(k),
                                            component.applyTo(laplace).flat(),
                                            normals[k]));
                            code.assign(
                                    components[k],
                                    Exprs.select(
                                            place.equalTo(k),
                                            component.at(climb.mode).flat(),
                                            components[k]));
                        }
                    });
                    code.set(
                            distance,
                            usual.select(
                                    population
                                            .logKernel(Exprs.slice(highest, 0, size))
                                            .times(-2),
                                    distance));
                    code.add(turn, code.constant(1));
                });
        // A plain anchoring leaves the components alone, so that the proposal is a function of theta and not of the
        // past.
        Expr keeps = afresh.or(randomStarts.above(0));
        for (int k = 0; k < components.length; k++) {
            code.store(proposal.components[k], Exprs.select(keeps, components[k], code.load(proposal.components[k])));
            code.store(Arrays.copyOf(proposal.anchored[k], size), components[k]);
            code.store(proposal.normals[k], normals[k]);
        }
        code.store(modes, highest);
        evaluations = code.sum(count);
        informations = new LatentInformation(code, population, Exprs.slice(highest, size, Matrices.packedLength(size)));
        program = workspace.prepare(code, "modes");
    }

    /** A mode at which no component is anchored replaces the lightest component, if it is heavier; otherwise -1. */
    private Expr placeOfNew(WeightedNormal laplace, Variable[][] components, Variable[][] normals) {
        IntFunction<Expr> logMass = k -> WeightedNormal.of(normals[k], size).logMass();
        Expr lightest = ImportanceProposal.leastBy(logMass);
        Expr isNew = laplace.logMass().above(ImportanceProposal.pick(lightest, k -> new Expr[] {logMass.apply(k)})[0]);
        for (int k = 0; k < components.length; k++) {
            isNew = isNew.and(laplace.squaredDistance(
                            ProposalComponent.of(components[k], size).anchor())
                    .below(SAME_MODE)
                    .and(logMass.apply(k).above(WeightedNormal.ABSENT))
                    .not());
        }
        return isNew.select(lightest, -1);
    }

    /**
     * Climbs from the present components, or afresh from the chains, and from some random starts.
     *
     * @return for each latent variable, the mean information that one subject's data give about it
     */
    double[] run(Theta theta, double looseness, boolean afresh, int randomStarts, int iteration) {
        Sums sums = workspace.runOn(
                workspace.firstChains(),
                program,
                theta,
                looseness,
                RandomStream.MODES,
                iteration,
                afresh ? 1 : 0,
                size == 0 ? 0 : randomStarts);
        workspace.countEvaluations(Math.round(sums.get(evaluations)));
        return informations.means(sums, workspace.subjects());
    }
}

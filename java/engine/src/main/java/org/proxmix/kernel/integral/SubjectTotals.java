package org.proxmix.kernel.integral;

import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.ScoreSums;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Summand;

/** The part of a program that turns a subject's weighted sums into its share of the integral, and into better components. */
final class SubjectTotals {
    /** The share of the best efficiency, per latent variable, under which a subject's proposal gets another component. */
    private static final double POOR_EFFICIENCY = 0.9;

    /** A new component starts with this much less log mass than its parent, about a fifth. */
    private static final double OFFSHOOT = 1.5;

    /** Of a component's log mass in one round, so that one without lucky samples can recover. */
    private static final double MOST_LOSS = 5;

    final Summand logLikelihood;
    final Summand variance;
    final Summand inefficiency;
    final Summand samplesTaken;
    final Summand[] complete;
    final ScoreSums derivatives;
    final @Nullable ScoreSums scoreSquares;
    /** Columns of each subject's results. */
    final int[] logLikelihoods;

    final int[] variances;
    final int[] scores;
    final int[] informations;
    final int[] deviations;
    final int[] covariances;

    private final Code code;
    private final ImportanceProposal proposal;
    private final int latents;
    private final WeightedNormal[] normals;
    private final Expr[] active;
    private final ComponentMoments[] moments = new ComponentMoments[ImportanceProposal.SIZE];

    SubjectTotals(
            Code code,
            Workspace workspace,
            ImportanceProposal proposal,
            Allocation allocation,
            Directions directions,
            WeightedSums sums,
            boolean keepsInformation) {
        this.code = code;
        this.proposal = proposal;
        latents = workspace.structure().latentCount();
        logLikelihoods = workspace.newColumns(1);
        scores = workspace.newColumns(
                Math.min(directions.variables.length, workspace.structure().parameterCount()));
        deviations = workspace.newColumns(latents);
        covariances = workspace.newColumns(workspace.study().followsNonmem() ? Matrices.packedLength(latents) : 0);
        normals = proposal.normals(code);
        active = ImportanceProposal.active(normals);
        Expr samples = allocation.points(code, workspace.control(code, 0)).times(2);
        Expr logUnit = ImportanceProposal.largestLogMass(normals).minus(samples.log());
        Expr total = sums.weights[0].plus(sums.weights[1]);
        Expr share = total.above(0).select(total.reciprocal(), 0);
        Expr relativeVariance =
                sums.weights[0].minus(sums.weights[1]).times(share).squared();
        // The log of an unbiased estimate falls short by half its relative variance.
        Expr own = total.log().plus(logUnit).plus(relativeVariance.times(0.5));
        logLikelihood = code.sum(own);
        variance = code.sum(relativeVariance);
        variances = workspace.newColumns(allocation.applies() ? 1 : 0);
        code.store(variances, new Expr[] {relativeVariance});
        code.store(logLikelihoods[0], own);

        Expr[] score = Exprs.times(sums.score, share);
        Expr[] information = Exprs.minus(Exprs.packedOuter(score, score), Exprs.times(sums.louis, share));
        derivatives = new ScoreSums(code, directions, score, information);
        Plan.Errors errors = workspace.study().analysis().plan().errors();
        scoreSquares = errors == null || errors == Plan.Errors.OBSERVED
                ? null
                : new ScoreSums(code, directions, score, Exprs.packedOuter(score, score));
        informations = workspace.newColumns(keepsInformation ? Matrices.packedLength(scores.length) : 0);
        code.store(informations, information);
        code.store(scores, score);
        complete = new Summand[score.length];
        for (int i = 0; i < complete.length; i++) {
            Expr curvature = sums.curvature[i].times(share).negated();
            complete[i] = directions.isPredictor(i) ? code.sumByPair(curvature) : code.sum(curvature);
        }

        Expr squares = code.constant(0);
        Expr sampled = code.constant(0);
        for (int k = 0; k < moments.length; k++) {
            moments[k] = new ComponentMoments(sums.byComponent[k], latents);
            squares = squares.plus(moments[k].squares);
            sampled = sampled.plus(active[k]);
        }
        Expr waste = samples.times(total.above(0).select(squares.times(share).times(share), 1));
        inefficiency = code.sum(waste);
        samplesTaken = code.sum(sampled.times(samples));
        storeImproved(
                logUnit,
                waste.above(1 / Lattice.efficiency(latents, POOR_EFFICIENCY)),
                workspace.isLarge() ? workspace.control(code, 1) : code.constant(1));
        storeDeviations(share);
    }

    /** Moves each component to its moments. Where that is not enough, an idle component goes where the weights were largest. */
    private void storeImproved(Expr logUnit, Expr poor, Expr learning) {
        ProposalComponent[] moved = new ProposalComponent[ImportanceProposal.SIZE];
        ProposalComponent[] offshoots = new ProposalComponent[ImportanceProposal.SIZE];
        for (int k = 0; k < moved.length; k++) {
            ProposalComponent component = ProposalComponent.of(code.load(proposal.anchored[k]), latents);
            Expr logGrowth = moments[k]
                    .mass
                    .log()
                    .plus(logUnit)
                    .minus(normals[k].logMass())
                    .max(-MOST_LOSS);
            moved[k] = ProposalComponent.of(
                    Exprs.select(
                            active[k],
                            component
                                    .movedTo(moments[k].mean, moments[k].factor, logGrowth)
                                    .flat(),
                            component.flat()),
                    latents);
            offshoots[k] = component.movedTo(moments[k].heavyPoint, moments[k].factor, logGrowth.minus(OFFSHOOT));
        }
        Expr[] offshoot = ImportanceProposal.pick(
                ImportanceProposal.leastBy(k -> moments[k].squares.negated()), k -> offshoots[k].flat());
        Expr lightest = ImportanceProposal.leastBy(k -> normals[k].logMass());
        for (int k = 0; k < moved.length; k++) {
            Expr[] improved =
                    Exprs.select(poor.and(lightest.equalTo(k)).and(active[k].not()), offshoot, moved[k].flat());
            code.store(proposal.improved[k], Exprs.select(learning, improved, code.load(proposal.improved[k])));
        }
    }

    private void storeDeviations(Expr share) {
        Expr[] first = Exprs.filled(latents, code.constant(0));
        Expr[] second = Exprs.filled(Matrices.packedLength(latents), code.constant(0));
        for (int k = 0; k < moments.length; k++) {
            Expr[] mean = Exprs.plus(
                    Exprs.minus(normals[k].mean(), normals[0].mean()),
                    Exprs.times(normals[k].spread(), moments[k].mean));
            Expr[][] factor = Exprs.times(normals[k].spread(), moments[k].factor);
            Expr[] raw = Exprs.plus(Exprs.packedOuter(mean, mean), Exprs.packedSquare(factor));
            first = Exprs.plus(first, Exprs.masked(active[k], Exprs.times(mean, moments[k].mass.times(share))));
            second = Exprs.plus(second, Exprs.masked(active[k], Exprs.times(raw, moments[k].mass.times(share))));
        }
        Expr[] covariance = Exprs.minus(second, Exprs.packedOuter(first, first));
        code.store(covariances, covariance);
        for (int j = 0; j < latents; j++)
            code.store(
                    deviations[j], covariance[Matrices.packedIndex(j, j)].max(0).sqrt());
    }
}

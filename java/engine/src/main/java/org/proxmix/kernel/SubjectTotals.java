package org.proxmix.kernel;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Summand;

/** The part of a program that turns a subject's weighted sums into its share of the integral, and into better sites. */
final class SubjectTotals {
    /** The share of the best efficiency, per latent variable, under which a subject's proposal gets another site. */
    private static final double POOR_EFFICIENCY = 0.9;

    final Summand logLikelihood;
    final Summand variance;
    final Summand inefficiency;
    final Summand sitesSampled;
    final Summand[] complete;
    final ScoreSums derivatives;
    /** Columns of each subject's results. */
    final int[] logLikelihoods;

    final int[] scores;
    final int[] deviations;

    private final Code code;
    private final Mixture mixture;
    private final int latents;
    private final Bump[] bumps;
    private final Expr[] active;
    private final SiteMoments[] moments = new SiteMoments[Mixture.SIZE];

    SubjectTotals(Code code, Workspace workspace, Mixture mixture, Directions directions, WeightedSums sums) {
        this.code = code;
        this.mixture = mixture;
        latents = workspace.structure().latentCount();
        logLikelihoods = workspace.newColumns(1);
        scores = workspace.newColumns(workspace.structure().parameterCount());
        deviations = workspace.newColumns(latents);
        bumps = mixture.bumps(code);
        active = Mixture.active(bumps);
        Expr samples = workspace.control(code, 0).times(2);
        Expr logUnit = Mixture.largestLogMass(bumps).minus(samples.log());
        Expr total = sums.weights[0].plus(sums.weights[1]);
        Expr share = total.above(0).select(total.reciprocal(), 0);
        Expr relativeVariance =
                sums.weights[0].minus(sums.weights[1]).times(share).squared();
        // The log of an unbiased estimate falls short by half its relative variance.
        Expr own = total.log().plus(logUnit).plus(relativeVariance.times(0.5));
        logLikelihood = code.sum(own);
        variance = code.sum(relativeVariance);
        code.store(logLikelihoods[0], own);

        Expr[] score = Exprs.times(sums.score, share);
        derivatives = new ScoreSums(
                code, directions, score, Exprs.minus(Exprs.packedOuter(score, score), Exprs.times(sums.louis, share)));
        code.store(scores, score);
        complete = new Summand[score.length];
        for (int i = 0; i < complete.length; i++) {
            Expr curvature = sums.curvature[i].times(share).negated();
            complete[i] = directions.isPredictor(i) ? code.sumByPair(curvature) : code.sum(curvature);
        }

        Expr squares = code.constant(0);
        Expr sampled = code.constant(0);
        for (int k = 0; k < moments.length; k++) {
            moments[k] = new SiteMoments(sums.bySite[k], latents);
            squares = squares.plus(moments[k].squares);
            sampled = sampled.plus(active[k]);
        }
        Expr waste = samples.times(total.above(0).select(squares.times(share).times(share), 1));
        inefficiency = code.sum(waste);
        sitesSampled = code.sum(sampled);
        storeImproved(
                logUnit,
                waste.above(1 / Lattice.efficiency(latents, POOR_EFFICIENCY)),
                workspace.isLarge() ? workspace.control(code, 1) : code.constant(1));
        storeDeviations(share);
    }

    /** Moves each site to its moments. Where that is not enough, an idle site goes where the weights were largest. */
    private void storeImproved(Expr logUnit, Expr poor, Expr learning) {
        Site[] moved = new Site[Mixture.SIZE];
        Site[] offshoots = new Site[Mixture.SIZE];
        for (int k = 0; k < moved.length; k++) {
            Site site = Site.of(code.load(mixture.anchored[k]), latents);
            Expr logGrowth = moments[k]
                    .mass
                    .log()
                    .plus(logUnit)
                    .minus(bumps[k].logMass())
                    .max(-5);
            moved[k] = Site.of(
                    Exprs.select(
                            active[k],
                            site.movedTo(moments[k].mean, moments[k].factor, logGrowth)
                                    .flat(),
                            site.flat()),
                    latents);
            offshoots[k] = site.movedTo(moments[k].heavyPoint, moments[k].factor, logGrowth.minus(1.5));
        }
        Expr[] offshoot = Mixture.pick(Mixture.leastBy(k -> moments[k].squares.negated()), k -> offshoots[k].flat());
        Expr lightest = Mixture.leastBy(k -> bumps[k].logMass());
        for (int k = 0; k < moved.length; k++) {
            Expr[] improved =
                    Exprs.select(poor.and(lightest.equalTo(k)).and(active[k].not()), offshoot, moved[k].flat());
            code.store(mixture.improved[k], Exprs.select(learning, improved, code.load(mixture.improved[k])));
        }
    }

    private void storeDeviations(Expr share) {
        Expr[] first = Exprs.filled(latents, code.constant(0));
        Expr[] second = first;
        for (int k = 0; k < moments.length; k++) {
            Expr[] mean = Exprs.plus(
                    Exprs.minus(bumps[k].mean(), bumps[0].mean()), Exprs.times(bumps[k].spread(), moments[k].mean));
            Expr[][] factor = Exprs.times(bumps[k].spread(), moments[k].factor);
            Expr[] raw = Exprs.of(latents, j -> mean[j].squared().plus(Exprs.sumOfSquares(code.graph(), factor[j])));
            first = Exprs.plus(first, Exprs.masked(active[k], Exprs.times(mean, moments[k].mass.times(share))));
            second = Exprs.plus(second, Exprs.masked(active[k], Exprs.times(raw, moments[k].mass.times(share))));
        }
        for (int j = 0; j < latents; j++)
            code.store(deviations[j], second[j].minus(first[j].squared()).max(0).sqrt());
    }
}

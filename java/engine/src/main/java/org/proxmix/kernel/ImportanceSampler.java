package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.compute.Sums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;

/**
 * Integrates each subject's latent variables out, by adaptive importance sampling on a lattice that the subject's chains
 * share between them. Two independent shifts of the lattice give the Monte Carlo error.
 */
public final class ImportanceSampler {
    public static final int MOST_POINTS = Lattice.MOST_POINTS;

    private final Workspace workspace;
    private final int latents;
    private final Mixture mixture;
    private final Mixture improved;
    private final ModeSearch search;
    private final int[] deviations;
    private final int[] scores;
    private final int logLikelihoods;
    private final List<Program> passes = new ArrayList<>();
    private final Program adopt;
    private final Directions directions;
    private final Totals totals;
    private double[] latentInformation = {};

    public ImportanceSampler(Workspace workspace, Chains chains) {
        this.workspace = workspace;
        latents = workspace.structure().latentCount();
        mixture = new Mixture(workspace);
        improved = new Mixture(workspace);
        search = new ModeSearch(workspace, chains, mixture);
        deviations = workspace.newColumns(latents);
        scores = workspace.newColumns(workspace.structure().parameterCount());
        logLikelihoods = workspace.newColumns(1)[0];

        Code code = new Code();
        directions = new Directions(code, workspace, p -> true, g -> true);
        Expr[] sums = WeightedSums.sample(code, workspace, mixture, directions, workspace.control(code, 0));
        if (workspace.chains() > 1) {
            // A second program adds up the chains, once all have finished.
            int[] columns = workspace.newColumns(sums.length);
            code.store(columns, sums);
            passes.add(code.compile());
            code = new Code();
            for (int i = 0; i < sums.length; i++) sums[i] = code.pool(columns[i], workspace.chains());
        }
        totals = new Totals(code, new WeightedSums(sums, latents, directions.variables.length));
        passes.add(code.compile());
        Code copy = new Code();
        copy.store(mixture.columns, copy.load(improved.columns));
        adopt = copy.compile();
    }

    /** Turns a subject's weighted sums into its share of the integral, and into better sites. */
    private final class Totals {
        final Summand logLikelihood;
        final Summand variance;
        final Summand inefficiency;
        final Summand sitesSampled;
        final Summand[] complete;
        final ScoreSums derivatives;

        Totals(Code code, WeightedSums sums) {
            Prior prior = new Prior(code, workspace);
            Site.Bump[] bumps = mixture.bumps(code, prior);
            Expr[] active = Mixture.active(bumps);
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
            code.store(logLikelihoods, own);

            Expr[] score = Exprs.times(sums.score, share);
            derivatives = new ScoreSums(
                    code,
                    directions,
                    score,
                    Exprs.minus(Exprs.packedOuter(score, score), Exprs.times(sums.louis, share)));
            code.store(scores, score);
            complete = new Summand[score.length];
            for (int i = 0; i < complete.length; i++) {
                Expr curvature = sums.curvature[i].times(share).negated();
                complete[i] = directions.isPredictor(i) ? code.sumByPair(curvature) : code.sum(curvature);
            }

            Expr squares = code.constant(0);
            Expr sampled = code.constant(0);
            Expr[] first = Exprs.filled(latents, code.constant(0));
            Expr[] second = first;
            for (int k = 0; k < bumps.length; k++) {
                Moments moments = Moments.of(code, bumps[k], sums.siteWeights[k], sums.first[k], sums.second[k]);
                Expr mass = sums.siteWeights[k][0];
                // A site that found nothing at all is lowered, but kept: its mass may only have been misjudged.
                Site better = Site.matching(
                        prior,
                        moments.mean(),
                        moments.factor(),
                        mass.log().max(-WeightedSums.LARGEST_LOG_WEIGHT).plus(logUnit));
                improved.store(code, k, Exprs.select(active[k], better.flat(), mixture.load(code, k)));
                squares = squares.plus(sums.siteWeights[k][1]);
                sampled = sampled.plus(active[k]);
                Expr[] offset = Exprs.minus(moments.mean(), prior.mean);
                Expr[] raw = Exprs.of(
                        latents, j -> offset[j].squared().plus(Exprs.sumOfSquares(code.graph(), moments.factor()[j])));
                first = Exprs.plus(first, Exprs.masked(active[k], Exprs.times(offset, mass.times(share))));
                second = Exprs.plus(second, Exprs.masked(active[k], Exprs.times(raw, mass.times(share))));
            }
            inefficiency = code.sum(
                    samples.times(total.above(0).select(squares.times(share).times(share), 1)));
            sitesSampled = code.sum(sampled);
            for (int j = 0; j < latents; j++)
                code.store(
                        deviations[j],
                        second[j].minus(first[j].squared()).max(0).sqrt());
        }
    }

    /** The weighted mean and covariance factor of one site's samples. */
    private record Moments(Expr[] mean, Expr[][] factor) {
        /** With few effective samples, the old covariance keeps some of its say. */
        static Moments of(Code code, Site.Bump bump, Expr[] weights, Expr[] first, Expr[] second) {
            int size = first.length;
            Expr found = weights[1].above(0);
            Expr share = found.select(weights[0].reciprocal(), 0);
            Expr effective = found.select(weights[0].squared().over(weights[1]), 0);
            Expr trust = effective.squared().over(effective.squared().plus(size * size));
            Expr[] mean = Exprs.times(first, share);
            Expr[][] covariance = Exprs.symmetric(
                    Exprs.times(Exprs.minus(Exprs.times(second, share), Exprs.packedOuter(mean, mean)), trust));
            for (int j = 0; j < size; j++) covariance[j][j] = covariance[j][j].plus(trust.subtractedFrom(1));
            Expr[][] standardized =
                    Exprs.transposed(Exprs.cholesky(covariance, Exprs.filled(size, code.constant(1e-4))));
            Expr[][] product = new Expr[size][];
            for (int j = 0; j < size; j++) product[j] = Exprs.times(standardized, bump.spread()[j]);
            Expr[][] full = Exprs.symmetric(Exprs.packedSquare(product));
            return new Moments(
                    Exprs.plus(bump.mean(), Exprs.times(bump.spread(), mean)),
                    Exprs.cholesky(full, Exprs.of(size, j -> full[j][j].times(1e-14))));
        }
    }

    /** Discards the sites, and makes new ones at the modes that the chains and some random starts lead to. */
    public void begin(Theta theta, int randomStarts) {
        latentInformation = search.run(theta, true, randomStarts);
    }

    /** Looks for modes that the sites do not cover. */
    public void search(Theta theta, int randomStarts) {
        latentInformation = search.run(theta, false, randomStarts);
    }

    /**
     * Integrates with the present sites.
     *
     * @param points in each shift of the lattice, a power of two
     * @param shifts equal numbers give common random numbers
     */
    public Integral integrate(Theta theta, int points, int shifts) {
        int used = latents == 0 ? 1 : points;
        Sums sums = workspace.run(passes.get(0), theta, RandomStream.IMPORTANCE, shifts, used);
        if (passes.size() > 1) sums = workspace.run(passes.get(1), theta, RandomStream.NONE, 0, used);
        double weight = 1.0 / workspace.chains();
        workspace.countEvaluations(Math.round(2.0 * used * weight * sums.get(totals.sitesSampled)));
        int[] all = Matrices.indices(theta.size(), i -> true);
        double[] complete = new double[all.length];
        for (int i : all) {
            int direction = directions.of(theta, i);
            int term = theta.isGlobal(i) ? 0 : theta.term(i);
            if (direction >= 0) complete[i] = weight * Math.abs(sums.get(totals.complete[direction], term, term));
        }
        return new Integral(
                theta,
                points,
                weight * sums.get(totals.logLikelihood),
                weight * sums.get(totals.variance),
                totals.derivatives.gradient(sums, theta, all, weight),
                totals.derivatives.information(sums, theta, all, weight),
                complete,
                latentInformation,
                workspace.slots() / sums.get(totals.inefficiency));
    }

    /** From now on, proposes from the moments that the last integration found. */
    public void adopt(Theta theta) {
        workspace.run(adopt, theta, RandomStream.NONE, 0);
    }

    /** Copies the sites, and returns what puts them back. */
    public Runnable save() {
        Runnable sites = workspace.save(mixture.columns);
        double[] information = latentInformation;
        return () -> {
            sites.run();
            latentInformation = information;
        };
    }

    /** Finds each subject's highest mode, as [latent variable][subject]. */
    public double[][] conditionalModes(Theta theta) {
        search(theta, 0);
        return search.modes();
    }

    // Of the last integration, as [latent variable or parameter][subject].

    public double[][] conditionalDeviations() {
        return workspace.read(deviations);
    }

    /** The derivative of each subject's log-likelihood with respect to each linear predictor. */
    public double[][] predictorScores() {
        return workspace.read(scores);
    }

    public double[] subjectLogLikelihoods() {
        return workspace.read(logLikelihoods, 0);
    }
}

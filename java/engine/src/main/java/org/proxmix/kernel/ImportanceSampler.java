package org.proxmix.kernel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.proxmix.compute.Sums;
import org.proxmix.math.Matrices;
import org.proxmix.model.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Program;
import org.proxmix.program.Summand;
import org.proxmix.program.Variable;

/**
 * Integrates each subject's latent variables out, by adaptive importance sampling on a lattice that the subject's chains
 * share between them. Two independent shifts of the lattice give the Monte Carlo error.
 */
public final class ImportanceSampler {
    public static final int MOST_POINTS = Lattice.MOST_POINTS;

    /** Keeps the squares of the weights finite when a proposal is far off. */
    private static final double LARGEST_LOG_WEIGHT = 300;

    private final Workspace workspace;
    private final int latents;
    private final Sites sites;
    private final Sites improved;
    private final int[] deviations;
    private final int[] scores;
    private final int logLikelihoods;
    private final List<Program> passes = new ArrayList<>();
    private final Program begin;
    private final Program adopt;
    private final Totals totals;

    public ImportanceSampler(Workspace workspace, Chains chains) {
        this.workspace = workspace;
        latents = workspace.structure().latentCount();
        sites = new Sites(workspace);
        improved = new Sites(workspace);
        deviations = workspace.newColumns(latents);
        scores = workspace.newColumns(workspace.structure().parameterCount());
        logLikelihoods = workspace.newColumns(1)[0];

        Code code = new Code();
        Directions directions = new Directions(code, workspace, p -> true, g -> true);
        Expr reference = reference(code);
        Expr[] sums = sample(code, directions, reference);
        if (workspace.chains() > 1) {
            // A second program adds up the chains, once all have finished.
            int[] columns = workspace.newColumns(sums.length + 1);
            code.store(columns, Exprs.concat(sums, new Expr[] {reference}));
            passes.add(code.compile());
            code = new Code();
            for (int i = 0; i < sums.length; i++) sums[i] = code.pool(columns[i], workspace.chains());
            reference = code.load(columns[sums.length]);
        }
        totals = new Totals(code, directions, new WeightedSums(sums, latents, directions.variables.length), reference);
        passes.add(code.compile());
        begin = fromChains(chains);
        Code copy = new Code();
        copy.store(sites.columns(), copy.load(improved.columns()));
        adopt = copy.compile();
    }

    private Program fromChains(Chains chains) {
        Code code = new Code();
        Function<int[], Expr[]> average = columns -> Exprs.of(
                columns.length, i -> code.pool(columns[i], workspace.chains()).over(workspace.chains()));
        Expr[] mean = average.apply(chains.firstMoments);
        sites.store(
                code,
                new Prior(code, workspace),
                mean,
                Chains.covarianceFactor(mean, average.apply(chains.secondMoments), average.apply(chains.widths)));
        return code.compile();
    }

    /** The log density at the proposal's centre, relative to which the weights are kept. */
    private Expr reference(Code code) {
        Prior prior = new Prior(code, workspace);
        Expr[] centre = sites.proposal(code, prior).mean();
        Expr atCentre = new Likelihood(code, workspace, prior.parameters(centre), workspace.globals(code))
                .value()
                .plus(prior.logDensity(centre));
        Expr previous = code.load(logLikelihoods);
        return code.snapshot(
                atCentre.isFinite().select(atCentre, previous.isFinite().select(previous, 0)));
    }

    private Expr[] sample(Code code, Directions directions, Expr reference) {
        int count = directions.variables.length;
        Sites.Proposal proposal = sites.proposal(code, new Prior(code, workspace));
        Prior prior = new Prior(code, workspace.structure(), directions.predictors, directions.globals);
        Expr points = workspace.control(code, 0);
        Draws draws = new Draws(code, workspace.subject(code), code.constant(0));
        Variable[] sums = code.zeros(WeightedSums.length(latents, count));
        code.repeat(code.constant(2), shift -> {
            Expr[] shifts = draws.uniforms(latents);
            code.repeat(points.over(workspace.chains()), round -> {
                Expr index = round.times(workspace.chains()).plus(workspace.chain(code));
                Lattice lattice = new Lattice(index, points, shifts);
                Expr[] latent = Exprs.plus(proposal.mean(), Exprs.times(proposal.spread(), lattice.point));
                Expr data = new Likelihood(code, workspace, prior.parameters(latent), directions.globals).value();
                Expr population = prior.logDensity(latent);
                Expr logWeight = data.plus(population).minus(reference);
                Expr counts = logWeight
                        .above(-LARGEST_LOG_WEIGHT)
                        .and(data.isFinite())
                        .and(index.below(points));
                Expr weight =
                        counts.select(logWeight.min(LARGEST_LOG_WEIGHT).exp().times(lattice.volume), 0);

                Expr[] score = new Expr[count];
                Expr[] hessian = new Expr[Matrices.packedLength(count)];
                for (int i = 0; i < count; i++) {
                    Expr ofData = data.partial(directions.variables[i]);
                    Expr ofPopulation = population.partial(directions.variables[i]);
                    score[i] = counts.select(ofData, 0).plus(ofPopulation);
                    for (int j = 0; j <= i; j++) {
                        Variable other = directions.variables[j];
                        hessian[Matrices.packedIndex(i, j)] =
                                counts.select(ofData.partial(other), 0).plus(ofPopulation.partial(other));
                    }
                }
                Expr[] x = lattice.point;
                Expr[] weighedScore = Exprs.times(score, weight);
                Expr[] outer = Exprs.packedOuter(weighedScore, score);
                Expr[] increments = Exprs.concat(
                        new Expr[] {weight.times(shift.not()), weight.times(shift), weight.squared()},
                        Exprs.times(x, weight),
                        Exprs.packedOuter(Exprs.times(x, weight), x),
                        weighedScore,
                        Exprs.plus(outer, Exprs.times(hessian, weight)),
                        Exprs.of(count, i -> hessian[Matrices.packedIndex(i, i)].times(weight)));
                code.assign(sums, Exprs.plus(sums, increments));
            });
        });
        return Arrays.copyOf(sums, sums.length, Expr[].class);
    }

    /** Turns a subject's weighted sums into its share of the integral, and into a better site. */
    private final class Totals {
        final Summand logLikelihood;
        final Summand variance;
        final Summand inefficiency;
        final Summand[] complete;
        final ScoreSums derivatives;
        final Directions directions;

        Totals(Code code, Directions directions, WeightedSums sums, Expr reference) {
            this.directions = directions;
            Prior prior = new Prior(code, workspace);
            Sites.Proposal proposal = sites.proposal(code, prior);
            Expr samples = workspace.control(code, 0).times(2);
            Expr total = sums.weights[0].plus(sums.weights[1]);
            Expr found = total.above(0);
            Expr share = found.select(total.reciprocal(), 0);
            Expr effective = found.select(total.squared().over(sums.weights[2]), 1);
            Expr relativeVariance =
                    sums.weights[0].minus(sums.weights[1]).times(share).squared();
            // The log of an unbiased estimate falls short by half its relative variance.
            Expr own = total.over(samples)
                    .log()
                    .plus(reference)
                    .plus(proposal.logVolume(code))
                    .plus(relativeVariance.times(0.5));
            logLikelihood = code.sum(own);
            variance = code.sum(relativeVariance);
            inefficiency = code.sum(samples.over(effective));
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
            improve(code, prior, proposal, Exprs.times(sums.first, share), Exprs.times(sums.second, share), effective);
        }

        /** Matches the weighted moments; with few effective samples, the old covariance keeps some of its say. */
        private void improve(
                Code code, Prior prior, Sites.Proposal proposal, Expr[] mean, Expr[] second, Expr effective) {
            Expr trust = effective.squared().over(effective.squared().plus(latents * latents));
            Expr[][] covariance =
                    Exprs.symmetric(Exprs.times(Exprs.minus(second, Exprs.packedOuter(mean, mean)), trust));
            for (int j = 0; j < latents; j++)
                covariance[j][j] = covariance[j][j].plus(trust.subtractedFrom(1).times(0.7));
            Expr[][] standardized =
                    Exprs.transposed(Exprs.cholesky(covariance, Exprs.filled(latents, code.constant(1e-4))));
            Expr[][] product = new Expr[latents][];
            for (int j = 0; j < latents; j++) product[j] = Exprs.times(standardized, proposal.spread()[j]);
            Expr[][] full = Exprs.symmetric(Exprs.packedSquare(product));
            Expr[][] factor = Exprs.cholesky(full, Exprs.of(latents, j -> full[j][j].times(1e-14)));
            improved.store(code, prior, Exprs.plus(proposal.mean(), Exprs.times(proposal.spread(), mean)), factor);
            code.store(deviations, Exprs.of(latents, j -> full[j][j].sqrt()));
        }
    }

    /** Takes the proposals from what the chains have learnt at this theta. */
    public void begin(Theta theta) {
        workspace.run(begin, theta, RandomStream.NONE, 0);
    }

    /**
     * Integrates with the present proposals.
     *
     * @param points in each shift of the lattice, a power of two
     * @param shifts equal numbers give common random numbers
     */
    public Integral integrate(Theta theta, int points, int shifts) {
        int used = latents == 0 ? 1 : points;
        Sums sums = workspace.run(passes.get(0), theta, RandomStream.IMPORTANCE, shifts, used);
        if (passes.size() > 1) sums = workspace.run(passes.get(1), theta, RandomStream.NONE, 0, used);
        workspace.countEvaluations(2L * used * workspace.subjects() + workspace.slots());
        double weight = 1.0 / workspace.chains();
        int[] all = Matrices.indices(theta.size(), i -> true);
        double[][] information = totals.derivatives.information(sums, theta, all, weight);
        double[] complete = new double[all.length];
        for (int i : all) {
            int direction = totals.directions.of(theta, i);
            int term = theta.isGlobal(i) ? 0 : theta.term(i);
            if (direction >= 0) complete[i] = weight * Math.abs(sums.get(totals.complete[direction], term, term));
        }
        double[] informed = new double[theta.structure().parameterCount()];
        for (int p = 0; p < informed.length; p++)
            informed[p] = information[theta.typical(p)][theta.typical(p)] / complete[theta.typical(p)];
        return new Integral(
                theta,
                points,
                weight * sums.get(totals.logLikelihood),
                weight * sums.get(totals.variance),
                totals.derivatives.gradient(sums, theta, all, weight),
                information,
                complete,
                informed,
                workspace.slots() / sums.get(totals.inefficiency));
    }

    /** From now on, proposes from the moments that the last integration found. */
    public void adopt(Theta theta) {
        workspace.run(adopt, theta, RandomStream.NONE, 0);
    }

    /** Copies the proposals, and returns what puts them back. */
    public Runnable save() {
        return workspace.save(sites.columns());
    }

    // Of the last integration, as [latent variable or parameter][subject].

    public double[][] conditionalMeans() {
        return workspace.read(improved.point);
    }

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

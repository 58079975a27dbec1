package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** What importance sampling accumulates for one subject: sums over the samples of their weights w times something. */
final class WeightedSums {
    /** Keeps the squares of the weights finite when a proposal is far off. */
    static final double LARGEST_LOG_WEIGHT = 300;

    /** w, over the first and the second shift of the lattice. */
    final Expr[] weights;
    /** g, g g' + H and the diagonal of H: the gradient and Hessian of the complete log-likelihood. */
    final Expr[] score;

    final Expr[] louis;
    final Expr[] curvature;
    /** For the samples of each site: w and w^2; x; and x x', where x is the standardized sample. */
    final Expr[][] siteWeights = new Expr[Mixture.SIZE][];

    final Expr[][] first = new Expr[Mixture.SIZE][];
    final Expr[][] second = new Expr[Mixture.SIZE][];

    private int next;

    WeightedSums(Expr[] all, int latents, int directions) {
        weights = take(all, 2);
        score = take(all, directions);
        louis = take(all, Matrices.packedLength(directions));
        curvature = take(all, directions);
        for (int k = 0; k < Mixture.SIZE; k++) {
            siteWeights[k] = take(all, 2);
            first[k] = take(all, latents);
            second[k] = take(all, Matrices.packedLength(latents));
        }
    }

    private Expr[] take(Expr[] all, int count) {
        next += count;
        return Arrays.copyOfRange(all, next - count, next);
    }

    /**
     * Writes the sampling, and returns one chain's share of the sums. Each site samples its own part of the density,
     * in proportion to its bump there. Weights are relative to the largest bump's mass.
     */
    static Expr[] sample(Code code, Workspace workspace, Mixture mixture, Directions directions, Expr points) {
        int latents = workspace.structure().latentCount();
        int count = directions.variables.length;
        Site.Bump[] bumps = mixture.bumps(code, new Prior(code, workspace));
        Expr[] active = Mixture.active(bumps);
        Prior prior = new Prior(code, workspace.structure(), directions.predictors, directions.globals);
        Draws draws = new Draws(code, workspace.subject(code), code.constant(0));
        Expr[] firstShift = draws.uniforms(latents);
        Expr[] secondShift = draws.uniforms(latents);
        Variable[] shared = code.zeros(2 + 2 * count + Matrices.packedLength(count));
        Variable[][] bySite = new Variable[Mixture.SIZE][];
        for (int k = 0; k < bySite.length; k++) bySite[k] = code.zeros(2 + latents + Matrices.packedLength(latents));
        code.repeat(code.constant(Mixture.SIZE), site -> {
            Expr[] facts = Mixture.pick(site, k -> new Expr[] {active[k], bumps[k].logVolume(), bumps[k].logMass()});
            Expr[] mean = Mixture.pick(site, k -> bumps[k].mean());
            Expr[][] spread = new Expr[latents][];
            for (int j = 0; j < latents; j++) {
                int row = j;
                spread[j] = Mixture.pick(site, k -> bumps[k].spread()[row]);
            }
            code.when(facts[0], () -> {
                Variable[] own = code.zeros(bySite[0].length);
                code.repeat(
                        code.constant(2),
                        shift -> code.repeat(points.over(workspace.chains()), round -> {
                            Expr index = round.times(workspace.chains()).plus(workspace.chain(code));
                            Lattice lattice = new Lattice(index, points, Exprs.select(shift, secondShift, firstShift));
                            Expr[] x = lattice.point;
                            Expr[] latent = Exprs.plus(mean, Exprs.times(spread, x));
                            Expr data = new Likelihood(code, workspace, prior.parameters(latent), directions.globals)
                                    .value();
                            Expr population = prior.logDensity(latent);
                            Expr ownHeight = facts[2].minus(facts[1])
                                    .minus(Exprs.sumOfSquares(code.graph(), x).times(0.5));
                            Expr share = share(code, bumps, active, site, latent, ownHeight);
                            Expr logWeight = data.plus(population).plus(facts[1].minus(Mixture.largestLogMass(bumps)));
                            Expr counts = logWeight
                                    .above(-LARGEST_LOG_WEIGHT)
                                    .and(data.isFinite())
                                    .and(index.below(points))
                                    .and(facts[0]);
                            Expr weight = counts.select(
                                    logWeight
                                            .min(LARGEST_LOG_WEIGHT)
                                            .exp()
                                            .times(lattice.volume)
                                            .times(share),
                                    0);
                            Expr[] weighed = Exprs.times(x, weight);
                            code.assign(
                                    own,
                                    Exprs.plus(
                                            own,
                                            Exprs.concat(
                                                    new Expr[] {weight, weight.squared()},
                                                    weighed,
                                                    Exprs.packedOuter(weighed, x))));
                            Expr[] byShift = {weight.times(shift.not()), weight.times(shift)};
                            code.assign(
                                    shared,
                                    Exprs.plus(
                                            shared,
                                            Exprs.concat(
                                                    byShift,
                                                    derivatives(directions, data, population, counts, weight))));
                        }));
                for (int k = 0; k < bySite.length; k++)
                    code.assign(bySite[k], Exprs.select(site.equalTo(k), own, bySite[k]));
            });
        });
        Expr[] all = shared;
        for (Variable[] own : bySite) all = Exprs.concat(all, own);
        return all;
    }

    /** The sampling site's bump at a point, as a share of all the active bumps there. */
    private static Expr share(
            Code code, Site.Bump[] bumps, Expr[] active, Expr site, Expr[] latent, Expr ownLogHeight) {
        Variable total = code.variable(1);
        for (int k = 0; k < bumps.length; k++) {
            Site.Bump other = bumps[k];
            code.where(active[k].and(site.equalTo(k).not()), () -> {
                Expr logHeight = other.logMass()
                        .minus(other.logVolume())
                        .minus(other.squaredDistance(latent).times(0.5));
                code.add(total, logHeight.minus(ownLogHeight).exp());
            });
        }
        return total.reciprocal();
    }

    private static Expr[] derivatives(Directions directions, Expr data, Expr population, Expr counts, Expr weight) {
        Variable[] variables = directions.variables;
        Expr[] score = new Expr[variables.length];
        Expr[] hessian = new Expr[Matrices.packedLength(variables.length)];
        for (int i = 0; i < variables.length; i++) {
            Expr ofData = data.partial(variables[i]);
            Expr ofPopulation = population.partial(variables[i]);
            score[i] = counts.select(ofData, 0).plus(ofPopulation);
            for (int j = 0; j <= i; j++) {
                hessian[Matrices.packedIndex(i, j)] =
                        counts.select(ofData.partial(variables[j]), 0).plus(ofPopulation.partial(variables[j]));
            }
        }
        Expr[] weighed = Exprs.times(score, weight);
        return Exprs.concat(
                weighed,
                Exprs.plus(Exprs.packedOuter(weighed, score), Exprs.times(hessian, weight)),
                Exprs.of(variables.length, i -> hessian[Matrices.packedIndex(i, i)].times(weight)));
    }
}

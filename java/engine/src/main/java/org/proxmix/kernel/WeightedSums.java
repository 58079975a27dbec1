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
    private static final double LARGEST_LOG_WEIGHT = 300;

    /** w, over the first and the second shift of the lattice. */
    final Expr[] weights;
    /** g, g g' + H and the diagonal of H: the gradient and Hessian of the complete log-likelihood. */
    final Expr[] score;

    final Expr[] louis;
    final Expr[] curvature;
    /** What {@link SiteMoments} needs of each site's samples. */
    final Expr[][] bySite = new Expr[Mixture.SIZE][];

    private int next;

    WeightedSums(Expr[] all, int latents, int directions) {
        weights = take(all, 2);
        score = take(all, directions);
        louis = take(all, Matrices.packedLength(directions));
        curvature = take(all, directions);
        for (int k = 0; k < Mixture.SIZE; k++) bySite[k] = take(all, SiteMoments.length(latents));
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
        Bump[] bumps = mixture.bumps(code);
        Expr[] active = Mixture.active(bumps);
        Prior prior = new Prior(code, workspace.structure(), directions.predictors, directions.globals);
        Draws draws = new Draws(code, workspace.subject(code), code.constant(0));
        Expr[] firstShift = draws.uniforms(latents);
        Expr[] secondShift = draws.uniforms(latents);
        Variable[] shared = code.zeros(2 + 2 * count + Matrices.packedLength(count));
        Variable[][] bySite = new Variable[Mixture.SIZE][];
        for (int k = 0; k < bySite.length; k++) bySite[k] = code.zeros(SiteMoments.length(latents));
        code.repeat(code.constant(Mixture.SIZE), site -> {
            Bump bump = Bump.of(Mixture.pick(site, k -> bumps[k].flat()), latents);
            Expr sampled = Mixture.pick(site, k -> new Expr[] {active[k]})[0];
            code.when(sampled, () -> {
                Variable[] own = code.zeros(bySite[0].length);
                code.repeat(
                        code.constant(2),
                        shift -> code.repeat(points.over(workspace.chains()), round -> {
                            Expr index = round.times(workspace.chains()).plus(workspace.chain(code));
                            Lattice lattice = new Lattice(index, points, Exprs.select(shift, secondShift, firstShift));
                            Expr[] x = lattice.point;
                            Expr[] latent = Exprs.plus(bump.mean(), Exprs.times(bump.spread(), x));
                            Expr data = new Likelihood(code, workspace, prior.parameters(latent), directions.globals)
                                    .value();
                            Expr population = prior.logDensity(latent);
                            Expr ownHeight = bump.logMass()
                                    .minus(bump.logVolume())
                                    .minus(Exprs.sumOfSquares(code.graph(), x).times(0.5));
                            Expr share = share(code, bumps, active, site, latent, ownHeight);
                            Expr logWeight =
                                    data.plus(population).plus(bump.logVolume().minus(Mixture.largestLogMass(bumps)));
                            Expr counts = logWeight
                                    .above(-LARGEST_LOG_WEIGHT)
                                    .and(data.isFinite())
                                    .and(index.below(points))
                                    .and(sampled);
                            Expr weight = counts.select(
                                    logWeight
                                            .min(LARGEST_LOG_WEIGHT)
                                            .exp()
                                            .times(lattice.volume)
                                            .times(share),
                                    0);
                            code.assign(own, Exprs.plus(own, SiteMoments.increments(weight, x)));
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
    private static Expr share(Code code, Bump[] bumps, Expr[] active, Expr site, Expr[] latent, Expr ownLogHeight) {
        Variable total = code.variable(1);
        for (int k = 0; k < bumps.length; k++) {
            Bump other = bumps[k];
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

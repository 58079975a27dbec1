package org.proxmix.kernel.integral;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.kernel.observation.Likelihood;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** What importance sampling accumulates for one subject: sums over the samples of their weights w times something. */
final class WeightedSums {
    /** Keeps the squares of the weights finite when a proposal is far off. */
    private static final double LARGEST_LOG_WEIGHT = 300;
    /** A weight that is nothing beside the usual one of about 1. */
    private static final double SLIGHT = 1e-3;

    /** w, over the first and the second shift of the lattice. */
    final Expr[] weights;
    /** g, g g' + H and the diagonal of H: the gradient and Hessian of the complete log-likelihood. */
    final Expr[] score;

    final Expr[] louis;
    final Expr[] curvature;
    /** What {@link ComponentMoments} needs of each component's samples. */
    final Expr[][] byComponent = new Expr[ImportanceProposal.SIZE][];

    private int next;

    WeightedSums(Expr[] all, int latents, int directions) {
        weights = take(all, 2);
        score = take(all, directions);
        louis = take(all, Matrices.packedLength(directions));
        curvature = take(all, directions);
        for (int k = 0; k < ImportanceProposal.SIZE; k++) byComponent[k] = take(all, ComponentMoments.length(latents));
    }

    private Expr[] take(Expr[] all, int count) {
        next += count;
        return Arrays.copyOfRange(all, next - count, next);
    }

    /**
     * Writes the sampling, and returns one chain's share of the sums. Each component samples its own part of the density,
     * in proportion to its normal there. Weights are relative to the largest normal's mass.
     */
    static Expr[] sample(
            Code code,
            Operands operands,
            ImportanceProposal proposal,
            Directions directions,
            @Nullable ModeSlopes slopes,
            Expr points) {
        int latents = operands.structure().latentCount();
        int count = directions.variables.length;
        WeightedNormal[] normals = proposal.normals(code);
        Expr[] active = ImportanceProposal.active(normals);
        PopulationDensity population =
                new PopulationDensity(code, operands.structure(), directions.predictors, directions.variances);
        Draws draws = new Draws(code, operands.subject(code), code.constant(0));
        Expr[] firstShift = draws.uniforms(latents);
        Expr[] secondShift = draws.uniforms(latents);
        Variable[] shared = code.zeros(2 + 2 * count + Matrices.packedLength(count));
        Variable[][] byComponent = new Variable[ImportanceProposal.SIZE][];
        for (int k = 0; k < byComponent.length; k++) byComponent[k] = code.zeros(ComponentMoments.length(latents));
        code.repeat(code.constant(ImportanceProposal.SIZE), component -> {
            WeightedNormal normal =
                    WeightedNormal.of(ImportanceProposal.pick(component, k -> normals[k].flat()), latents);
            Expr sampled = ImportanceProposal.pick(component, k -> new Expr[] {active[k]})[0];
            code.when(sampled, () -> {
                Variable[] own = code.zeros(byComponent[0].length);
                code.repeat(
                        code.constant(2),
                        shift -> code.repeat(points.over(operands.chains()), round -> {
                            Expr index = round.times(operands.chains()).plus(operands.chain(code));
                            Lattice lattice = new Lattice(index, points, Exprs.select(shift, secondShift, firstShift));
                            Expr[] x = lattice.point;
                            Expr[] latent = Exprs.plus(normal.mean(), Exprs.times(normal.spread(), x));
                            Expr[] moving = slopes == null ? latent : slopes.moved(code, latent, directions);
                            Expr data = new Likelihood(
                                            code, operands, population.parameters(moving), directions.variances)
                                    .value();
                            Expr density = population.logDensity(moving);
                            Expr ownHeight = normal.logMass()
                                    .minus(normal.logVolume())
                                    .minus(Exprs.sumOfSquares(code.graph(), x).times(0.5));
                            Expr share = share(code, normals, active, component, latent, ownHeight);
                            Expr logWeight = data.plus(density)
                                    .plus(normal.logVolume().minus(ImportanceProposal.largestLogMass(normals)));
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
                            code.assign(own, Exprs.plus(own, ComponentMoments.increments(weight, x)));
                            Expr[] byShift = {weight.times(shift.not()), weight.times(shift)};
                            code.assign(
                                    shared,
                                    Exprs.plus(
                                            shared,
                                            Exprs.concat(
                                                    byShift, derivatives(directions, data, density, counts, weight))));
                        }));
                for (int k = 0; k < byComponent.length; k++)
                    code.assign(byComponent[k], Exprs.select(component.equalTo(k), own, byComponent[k]));
            });
        });
        Expr[] all = shared;
        for (Variable[] own : byComponent) all = Exprs.concat(all, own);
        return all;
    }

    /** The sampling component's normal at a point, as a share of all the active normals there. */
    private static Expr share(
            Code code, WeightedNormal[] normals, Expr[] active, Expr component, Expr[] latent, Expr ownLogHeight) {
        Variable total = code.variable(1);
        for (int k = 0; k < normals.length; k++) {
            WeightedNormal other = normals[k];
            code.where(active[k].and(component.equalTo(k).not()), () -> {
                Expr logHeight = other.logMass()
                        .minus(other.logVolume())
                        .minus(other.squaredDistance(latent).times(0.5));
                code.add(total, logHeight.minus(ownLogHeight).exp());
            });
        }
        return total.reciprocal();
    }

    private static Expr[] derivatives(Directions directions, Expr data, Expr density, Expr sampled, Expr weight) {
        Variable[] variables = directions.variables;
        Expr[] score = new Expr[variables.length];
        Expr[] hessian = new Expr[Matrices.packedLength(variables.length)];
        // Far out, the data's derivatives may overflow where their value does not.
        Expr[] second =
                Exprs.of(variables.length, i -> data.partial(variables[i]).partial(variables[i]));
        Expr counts = second.length == 0
                ? sampled
                : sampled.and(Exprs.allFinite(second).or(weight.above(SLIGHT)));
        for (int i = 0; i < variables.length; i++) {
            Expr ofData = data.partial(variables[i]);
            Expr ofPopulation = density.partial(variables[i]);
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

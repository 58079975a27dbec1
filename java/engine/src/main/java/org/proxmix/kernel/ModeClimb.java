package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Climbs to a mode of one slot's conditional density, by Levenberg-Marquardt steps with the expected information. */
final class ModeClimb {
    private static final int MOST_STEPS = 50;
    private static final double NEGLIGIBLE_GAIN = 1e-4;

    /** Where the climb ended; its level is {@link Site#ABSENT} if the density was never finite. */
    final Site site;

    final Expr logDensity;
    final Expr evaluations;

    ModeClimb(Code code, Workspace workspace, Prior prior, Expr[] start) {
        int size = start.length;
        Variable[] trial = new Variable[size];
        for (int j = 0; j < size; j++) trial[j] = code.independent(start[j]);
        Variable[] best = code.variables(
                Exprs.concat(start, Exprs.filled(size + Matrices.packedLength(size), code.constant(0)), new Expr[] {
                    code.constant(Site.ABSENT)
                }));
        Site reached = Site.of(Arrays.copyOf(best, best.length, Expr[].class), size);
        Variable height = code.variable(Site.ABSENT);
        Variable damping = code.variable(1);
        Variable steps = code.variable(0);
        Variable climbing = code.variable(1);
        code.whileTrue(climbing, () -> {
            Likelihood likelihood =
                    new Likelihood(code, workspace, prior.parameters(trial), workspace.globals(code), trial);
            Expr[] found = new Site(
                            trial,
                            Exprs.of(size, j -> likelihood.value().partial(trial[j])),
                            likelihood.information(),
                            likelihood.value())
                    .flat();
            Expr density = likelihood.value().plus(prior.logDensity(trial));
            Expr higher = code.snapshot(density.above(height).and(Exprs.allFinite(found)));
            code.set(height, higher.select(density, height));
            code.assign(best, Exprs.select(higher, found, best));
            code.set(damping, higher.select(damping.times(0.2), damping.max(1).times(10)));
            code.add(steps, code.constant(1));

            Expr[] slope = Exprs.plus(reached.gradient(), prior.gradient(reached.point()));
            Expr[][] damped =
                    Exprs.symmetric(Exprs.plus(reached.curvature(), Exprs.times(prior.precision(), damping.plus(1))));
            Expr[][] inverse =
                    Exprs.inverseOfLower(Exprs.cholesky(damped, Exprs.of(size, j -> damped[j][j].times(1e-14))));
            Expr[] whitened = Exprs.times(inverse, slope);
            Expr[] move = Exprs.times(Exprs.transposed(inverse), whitened);
            // No step goes further than two standard deviations of the population.
            Expr length =
                    prior.logKernel(Exprs.plus(prior.mean, move)).times(-2).sqrt();
            code.assign(
                    trial,
                    Exprs.plus(
                            reached.point(),
                            Exprs.times(move, length.times(0.5).max(1).reciprocal())));
            code.set(
                    climbing,
                    Exprs.sumOfSquares(code.graph(), whitened)
                            .above(NEGLIGIBLE_GAIN)
                            .and(steps.below(MOST_STEPS))
                            .and(height.above(Site.ABSENT)));
        });
        site = reached;
        logDensity = height;
        evaluations = steps;
    }
}

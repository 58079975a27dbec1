package org.proxmix.kernel;

import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/** Climbs to a mode of one slot's conditional density, by Levenberg-Marquardt steps with the expected information. */
final class ModeClimb {
    private static final int MOST_STEPS = 50;
    private static final double NEGLIGIBLE_GAIN = 1e-3;

    /** In standard deviations of the population. From a start further out, the second trial is the population's mean. */
    private static final double FAR = 8;

    final Variable[] mode;
    /** The gradient of the log-likelihood there, and its expected information, packed. */
    final Variable[] gradient;

    final Variable[] curvature;
    /** {@link Site#ABSENT} if the density was never finite. */
    final Variable logDensity;

    final Variable evaluations;

    private final Prior prior;
    private final Variable[] trial;

    ModeClimb(Code code, Workspace workspace, Prior prior, Expr[] start) {
        this.prior = prior;
        int size = start.length;
        trial = code.independents(start);
        mode = code.variables(start);
        curvature = code.zeros(Matrices.packedLength(size));
        logDensity = code.variable(Site.ABSENT);
        evaluations = code.variable(0);
        gradient = code.zeros(size);
        Variable damping = code.variable(0);
        Variable climbing = code.variable(1);
        code.whileTrue(climbing, () -> {
            Likelihood likelihood =
                    new Likelihood(code, workspace, prior.parameters(trial), workspace.globals(code), trial);
            Expr[] found = Exprs.of(size, j -> likelihood.value().partial(trial[j]));
            Expr density = likelihood.value().plus(prior.logDensity(trial));
            Expr higher = code.snapshot(density.above(logDensity)
                    .and(Exprs.allFinite(Exprs.concat(new Expr[] {density}, found, likelihood.information()))));
            code.set(logDensity, higher.select(density, logDensity));
            code.assign(gradient, Exprs.select(higher, found, gradient));
            code.assign(curvature, Exprs.select(higher, likelihood.information(), curvature));
            code.assign(mode, Exprs.select(higher, trial, mode));
            code.set(damping, higher.select(damping.times(0.2), damping.max(0.3).times(10)));
            code.add(evaluations, code.constant(1));

            Expr[][] inverse = inverseFactor(damping.plus(1));
            Expr[] whitened = Exprs.times(inverse, Exprs.plus(gradient, prior.gradient(mode)));
            Expr[] move = Exprs.times(Exprs.transposed(inverse), whitened);
            // No step goes further than two standard deviations of the population.
            Expr length =
                    prior.logKernel(Exprs.plus(prior.mean, move)).times(-2).sqrt();
            // A step along a ridge of the likelihood can carry the whole population away from the last mode.
            Expr unfinished = Exprs.sumOfSquares(code.graph(), whitened).above(NEGLIGIBLE_GAIN);
            Expr finite = logDensity.above(Site.ABSENT);
            Expr stranded = code.snapshot(evaluations
                    .equalTo(1)
                    .and(unfinished.or(finite.not()))
                    .and(prior.logKernel(mode).below(-0.5 * (FAR * FAR + size))));
            code.assign(
                    trial,
                    Exprs.select(
                            stranded,
                            prior.mean,
                            Exprs.plus(
                                    mode,
                                    Exprs.times(move, length.times(0.5).max(1).reciprocal()))));
            code.set(
                    climbing,
                    unfinished.and(finite).and(evaluations.below(MOST_STEPS)).or(stranded));
        });
    }

    /** The inverse of the factor of the curvature plus a multiple of the prior's precision. */
    private Expr[][] inverseFactor(Expr multiple) {
        return Exprs.inverseOfLower(
                Exprs.cholesky(Exprs.symmetric(Exprs.plus(curvature, Exprs.times(prior.precision(), multiple)))));
    }

    /** The mode after the last, unchecked step, if the climb ended because that step was negligible. */
    Expr[] refined() {
        return Exprs.select(evaluations.below(MOST_STEPS), trial, mode);
    }

    /** The normal approximation at the mode. */
    Bump laplace() {
        Graph graph = logDensity.graph();
        Expr[][] spread =
                Exprs.cholesky(Exprs.symmetric(Exprs.packedSquare(Exprs.transposed(inverseFactor(graph.constant(1))))));
        return new Bump(
                mode,
                spread,
                logDensity.plus(Exprs.logDiagonal(graph, spread)).plus(mode.length * SpecialFunctions.LOG_TWO_PI / 2));
    }
}

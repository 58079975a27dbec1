package org.proxmix.kernel.approximate;

import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Finds a mode of one slot's conditional density to nearly full precision, which an objective that is taken there needs. Far
 * from it, steps are Fisher's scoring; near it, BFGS updates of that matrix make them converge faster than linearly.
 */
final class ModeClimb {
    private static final int MOST_STEPS = 200;
    /**
     * Scoring that has not come near in so many steps gives way to BFGS for good. For a likelihood that the user writes, it takes the
     * squares of the scores for the curvature, and an observation that is r deviations out makes those r^2 times too large.
     */
    private static final int SCORING_STEPS = 20;
    /** Squared distances to the mode, in conditional standard deviations: where BFGS takes over. */
    private static final double NEAR = 1;
    /** Within this, rounding or the ODE solver may hide a gain, so a smaller gradient counts as one. */
    private static final double CLOSE = 1e-4;
    /** The climb ends here. */
    private static final double REACHED = 1e-13;
    /** It also ends once a step that fails is this short, on the same scale. */
    private static final double SHORTEST = 1e-11;

    private static final double RETREAT = 0.25;
    /** Far from the mode, a step is longer than scoring gives if the last one should have been so many times that. */
    private static final double STRETCH = 2;
    /** Of a step, in standard deviations of the population. */
    private static final double LONGEST = 2;

    final Variable[] mode;
    /** {@link WeightedNormal#ABSENT} if the density was never finite, or the steps ran out far from a mode. */
    final Variable logDensity;
    /** The data's expected information at the mode, packed. */
    final Variable[] information;

    final Variable evaluations;

    ModeClimb(Code code, Operands operands, Plan.Step step, Expr subpopulation, Expr[] start) {
        PopulationDensity population = new PopulationDensity(code, operands);
        int size = start.length;
        Variable[] trial = code.independents(start);
        mode = code.variables(start);
        logDensity = code.variable(WeightedNormal.ABSENT);
        information = code.zeros(Matrices.packedLength(size));
        evaluations = code.variable(0);
        Variable[] gradient = code.zeros(size);
        Variable[] inverse = code.zeros(information.length);
        Variable distance = code.variable(Double.MAX_VALUE);
        Variable length = code.variable(1);
        Variable climbing = code.variable(1);
        code.whileTrue(climbing, () -> {
            Expansion there = Expansion.of(code, operands, step, subpopulation, trial);
            Expr density = code.snapshot(there.value.plus(population.logDensity(trial)));
            Expr[] slope = code.snapshot(Exprs.plus(there.gradient, population.gradient(trial)));
            Expr flatter = distance.below(CLOSE)
                    .and(density.above(logDensity.minus(CLOSE)))
                    .and(quadratic(inverse, slope).below(distance));
            Expr better = code.snapshot(density.above(logDensity)
                    .or(flatter)
                    .and(Exprs.allFinite(Exprs.concat(new Expr[] {density}, slope, there.information))));
            // The share of the slope along the step that it used up. The squares of the scores can overrate the
            // curvature by far.
            Expr[] taken = Exprs.minus(trial, mode);
            Expr used = Exprs.dot(taken, Exprs.minus(gradient, slope)).over(Exprs.dot(taken, gradient));
            Expr stretched = code.snapshot(evaluations
                    .above(0)
                    .select(length.over(used.above(RETREAT).select(used.min(1), RETREAT)), 1));
            code.where(better, () -> {
                Expr far = code.snapshot(distance.above(NEAR).and(evaluations.below(SCORING_STEPS)));
                code.assign(inverse, updated(inverse, taken, Exprs.minus(gradient, slope)));
                code.where(
                        far,
                        () -> code.assign(
                                inverse, Exprs.inverse(Exprs.plus(there.information, population.precision()))));
                code.assign(mode, trial);
                code.assign(gradient, slope);
                code.assign(information, there.information);
                code.set(logDensity, density);
                code.set(distance, quadratic(inverse, gradient));
            });
            Expr[] move = code.snapshot(Exprs.times(Exprs.symmetric(inverse), gradient));
            Expr reach = population
                    .logKernel(Exprs.plus(population.mean, move))
                    .times(-2)
                    .sqrt();
            Expr wanted = distance.above(NEAR)
                    .and(stretched.above(STRETCH))
                    .select(stretched, length.over(RETREAT).min(1));
            code.set(length, better.select(wanted.min(reach.reciprocal().times(LONGEST)), length.times(RETREAT)));
            code.assign(trial, Exprs.plus(mode, Exprs.times(move, length)));
            code.add(evaluations, code.constant(1));
            code.set(
                    climbing,
                    logDensity
                            .above(WeightedNormal.ABSENT)
                            .and(distance.above(REACHED))
                            .and(better.or(distance.times(length.squared()).above(SHORTEST)))
                            .and(evaluations.below(MOST_STEPS)));
        });
        code.set(
                logDensity,
                evaluations
                        .below(MOST_STEPS)
                        .or(distance.atMost(code.constant(NEAR)))
                        .select(logDensity, WeightedNormal.ABSENT));
    }

    private static Expr quadratic(Expr[] packed, Expr[] vector) {
        return Exprs.dot(vector, Exprs.times(Exprs.symmetric(packed), vector));
    }

    /** The BFGS update of an inverse Hessian, for a step s and a fall y of the gradient (Nocedal and Wright, 6.17). */
    private static Expr[] updated(Expr[] inverse, Expr[] s, Expr[] y) {
        Expr[] image = Exprs.times(Exprs.symmetric(inverse), y);
        Expr curvature = Exprs.dot(s, y);
        Expr[] unit = Exprs.times(s, curvature.reciprocal());
        Expr[] pull = Exprs.minus(
                Exprs.times(unit, curvature.plus(Exprs.dot(y, image)).times(0.5)), image);
        Expr[] next = Exprs.plus(inverse, Exprs.plus(Exprs.packedOuter(pull, unit), Exprs.packedOuter(unit, pull)));
        return Exprs.select(curvature.above(0), next, inverse);
    }
}

package org.proxmix.kernel.latent;

import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.observation.Likelihood;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/** Climbs to a mode of one slot's conditional density, by Levenberg-Marquardt steps with the expected information. */
public final class ConditionalMode {
    private static final int MOST_STEPS = 50;

    /** Of the log density, at which the climb stops. */
    private static final double NEGLIGIBLE_GAIN = 1e-3;

    /** In standard deviations of the population. From a start further out, the second trial is the population's mean. */
    private static final double FAR = 8;

    /** Levenberg and Marquardt's rule: what multiplies the damping after a step that rises. */
    private static final double RELIEF = 0.2;

    /** The same after one that does not, from at least the next. */
    private static final double SETBACK = 10;

    /** So that a first failure quarters the step. */
    private static final double LEAST_DAMPING = 0.3;

    public final Variable[] mode;
    /** The gradient of the log-likelihood there, and its expected information, packed. */
    public final Variable[] gradient;

    public final Variable[] curvature;
    /** {@link WeightedNormal#ABSENT} if the density was never finite. */
    public final Variable logDensity;

    public final Variable evaluations;

    private final PopulationDensity population;
    private final Variable[] trial;

    public ConditionalMode(Code code, Operands operands, PopulationDensity population, Expr[] start) {
        this(code, operands, population, start, code.constant(0));
    }

    /** Within one subpopulation of a mixture, unless its number is 0. */
    public ConditionalMode(
            Code code, Operands operands, PopulationDensity population, Expr[] start, Expr subpopulation) {
        this.population = population;
        int size = start.length;
        trial = code.independents(start);
        mode = code.variables(start);
        curvature = code.zeros(Matrices.packedLength(size));
        logDensity = code.variable(WeightedNormal.ABSENT);
        evaluations = code.variable(0);
        gradient = code.zeros(size);
        Variable damping = code.variable(0);
        Variable climbing = code.variable(1);
        code.whileTrue(climbing, () -> {
            Likelihood likelihood = new Likelihood(
                    code, operands, subpopulation, population.parameters(trial), operands.variances(code), trial);
            Expr[] found = Exprs.of(size, j -> likelihood.value().partial(trial[j]));
            Expr density = likelihood.value().plus(population.logDensity(trial));
            Expr higher = code.snapshot(density.above(logDensity)
                    .and(Exprs.allFinite(Exprs.concat(new Expr[] {density}, found, likelihood.information()))));
            code.set(logDensity, higher.select(density, logDensity));
            code.assign(gradient, Exprs.select(higher, found, gradient));
            code.assign(curvature, Exprs.select(higher, likelihood.information(), curvature));
            code.assign(mode, Exprs.select(higher, trial, mode));
            code.set(
                    damping,
                    higher.select(
                            damping.times(RELIEF), damping.max(LEAST_DAMPING).times(SETBACK)));
            code.add(evaluations, code.constant(1));

            Expr[][] inverse = inverseFactor(damping.plus(1));
            Expr[] whitened = Exprs.times(inverse, Exprs.plus(gradient, population.gradient(mode)));
            Expr[] move = Exprs.times(Exprs.transposed(inverse), whitened);
            // No step goes further than two standard deviations of the population.
            Expr length = population
                    .logKernel(Exprs.plus(population.mean, move))
                    .times(-2)
                    .sqrt();
            // A step along a ridge of the likelihood can carry the whole population away from the last mode.
            Expr unfinished = Exprs.sumOfSquares(code.graph(), whitened).above(NEGLIGIBLE_GAIN);
            Expr finite = logDensity.above(WeightedNormal.ABSENT);
            Expr stranded = code.snapshot(evaluations
                    .equalTo(1)
                    .and(unfinished.or(finite.not()))
                    .and(population.logKernel(mode).below(-0.5 * (FAR * FAR + size))));
            code.assign(
                    trial,
                    Exprs.select(
                            stranded,
                            population.mean,
                            Exprs.plus(
                                    mode,
                                    Exprs.times(move, length.times(0.5).max(1).reciprocal()))));
            code.set(
                    climbing,
                    unfinished.and(finite).and(evaluations.below(MOST_STEPS)).or(stranded));
        });
    }

    /** The inverse of the factor of the curvature plus a multiple of the population's precision. */
    private Expr[][] inverseFactor(Expr multiple) {
        return Exprs.inverseOfLower(
                Exprs.cholesky(Exprs.symmetric(Exprs.plus(curvature, Exprs.times(population.precision(), multiple)))));
    }

    /** The mode after the last, unchecked step, if the climb ended because that step was negligible. */
    public Expr[] refined() {
        return Exprs.select(evaluations.below(MOST_STEPS), trial, mode);
    }

    /** The normal approximation at the mode. */
    public WeightedNormal laplace() {
        Graph graph = logDensity.graph();
        Expr[][] spread =
                Exprs.cholesky(Exprs.symmetric(Exprs.packedSquare(Exprs.transposed(inverseFactor(graph.constant(1))))));
        return new WeightedNormal(
                mode,
                spread,
                logDensity.plus(Exprs.logDiagonal(graph, spread)).plus(mode.length * SpecialFunctions.LOG_TWO_PI / 2));
    }
}

package org.proxmix.kernel.sampler;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.proxmix.kernel.Draws;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.observation.Likelihood;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** One slot's Markov chain within a sweep. A proposal whose likelihood is not finite is rejected. */
final class MarkovChain {
    /** The log-likelihood at a point, and the gradient of the log of its conditional density. */
    record Slope(Expr logLikelihood, Expr[] gradient) {}

    /** How many moves of one kind were tried and accepted. */
    record Tally(Variable tried, Variable accepted) {}

    final Code code;
    final Operands operands;
    final PopulationDensity population;
    final Draws draws;
    final int size;
    final Variable[] position;
    final Variable logLikelihood;
    final Variable[] widths;
    /** A factor of the chain's running covariance (Andrieu and Thoms 2008). */
    final Expr[][] shape;

    final Variable evaluations;

    /** Trajectories whose error in energy blew up. */
    final Variable divergences;

    final Map<Move, Tally> tallies = new EnumMap<>(Move.class);

    private final Expr adaptation;

    /** The adaptation is how far one step's outcome changes a width, relatively. */
    MarkovChain(Code code, Operands operands, Chains chains, Expr adaptation) {
        this.code = code;
        this.operands = operands;
        this.adaptation = adaptation;
        population = new PopulationDensity(code, operands);
        draws = new Draws(code, operands);
        size = chains.position.length;
        position = code.variables(code.load(chains.position));
        widths = code.variables(code.load(chains.widths));
        shape = Chains.covarianceFactor(
                code.load(chains.firstMoments), code.load(chains.secondMoments), code.load(chains.widths));
        evaluations = code.variable(0);
        divergences = code.variable(0);
        for (Move move : Move.values()) tallies.put(move, new Tally(code.variable(0), code.variable(0)));
        Expr current = evaluate(position);
        logLikelihood = code.variable(current.isFinite().select(current, Double.NEGATIVE_INFINITY));
    }

    Expr evaluate(Expr[] latent) {
        code.add(evaluations, code.constant(1));
        return new Likelihood(code, operands, population.parameters(latent), operands.variances(code)).value();
    }

    Slope slope(Expr[] latent) {
        Variable[] at = code.independents(latent);
        Expr value = evaluate(at);
        return new Slope(
                code.snapshot(value),
                code.snapshot(Exprs.plus(Exprs.of(size, j -> value.partial(at[j])), population.gradient(at))));
    }

    /** Accepts or rejects, given the log of the ratio apart from the likelihoods, and returns the mask of acceptances. */
    Expr decide(Move move, Expr[] proposal, Expr proposed, Expr logRatio, Expr uniform) {
        Expr accepted = code.snapshot(uniform.log()
                .below(proposed.minus(logLikelihood).plus(logRatio))
                .and(proposed.isFinite()));
        code.assign(position, Exprs.select(accepted, proposal, position));
        code.set(logLikelihood, accepted.select(proposed, logLikelihood));
        count(move, accepted);
        return accepted;
    }

    void count(Move move, Expr accepted) {
        Tally tally = Objects.requireNonNull(tallies.get(move));
        code.add(tally.tried(), code.constant(1));
        code.add(tally.accepted(), accepted);
    }

    Expr logPriorRatio(Expr[] proposal) {
        return population.logKernel(proposal).minus(population.logKernel(position));
    }

    /** A chain with no finite likelihood yet keeps its widths, or it would shrink onto the spot where it is stuck. */
    void adapt(int width, Expr excess) {
        code.set(
                widths[width],
                widths[width].times(
                        logLikelihood.isFinite().times(adaptation).times(excess).plus(1)));
    }
}

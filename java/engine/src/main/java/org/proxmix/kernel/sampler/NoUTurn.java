package org.proxmix.kernel.sampler;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * One transition of the No-U-Turn sampler (Hoffman and Gelman 2014), with multinomial choice along the trajectory
 * (Betancourt 2017) and without recursion. Momenta and gradients are in the coordinates that the chain's running
 * covariance makes standard.
 */
final class NoUTurn {

    /** Doublings of a trajectory. All lanes wait for the longest, so it is short. */
    private static final int DEEPEST = 6;

    /** The acceptance rate that the step adapts to, as in Stan. */
    private static final double TARGET = 0.8;

    /** The error in log density that ends a trajectory: Hoffman and Gelman's Delta max. */
    private static final double DIVERGENT = -1000;

    private final MarkovChain chain;
    private final Code code;
    private final int size;
    private final Expr startEnergy;
    private final Variable leaves;
    private final Variable acceptance;

    static void transition(MarkovChain chain) {
        new NoUTurn(chain);
    }

    private NoUTurn(MarkovChain chain) {
        this.chain = chain;
        code = chain.code;
        size = chain.size;
        Expr[] momentum = chain.draws.normals(size);
        startEnergy = code.snapshot(logDensity(chain.logLikelihood, chain.position, momentum));
        leaves = code.variable(0);
        acceptance = code.variable(0);
        // An end is a position, a momentum and a gradient.
        Expr[] start = Exprs.concat(chain.position, momentum, whitened(chain.slope(chain.position)));
        Variable[] earliest = code.variables(start);
        Variable[] latest = code.variables(start);
        Variable[] momentumSum = code.variables(momentum);
        Variable weight = code.variable(1);
        Variable length = code.variable(1);
        Variable growing = code.variable(chain.logLikelihood.isFinite());
        code.whileTrue(growing, () -> {
            Expr[] uniform = chain.draws.uniforms(2);
            Expr forward = uniform[0].below(0.5);
            Subtree added = new Subtree(
                    Exprs.select(forward, latest, earliest),
                    forward.select(1, -1).times(chain.widths[size]),
                    length);
            Expr taken = code.snapshot(added.valid.and(uniform[1].times(weight).below(added.weight)));
            code.assign(chain.position, Exprs.select(taken, Exprs.slice(added.choice, 0, size), chain.position));
            code.set(chain.logLikelihood, taken.select(added.choice[size], chain.logLikelihood));
            code.assign(latest, Exprs.select(forward, added.end, latest));
            code.assign(earliest, Exprs.select(forward, earliest, added.end));
            code.assign(momentumSum, Exprs.plus(momentumSum, added.momentumSum));
            code.add(weight, added.weight);
            code.add(length, length);
            code.set(
                    growing,
                    added.valid
                            .and(goesOn(momentumSum, momentum(earliest), momentum(latest)))
                            .and(length.below(1 << DEEPEST)));
        });
        Expr rate = acceptance.over(leaves.max(1));
        chain.count(Move.TRAJECTORY, rate);
        chain.adapt(size, rate.minus(TARGET));
    }

    /** A doubling: so many leapfrog steps from one end, checked for a U-turn in each of its own subtrees. */
    private final class Subtree {
        final Variable[] end;
        /** The chosen position, and its log-likelihood. */
        final Variable[] choice = code.zeros(size + 1);

        final Variable[] momentumSum = code.zeros(size);
        final Variable weight = code.variable(0);
        final Variable valid = code.variable(1);

        Subtree(Expr[] from, Expr step, Expr length) {
            end = code.variables(from);
            // For each level, the first momentum of the subtree being built, and the sum before it.
            Variable[][] marks = new Variable[DEEPEST][];
            for (int level = 1; level < DEEPEST; level++) marks[level] = code.zeros(2 * size);
            Variable leaf = code.variable(0);
            code.whileTrue(valid.and(leaf.below(length)), () -> {
                Expr logLikelihood = leapfrog(step);
                Expr logWeight = code.snapshot(logDensity(logLikelihood, Exprs.slice(end, 0, size), momentum(end))
                        .minus(startEnergy));
                code.set(valid, logWeight.above(DIVERGENT).and(logLikelihood.isFinite()));
                code.add(chain.divergences, valid.not());
                Expr own = valid.select(logWeight.min(300).exp(), 0);
                code.add(weight, own);
                code.add(acceptance, own.min(1));
                code.add(leaves, code.constant(1));
                code.assign(
                        choice,
                        Exprs.select(
                                chain.draws.uniforms(1)[0].times(weight).below(own),
                                Exprs.concat(Exprs.slice(end, 0, size), new Expr[] {logLikelihood}),
                                choice));
                for (int level = 1; level < DEEPEST; level++) {
                    code.assign(
                            marks[level],
                            Exprs.select(divides(level, leaf), Exprs.concat(momentum(end), momentumSum), marks[level]));
                }
                code.assign(momentumSum, Exprs.plus(momentumSum, momentum(end)));
                code.add(leaf, code.constant(1));
                for (int level = 1; level < DEEPEST; level++) {
                    Expr[] sum = Exprs.minus(momentumSum, Exprs.slice(marks[level], size, size));
                    code.set(
                            valid,
                            valid.and(divides(level, leaf)
                                    .not()
                                    .or(goesOn(sum, Exprs.slice(marks[level], 0, size), momentum(end)))));
                }
            });
        }

        private Expr leapfrog(Expr step) {
            Expr[] halfway = code.snapshot(
                    Exprs.plus(momentum(end), Exprs.times(Exprs.slice(end, 2 * size, size), step.times(0.5))));
            Expr[] position = code.snapshot(
                    Exprs.plus(Exprs.slice(end, 0, size), Exprs.times(chain.shape, Exprs.times(halfway, step))));
            MarkovChain.Slope there = chain.slope(position);
            code.assign(
                    end,
                    Exprs.concat(
                            position,
                            Exprs.plus(halfway, Exprs.times(whitened(there), step.times(0.5))),
                            whitened(there)));
            return there.logLikelihood();
        }
    }

    private static Expr divides(int level, Expr number) {
        Expr quotient = number.times(1.0 / (1 << level));
        return quotient.floor().equalTo(quotient);
    }

    private static Expr goesOn(Expr[] sum, Expr[] first, Expr[] last) {
        return Exprs.dot(sum, first).above(0).and(Exprs.dot(sum, last).above(0));
    }

    private Expr[] momentum(Expr[] end) {
        return Exprs.slice(end, size, size);
    }

    private Expr[] whitened(MarkovChain.Slope slope) {
        return Exprs.times(Exprs.transposed(chain.shape), slope.gradient());
    }

    private Expr logDensity(Expr logLikelihood, Expr[] position, Expr[] momentum) {
        return logLikelihood
                .plus(chain.population.logKernel(position))
                .minus(Exprs.sumOfSquares(code.graph(), momentum).times(0.5));
    }
}

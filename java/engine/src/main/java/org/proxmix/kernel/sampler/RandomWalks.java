package org.proxmix.kernel.sampler;

import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/** Moves that need only the likelihood's value. */
final class RandomWalks {
    /** Acceptance rates that the walks adapt to (Roberts and Rosenthal 2001). */
    private static final double SINGLE_TARGET = 0.44;

    private static final double BLOCK_TARGET = 0.3;

    private RandomWalks() {}

    /** Proposes from the population distribution, whose density cancels from the ratio. */
    static void fromPopulation(MarkovChain chain) {
        Expr[] proposal = chain.population.draw(chain.draws.normals(chain.size));
        chain.decide(
                Move.POPULATION,
                proposal,
                chain.evaluate(proposal),
                chain.code.constant(0),
                chain.draws.uniforms(1)[0]);
    }

    static void eachCoordinate(MarkovChain chain) {
        chain.code.repeat(chain.code.constant(chain.size), turn -> {
            Expr[] uniform = chain.draws.uniforms(2);
            Expr[] moving = Exprs.of(chain.size, turn::equalTo);
            Expr move = uniform[0].times(2).minus(1);
            Expr accepted = walk(
                    chain,
                    Move.COORDINATE,
                    Exprs.of(chain.size, j -> moving[j].times(chain.widths[j]).times(move)),
                    uniform[1]);
            for (int j = 0; j < chain.size; j++) chain.adapt(j, moving[j].times(accepted.minus(SINGLE_TARGET)));
        });
    }

    /** A walk in all coordinates at once, with a covariance proportional to shape * shape'. */
    static void block(MarkovChain chain, Expr[][] shape) {
        int size = chain.size;
        Expr[] uniform = chain.draws.uniforms(size + 1);
        Expr[] move = Exprs.of(size, j -> uniform[j].minus(0.5).times(chain.widths[size].times(Math.sqrt(12))));
        chain.adapt(
                size,
                walk(chain, Move.BLOCK, Exprs.times(shape, move), uniform[size]).minus(BLOCK_TARGET));
    }

    private static Expr walk(MarkovChain chain, Move kind, Expr[] move, Expr uniform) {
        Expr[] proposal = chain.code.snapshot(Exprs.plus(chain.position, move));
        return chain.decide(kind, proposal, chain.evaluate(proposal), chain.logPriorRatio(proposal), uniform);
    }
}

package org.proxmix.kernel;

import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/** Moves that need only the likelihood's value. */
final class RandomWalks {
    /** Acceptance rates that the walks adapt to (Roberts and Rosenthal 2001). */
    private static final double SINGLE_TARGET = 0.44;

    private static final double BLOCK_TARGET = 0.3;

    private RandomWalks() {}

    /** Proposes from the population distribution, whose density cancels from the ratio. */
    static void fromPopulation(Walker walker) {
        Expr[] proposal = walker.prior.draw(walker.draws.normals(walker.size));
        walker.decide(
                Move.POPULATION,
                proposal,
                walker.evaluate(proposal),
                walker.code.constant(0),
                walker.draws.uniforms(1)[0]);
    }

    static void eachCoordinate(Walker walker) {
        walker.code.repeat(walker.code.constant(walker.size), turn -> {
            Expr[] uniform = walker.draws.uniforms(2);
            Expr[] moving = Exprs.of(walker.size, turn::equalTo);
            Expr move = uniform[0].times(2).minus(1);
            Expr accepted = walk(
                    walker,
                    Move.COORDINATE,
                    Exprs.of(walker.size, j -> moving[j].times(walker.widths[j]).times(move)),
                    uniform[1]);
            for (int j = 0; j < walker.size; j++) walker.adapt(j, moving[j].times(accepted.minus(SINGLE_TARGET)));
        });
    }

    /** A walk in all coordinates at once, with a covariance proportional to shape * shape'. */
    static void block(Walker walker, Expr[][] shape) {
        int size = walker.size;
        Expr[] uniform = walker.draws.uniforms(size + 1);
        Expr[] move = Exprs.of(size, j -> uniform[j].minus(0.5).times(walker.widths[size].times(Math.sqrt(12))));
        walker.adapt(
                size,
                walk(walker, Move.BLOCK, Exprs.times(shape, move), uniform[size])
                        .minus(BLOCK_TARGET));
    }

    private static Expr walk(Walker walker, Move kind, Expr[] move, Expr uniform) {
        Expr[] proposal = walker.code.snapshot(Exprs.plus(walker.position, move));
        return walker.decide(kind, proposal, walker.evaluate(proposal), walker.logPriorRatio(proposal), uniform);
    }
}

package org.proxmix.kernel;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** The Metropolis-adjusted Langevin algorithm, preconditioned by the chain's running covariance. */
final class Langevin {
    /** Roberts and Rosenthal 1998. */
    private static final double TARGET = 0.574;

    private Langevin() {}

    static void steps(Walker walker, int count) {
        Code code = walker.code;
        Expr[][] whitening = Exprs.transposed(walker.shape);
        Variable[] gradient = code.variables(
                Exprs.times(whitening, walker.slope(walker.position).gradient()));
        code.repeat(code.constant(count), round -> {
            Expr size = walker.widths[walker.size];
            Expr[] noise = walker.draws.normals(walker.size);
            Expr[] forward = Exprs.plus(noise, Exprs.times(gradient, size.times(0.5)));
            Expr[] proposal =
                    code.snapshot(Exprs.plus(walker.position, Exprs.times(walker.shape, Exprs.times(forward, size))));
            Walker.Slope there = walker.slope(proposal);
            Expr[] gradientThere = Exprs.times(whitening, there.gradient());
            Expr[] back = Exprs.plus(forward, Exprs.times(gradientThere, size.times(0.5)));
            Expr logRatio = Exprs.sumOfSquares(code.graph(), noise)
                    .minus(Exprs.sumOfSquares(code.graph(), back))
                    .times(0.5)
                    .plus(walker.logPriorRatio(proposal));
            Expr accepted = walker.decide(
                    Move.LANGEVIN,
                    proposal,
                    there.logLikelihood(),
                    logRatio,
                    walker.draws.uniforms(1)[0]);
            code.assign(gradient, Exprs.select(accepted, gradientThere, gradient));
            walker.adapt(walker.size, accepted.minus(TARGET));
        });
    }
}

package org.proxmix.kernel.sampler;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** The Metropolis-adjusted Langevin algorithm, preconditioned by the chain's running covariance. */
final class Langevin {
    /** Roberts and Rosenthal 1998. */
    private static final double TARGET = 0.574;

    private Langevin() {}

    static void steps(MarkovChain chain, int count) {
        Code code = chain.code;
        Expr[][] whitening = Exprs.transposed(chain.shape);
        Variable[] gradient = code.variables(
                Exprs.times(whitening, chain.slope(chain.position).gradient()));
        code.repeat(code.constant(count), round -> {
            Expr size = chain.widths[chain.size];
            Expr[] noise = chain.draws.normals(chain.size);
            Expr[] forward = Exprs.plus(noise, Exprs.times(gradient, size.times(0.5)));
            Expr[] proposal =
                    code.snapshot(Exprs.plus(chain.position, Exprs.times(chain.shape, Exprs.times(forward, size))));
            MarkovChain.Slope there = chain.slope(proposal);
            Expr[] gradientThere = Exprs.times(whitening, there.gradient());
            Expr[] back = Exprs.plus(forward, Exprs.times(gradientThere, size.times(0.5)));
            Expr logRatio = Exprs.sumOfSquares(code.graph(), noise)
                    .minus(Exprs.sumOfSquares(code.graph(), back))
                    .times(0.5)
                    .plus(chain.logPriorRatio(proposal));
            Expr accepted = chain.decide(
                    Move.LANGEVIN,
                    proposal,
                    there.logLikelihood(),
                    logRatio,
                    chain.draws.uniforms(1)[0]);
            code.assign(gradient, Exprs.select(accepted, gradientThere, gradient));
            chain.adapt(chain.size, accepted.minus(TARGET));
        });
    }
}

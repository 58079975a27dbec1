package org.proxmix.kernel;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Metropolis-Hastings steps on one slot's latent variables. A proposal whose likelihood is not finite is rejected. */
final class Metropolis {
    /** Acceptance rates that the walks adapt to (Roberts and Rosenthal 2001). */
    private static final double SINGLE_TARGET = 0.44;

    private static final double BLOCK_TARGET = 0.3;

    final Variable[] position;
    final Variable[] widths;
    final Variable logLikelihood;

    private final Code code;
    private final Workspace workspace;
    private final Prior prior;
    private final Draws draws;
    private final Expr adaptation;
    private final Expr[][] shape;

    /** The adaptation is how far one step's outcome changes a width, relatively. */
    Metropolis(Code code, Workspace workspace, Chains chains, Expr adaptation) {
        this.code = code;
        this.workspace = workspace;
        this.adaptation = adaptation;
        prior = new Prior(code, workspace);
        draws = new Draws(code, workspace);
        position = code.variables(code.load(chains.position));
        widths = code.variables(code.load(chains.widths));
        shape = Chains.covarianceFactor(
                code.load(chains.firstMoments), code.load(chains.secondMoments), code.load(chains.widths));
        Expr current = evaluate(position);
        logLikelihood = code.variable(current.isFinite().select(current, Double.NEGATIVE_INFINITY));
    }

    private Expr evaluate(Expr[] latent) {
        return new Likelihood(code, workspace, prior.parameters(latent), workspace.globals(code)).value();
    }

    /** Proposes from the population distribution, whose density cancels from the ratio. */
    void proposeFromPrior() {
        decide(prior.draw(draws.normals(position.length)), code.constant(0), draws.uniforms(1)[0]);
    }

    /** A random walk in each coordinate in turn. */
    void walkEachCoordinate() {
        int size = position.length;
        code.repeat(code.constant(size), turn -> {
            Expr[] uniform = draws.uniforms(2);
            Expr[] moving = Exprs.of(size, turn::equalTo);
            Expr move = uniform[0].times(2).minus(1);
            Expr accepted = walk(Exprs.of(size, j -> moving[j].times(widths[j]).times(move)), uniform[1]);
            for (int j = 0; j < size; j++) adapt(j, moving[j].times(accepted.minus(SINGLE_TARGET)));
        });
    }

    /** A random walk in all coordinates, shaped by the chain's running covariance (Andrieu and Thoms 2008). */
    void walkAllCoordinates() {
        int size = position.length;
        Expr[] uniform = draws.uniforms(size + 1);
        Expr[] move = Exprs.of(size, j -> uniform[j].minus(0.5).times(widths[size].times(Math.sqrt(12))));
        adapt(size, walk(Exprs.times(shape, move), uniform[size]).minus(BLOCK_TARGET));
    }

    // A chain with no finite likelihood yet keeps its widths, or it would shrink onto the spot where it is stuck.
    private void adapt(int width, Expr excess) {
        code.set(
                widths[width],
                widths[width].times(
                        logLikelihood.isFinite().times(adaptation).times(excess).plus(1)));
    }

    private Expr walk(Expr[] move, Expr uniform) {
        Expr[] proposal = code.snapshot(Exprs.plus(position, move));
        return decide(proposal, prior.logKernel(proposal).minus(prior.logKernel(position)), uniform);
    }

    /** Accepts or rejects, given the log of the ratio apart from the likelihoods, and returns the mask of acceptances. */
    private Expr decide(Expr[] proposal, Expr logRatio, Expr uniform) {
        Expr proposed = evaluate(proposal);
        Expr accepted = code.snapshot(uniform.log()
                .below(proposed.minus(logLikelihood).plus(logRatio))
                .and(proposed.isFinite()));
        code.assign(position, Exprs.select(accepted, proposal, position));
        code.set(logLikelihood, accepted.select(proposed, logLikelihood));
        return accepted;
    }
}

package org.proxmix.kernel;

import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Normal approximations of a slot's conditional distribution, and the independent sampler that proposes from them. */
final class NormalApproximation {
    private static final int VARIATIONAL_STEPS = 8;
    private static final double VARIATIONAL_RATE = 0.1;

    private NormalApproximation() {}

    /**
     * At the conditional mode (Karimi, Lavielle and Moulines, 17 and 21). The search starts from the last sweep's mode,
     * never from the chain, so the proposal is independent of it.
     */
    static Bump atMode(Walker walker, int[] modes, boolean observedCurvature) {
        Code code = walker.code;
        ModeClimb climb = new ModeClimb(code, walker.workspace, walker.prior, code.load(modes));
        code.add(walker.evaluations, climb.evaluations);
        code.store(modes, Exprs.select(climb.logDensity.above(Site.ABSENT), climb.mode, walker.position));
        Expr[] curvature = climb.curvature;
        if (observedCurvature) {
            Variable[] at = code.independents(climb.mode);
            Expr value = walker.evaluate(at);
            Expr[] observed = new Expr[curvature.length];
            for (int j = 0; j < at.length; j++) {
                for (int k = 0; k <= j; k++)
                    observed[Matrices.packedIndex(j, k)] =
                            value.partial(at[j]).partial(at[k]).negated();
            }
            // Where that is not positive definite, the expected curvature stays.
            Expr[][] factor = Exprs.cholesky(
                    Exprs.symmetric(Exprs.plus(observed, walker.prior.precision())),
                    Exprs.filled(at.length, code.constant(0)));
            curvature = Exprs.select(Exprs.logDiagonal(code.graph(), factor).isFinite(), observed, curvature);
        }
        return Bump.of(
                code.snapshot(newton(walker.prior, climb.mode, climb.gradient, curvature)
                        .flat()),
                walker.size);
    }

    /** The distribution that a quadratic log-likelihood around a point would give; exact for a linear Gaussian model. */
    static Bump newton(Prior prior, Expr[] point, Expr[] gradient, Expr[] curvature) {
        Expr[][] inverse =
                Exprs.inverseOfLower(Exprs.cholesky(Exprs.symmetric(Exprs.plus(curvature, prior.precision()))));
        Expr[][] covariance = Exprs.symmetric(Exprs.packedSquare(Exprs.transposed(inverse)));
        return new Bump(
                Exprs.plus(point, Exprs.times(covariance, Exprs.plus(gradient, prior.gradient(point)))),
                Exprs.cholesky(covariance),
                prior.graph().constant(0));
    }

    /**
     * Natural-gradient ascent of the evidence lower bound, with antithetic draws. The gradient includes the proposal's
     * own score, so that its noise vanishes where the fit is exact (Roeder, Wu and Duvenaud 2017).
     */
    static Bump variational(Walker walker, Bump start) {
        Code code = walker.code;
        int size = walker.size;
        Variable[] state = code.variables(start.flat());
        Bump current = Bump.of(state, size);
        code.repeat(code.constant(VARIATIONAL_STEPS), step -> {
            Expr[] noise = walker.draws.normals(size);
            Variable[] even = code.zeros(size);
            Variable[] odd = code.variables(noise);
            code.repeat(code.constant(2), side -> {
                Expr sign = side.times(-2).plus(1);
                Expr[] point = Exprs.plus(current.mean(), Exprs.times(current.spread(), Exprs.times(noise, sign)));
                Expr[] half = Exprs.times(
                        Exprs.times(
                                Exprs.transposed(current.spread()),
                                walker.slope(point).gradient()),
                        code.constant(0.5));
                code.assign(even, Exprs.plus(even, half));
                code.assign(odd, Exprs.plus(odd, Exprs.times(half, sign)));
            });
            Expr[][] change = Exprs.lower(limited(Exprs.packedOuter(odd, noise)));
            for (int j = 0; j < size; j++)
                change[j][j] = change[j][j].times(0.5).exp();
            Bump next = new Bump(
                    Exprs.plus(current.mean(), Exprs.times(current.spread(), limited(even))),
                    Exprs.times(current.spread(), change),
                    current.logMass());
            code.assign(state, Exprs.select(Exprs.allFinite(next.flat()), next.flat(), state));
        });
        return current;
    }

    private static Expr[] limited(Expr[] gradient) {
        return Exprs.of(gradient.length, i -> gradient[i].min(2).max(-2).times(VARIATIONAL_RATE));
    }

    /** The ratio is p(candidate) q(current) / (p(current) q(candidate)). */
    static void propose(Walker walker, Bump from) {
        Expr[] noise = walker.draws.normals(walker.size);
        Expr[] proposal = walker.code.snapshot(Exprs.plus(from.mean(), Exprs.times(from.spread(), noise)));
        Expr logRatio = Exprs.sumOfSquares(walker.code.graph(), noise)
                .minus(from.squaredDistance(walker.position))
                .times(0.5)
                .plus(walker.logPriorRatio(proposal));
        walker.decide(
                Move.INDEPENDENT,
                proposal,
                walker.evaluate(proposal),
                logRatio,
                walker.draws.uniforms(1)[0]);
    }
}

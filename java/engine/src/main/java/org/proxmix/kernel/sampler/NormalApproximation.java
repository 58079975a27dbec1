package org.proxmix.kernel.sampler;

import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.latent.ConditionalMode;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Normal approximations of a slot's conditional distribution, and the independent sampler that proposes from them. */
final class NormalApproximation {

    /** Stochastic gradient steps from the mode in each sweep, and their size. */
    private static final int VARIATIONAL_STEPS = 8;

    private static final double VARIATIONAL_RATE = 0.1;

    private NormalApproximation() {}

    /**
     * At the conditional mode (Karimi, Lavielle and Moulines, 17 and 21). The search starts from the last sweep's mode,
     * never from the chain, so the proposal is independent of it.
     */
    static WeightedNormal atMode(MarkovChain chain, int[] modes, boolean observedCurvature) {
        Code code = chain.code;
        ConditionalMode climb = new ConditionalMode(code, chain.operands, chain.population, code.load(modes));
        code.add(chain.evaluations, climb.evaluations);
        code.store(modes, Exprs.select(climb.logDensity.above(WeightedNormal.ABSENT), climb.mode, chain.position));
        Expr[] curvature = climb.curvature;
        if (observedCurvature) {
            Variable[] at = code.independents(climb.mode);
            Expr value = chain.evaluate(at);
            Expr[] observed = new Expr[curvature.length];
            for (int j = 0; j < at.length; j++) {
                for (int k = 0; k <= j; k++)
                    observed[Matrices.packedIndex(j, k)] =
                            value.partial(at[j]).partial(at[k]).negated();
            }
            // Where that is not positive definite, the expected curvature stays.
            Expr[][] factor = Exprs.cholesky(
                    Exprs.symmetric(Exprs.plus(observed, chain.population.precision())),
                    Exprs.filled(at.length, code.constant(0)));
            curvature = Exprs.select(Exprs.logDiagonal(code.graph(), factor).isFinite(), observed, curvature);
        }
        return WeightedNormal.of(
                code.snapshot(newton(chain.population, climb.mode, climb.gradient, curvature)
                        .flat()),
                chain.size);
    }

    /** The distribution that a quadratic log-likelihood around a point would give; exact for a linear Gaussian model. */
    static WeightedNormal newton(PopulationDensity population, Expr[] point, Expr[] gradient, Expr[] curvature) {
        Expr[][] inverse =
                Exprs.inverseOfLower(Exprs.cholesky(Exprs.symmetric(Exprs.plus(curvature, population.precision()))));
        Expr[][] covariance = Exprs.symmetric(Exprs.packedSquare(Exprs.transposed(inverse)));
        return new WeightedNormal(
                Exprs.plus(point, Exprs.times(covariance, Exprs.plus(gradient, population.gradient(point)))),
                Exprs.cholesky(covariance),
                population.graph().constant(0));
    }

    /**
     * Natural-gradient ascent of the evidence lower bound, with antithetic draws. The gradient includes the proposal's
     * own score, so that its noise vanishes where the fit is exact (Roeder, Wu and Duvenaud 2017).
     */
    static WeightedNormal variational(MarkovChain chain, WeightedNormal start) {
        Code code = chain.code;
        int size = chain.size;
        Variable[] state = code.variables(start.flat());
        WeightedNormal current = WeightedNormal.of(state, size);
        code.repeat(code.constant(VARIATIONAL_STEPS), step -> {
            Expr[] noise = chain.draws.normals(size);
            Variable[] even = code.zeros(size);
            Variable[] odd = code.variables(noise);
            code.repeat(code.constant(2), side -> {
                Expr sign = side.times(-2).plus(1);
                Expr[] point = Exprs.plus(current.mean(), Exprs.times(current.spread(), Exprs.times(noise, sign)));
                Expr[] half = Exprs.times(
                        Exprs.times(
                                Exprs.transposed(current.spread()),
                                chain.slope(point).gradient()),
                        code.constant(0.5));
                code.assign(even, Exprs.plus(even, half));
                code.assign(odd, Exprs.plus(odd, Exprs.times(half, sign)));
            });
            Expr[][] change = Exprs.lower(limited(Exprs.packedOuter(odd, noise)));
            for (int j = 0; j < size; j++)
                change[j][j] = change[j][j].times(0.5).exp();
            WeightedNormal next = new WeightedNormal(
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
    static void propose(MarkovChain chain, WeightedNormal from) {
        Expr[] noise = chain.draws.normals(chain.size);
        Expr[] proposal = chain.code.snapshot(Exprs.plus(from.mean(), Exprs.times(from.spread(), noise)));
        Expr logRatio = Exprs.sumOfSquares(chain.code.graph(), noise)
                .minus(from.squaredDistance(chain.position))
                .times(0.5)
                .plus(chain.logPriorRatio(proposal));
        chain.decide(
                Move.INDEPENDENT,
                proposal,
                chain.evaluate(proposal),
                logRatio,
                chain.draws.uniforms(1)[0]);
    }

    /**
     * The same from Student's t with two degrees of freedom. A chain that its start or the moving estimates have left in a tail refuses every
     * normal proposal, since the way back is so unlikely; it takes this one.
     */
    static void proposeWithTails(MarkovChain chain, WeightedNormal from) {
        Expr[] uniform = chain.draws.uniforms(2);
        Expr[] noise = Exprs.times(
                chain.draws.normals(chain.size),
                uniform[0].log().negated().sqrt().reciprocal());
        Expr[] proposal = chain.code.snapshot(Exprs.plus(from.mean(), Exprs.times(from.spread(), noise)));
        Expr logRatio = Exprs.sumOfSquares(chain.code.graph(), noise)
                .plus(2)
                .over(from.squaredDistance(chain.position).plus(2))
                .log()
                .times(1 + 0.5 * chain.size)
                .plus(chain.logPriorRatio(proposal));
        chain.decide(Move.STUDENT, proposal, chain.evaluate(proposal), logRatio, uniform[1]);
    }
}

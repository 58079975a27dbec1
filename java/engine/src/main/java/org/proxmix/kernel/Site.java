package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.math.Matrices;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;
import org.proxmix.program.SpecialFunctions;

/**
 * A normal approximation of one subject's likelihood around one of its modes: a point, and the log-likelihood's level,
 * gradient and curvature there. Multiplied by any population distribution it gives a proposal for importance sampling,
 * so what was learnt at one theta carries over to the next.
 */
record Site(Expr[] point, Expr[] gradient, Expr[] curvature, Expr level) {
    /** The level of a site that is not in use. */
    static final double ABSENT = -1e300;

    /** exp(logMass) times the normal density of mean + spread * x, where x = whitening * (z - mean) is standard. */
    record Bump(Expr[] mean, Expr[][] spread, Expr[][] whitening, Expr logVolume, Expr logMass) {
        Expr squaredDistance(Expr[] latent) {
            return Exprs.sumOfSquares(logMass.graph(), Exprs.times(whitening, Exprs.minus(latent, mean)));
        }
    }

    static int length(int latents) {
        return 2 * latents + Matrices.packedLength(latents) + 1;
    }

    static Site of(Expr[] all, int latents) {
        return new Site(
                Arrays.copyOf(all, latents),
                Arrays.copyOfRange(all, latents, 2 * latents),
                Arrays.copyOfRange(all, 2 * latents, all.length - 1),
                all[all.length - 1]);
    }

    Expr[] flat() {
        return Exprs.concat(point, gradient, curvature, new Expr[] {level});
    }

    /** The site that, with this prior, gives a bump of the given mean, covariance factor * factor' and mass. */
    static Site matching(Prior prior, Expr[] mean, Expr[][] factor, Expr logMass) {
        Graph graph = logMass.graph();
        Expr[] precision = Exprs.packedSquare(Exprs.transposed(Exprs.inverseOfLower(factor)));
        Expr logPeak =
                logMass.minus(Exprs.logDiagonal(graph, factor)).minus(mean.length * SpecialFunctions.LOG_TWO_PI / 2);
        return new Site(
                mean,
                Exprs.times(prior.gradient(mean), graph.constant(-1)),
                Exprs.minus(precision, prior.precision()),
                logPeak.minus(prior.logDensity(mean)));
    }

    /** A curvature can be negative; the floor on the pivots keeps the bump within twice the prior's width. */
    Bump times(Prior prior) {
        Graph graph = level.graph();
        Expr[] priorPrecision = prior.precision();
        Expr[][] priorFactor =
                Exprs.cholesky(Exprs.symmetric(priorPrecision), Exprs.filled(point.length, graph.constant(0)));
        Expr[][] factor = Exprs.cholesky(
                Exprs.symmetric(Exprs.plus(curvature, priorPrecision)),
                Exprs.of(point.length, j -> priorFactor[j][j].squared().times(0.25)));
        Expr[][] inverse = Exprs.inverseOfLower(factor);
        Expr[][] spread = Exprs.transposed(inverse);
        Expr[] slope = Exprs.times(inverse, Exprs.plus(gradient, prior.gradient(point)));
        Expr logVolume = Exprs.logDiagonal(graph, inverse);
        Expr logMass = level.plus(prior.logDensity(point))
                .plus(Exprs.sumOfSquares(graph, slope).times(0.5))
                .plus(logVolume)
                .plus(point.length * SpecialFunctions.LOG_TWO_PI / 2);
        return new Bump(
                Exprs.plus(point, Exprs.times(spread, slope)),
                spread,
                Exprs.transposed(factor),
                logVolume,
                logMass.above(ABSENT).select(logMass, ABSENT));
    }
}

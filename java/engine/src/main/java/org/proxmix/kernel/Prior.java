package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.model.Structure;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;
import org.proxmix.program.SpecialFunctions;

/** The normal distribution of one slot's latent variables, given its linear predictors and the globals. */
final class Prior {
    final Expr[] mean;
    /** L, of the covariance L L'. */
    final Expr[][] factor;

    private final Expr[][] whitening;
    private final Structure structure;
    private final Expr[] predictors;

    Prior(Code code, Structure structure, Expr[] predictors, Expr[] globals) {
        this.structure = structure;
        this.predictors = predictors;
        mean = Exprs.of(
                structure.latentCount(),
                j -> j < structure.firstOccasionLatent() ? predictors[structure.parameterOf(j)] : code.constant(0));
        factor = structure.covarianceFactor(code.graph(), globals);
        whitening = Exprs.inverseOfLower(factor);
    }

    Prior(Code code, Workspace workspace) {
        this(code, workspace.structure(), workspace.predictors(code), workspace.globals(code));
    }

    /** All the individual parameters on their transformed scales, those without a random effect included, and then the effects of occasions. */
    Expr[] parameters(Expr[] latent) {
        int first = structure.firstOccasionLatent();
        return Exprs.concat(
                Exprs.of(
                        predictors.length,
                        p -> structure.latentOf(p) < 0 ? predictors[p] : latent[structure.latentOf(p)]),
                Exprs.slice(latent, first, latent.length - first));
    }

    Graph graph() {
        return predictors[0].graph();
    }

    Expr[] draw(Expr[] normals) {
        return Exprs.plus(mean, Exprs.times(factor, Arrays.copyOf(normals, mean.length)));
    }

    /** The log density without its normalizing constant. */
    Expr logKernel(Expr[] latent) {
        return Exprs.sumOfSquares(graph(), Exprs.times(whitening, Exprs.minus(latent, mean)))
                .times(-0.5);
    }

    Expr logDensity(Expr[] latent) {
        return logKernel(latent)
                .minus(Exprs.logDiagonal(graph(), factor).plus(mean.length * SpecialFunctions.LOG_TWO_PI / 2));
    }

    /** The inverse covariance, as a packed triangle. */
    Expr[] precision() {
        return Exprs.packedSquare(Exprs.transposed(whitening));
    }

    /** The gradient of the log density. */
    Expr[] gradient(Expr[] latent) {
        return Exprs.times(Exprs.symmetric(precision()), Exprs.minus(mean, latent));
    }
}

package org.proxmix.kernel;

import java.util.Arrays;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;
import org.proxmix.program.SpecialFunctions;

/** The normal distribution of one slot's latent variables, given its linear predictors and the variance components. */
public final class PopulationDensity {
    public final Expr[] mean;
    /** L, of the covariance L L'. */
    public final Expr[][] factor;

    private final Expr[][] whitening;
    private final VarianceStructure structure;
    private final Expr[] predictors;

    public PopulationDensity(Code code, VarianceStructure structure, Expr[] predictors, Expr[] variances) {
        this.structure = structure;
        this.predictors = predictors;
        mean = Exprs.of(
                structure.latentCount(),
                j -> j < structure.firstOccasionLatent() ? predictors[structure.parameterOf(j)] : code.constant(0));
        factor = structure.covarianceFactor(code.graph(), variances);
        whitening = Exprs.inverseOfLower(factor);
    }

    public PopulationDensity(Code code, Operands operands) {
        this(code, operands.structure(), operands.predictors(code), operands.variances(code));
    }

    /** All the individual parameters on their transformed scales, those without a random effect included, and then the effects of occasions. */
    public Expr[] parameters(Expr[] latent) {
        int first = structure.firstOccasionLatent();
        return Exprs.concat(
                Exprs.of(
                        predictors.length,
                        p -> structure.latentOf(p) < 0 ? predictors[p] : latent[structure.latentOf(p)]),
                Exprs.slice(latent, first, latent.length - first));
    }

    public Graph graph() {
        return predictors[0].graph();
    }

    public Expr[] draw(Expr[] normals) {
        return Exprs.plus(mean, Exprs.times(factor, Arrays.copyOf(normals, mean.length)));
    }

    /** The log density without its normalizing constant. */
    public Expr logKernel(Expr[] latent) {
        return Exprs.sumOfSquares(graph(), Exprs.times(whitening, Exprs.minus(latent, mean)))
                .times(-0.5);
    }

    public Expr logDensity(Expr[] latent) {
        return logKernel(latent)
                .minus(Exprs.logDiagonal(graph(), factor).plus(mean.length * SpecialFunctions.LOG_TWO_PI / 2));
    }

    /** The inverse covariance, as a packed triangle. */
    public Expr[] precision() {
        return Exprs.packedSquare(Exprs.transposed(whitening));
    }

    /** The gradient of the log density. */
    public Expr[] gradient(Expr[] latent) {
        return Exprs.times(Exprs.symmetric(precision()), Exprs.minus(mean, latent));
    }
}

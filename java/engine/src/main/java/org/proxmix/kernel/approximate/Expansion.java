package org.proxmix.kernel.approximate;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.observation.Walk;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** The log-likelihood of one slot's data around a point, with its gradient and expected information in the latent variables. */
final class Expansion {
    final Expr value;
    final Expr[] gradient;
    /** Packed. Without interaction it is the sum of G G' / v, and with it, that plus the sum of dv dv' / (2 v^2). */
    final Expr[] information;
    /** That in the last of any further directions. */
    final Expr furtherInformation;

    private final Variable[] at;

    /**
     * Writes the walk.
     *
     * @param at the independent variables that the latent ones follow
     * @param transformed the parameters, as {@link Walk#within} gives them
     * @param ofErrors those at which the residual variance is taken; null for the same
     */
    Expansion(
            Code code,
            Operands operands,
            Variable[] at,
            Expr[] transformed,
            Expr @Nullable [] ofErrors,
            Expr[] variances,
            Variable... further) {
        this.at = at;
        Variable[] directions = Arrays.copyOf(at, at.length + further.length);
        System.arraycopy(further, 0, directions, at.length, further.length);
        Walk walk = Walk.whole(code, operands, transformed, ofErrors, variances, directions);
        Expr total = walk.value();
        Expr[] all = walk.information();
        value = total;
        gradient = Exprs.of(at.length, j -> total.partial(at[j]));
        information = Exprs.slice(all, 0, Matrices.packedLength(at.length));
        furtherInformation = further.length == 0 ? code.constant(0) : all[all.length - 1];
    }

    /** At the launch's own parameters. */
    static Expansion of(Code code, Operands operands, Plan.Step step, Expr subpopulation, Variable[] at) {
        PopulationDensity population = new PopulationDensity(code, operands);
        return new Expansion(
                code,
                operands,
                at,
                Walk.within(operands, population.parameters(at), subpopulation),
                step.varianceFollowsEffects()
                        ? null
                        : Walk.within(operands, population.parameters(population.mean), subpopulation),
                operands.variances(code));
    }

    /** What a method takes for minus the Hessian, packed. */
    Expr[] curvature(Plan.Step step) {
        if (step.method() != LikelihoodMethod.LAPLACE) return information;
        Expr[] hessian = new Expr[information.length];
        for (int i = 0; i < at.length; i++) {
            for (int j = 0; j <= i; j++)
                hessian[Matrices.packedIndex(i, j)] = gradient[i].partial(at[j]).negated();
        }
        return hessian;
    }
}

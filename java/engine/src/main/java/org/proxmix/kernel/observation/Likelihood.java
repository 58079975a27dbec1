package org.proxmix.kernel.observation;

import org.proxmix.kernel.Operands;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.SpecialFunctions;
import org.proxmix.program.Variable;

/** The log-likelihood of one slot's observations given its individual parameters. A mixture's subpopulations are summed over. */
public final class Likelihood {
    /** The log of a chance of 0; finite, so that differences are never NaN. */
    private static final double IMPOSSIBLE = -1e300;

    private final Expr value;
    private final Expr[] information;

    /** With the expected information in the given directions. The parameters are as {@link PopulationDensity#parameters} gives them. */
    public Likelihood(Code code, Operands operands, Expr[] transformed, Expr[] variances, Variable... directions) {
        this(code, operands, code.constant(0), transformed, variances, directions);
    }

    /** The share of one subpopulation alone, unless its number is 0. */
    public Likelihood(
            Code code, Operands operands, Expr only, Expr[] transformed, Expr[] variances, Variable... directions) {
        int count = operands.study().model().logShares().size();
        if (count == 0) {
            Walk walk = Walk.whole(code, operands, transformed, null, variances, directions);
            value = walk.value();
            information = walk.information();
            return;
        }
        Variable total = code.variable(IMPOSSIBLE);
        Variable[] mean = code.zeros(Matrices.packedLength(directions.length));
        code.repeat(
                code.constant(count),
                round -> code.where(only.not().or(only.equalTo(round.plus(1))), () -> {
                    Walk walk = Walk.whole(
                            code,
                            operands,
                            Walk.within(operands, transformed, round.plus(1)),
                            null,
                            variances,
                            directions);
                    Expr own = walk.value();
                    code.where(own.isFinite(), () -> {
                        Expr sum = SpecialFunctions.logOfSum(total, own);
                        code.assign(
                                mean,
                                Exprs.plus(
                                        mean,
                                        Exprs.times(
                                                Exprs.minus(walk.information(), mean),
                                                own.minus(sum).exp())));
                        code.set(total, sum);
                    });
                }));
        value = total.above(IMPOSSIBLE).select(total, Double.NaN);
        information = Exprs.slice(mean, 0, mean.length);
    }

    /** With all its constants. */
    public Expr value() {
        return value;
    }

    /** A packed triangle. */
    public Expr[] information() {
        return information.clone();
    }
}

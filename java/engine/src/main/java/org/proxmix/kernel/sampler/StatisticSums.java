package org.proxmix.kernel.sampler;

import org.proxmix.compute.Sums;
import org.proxmix.kernel.Directions;
import org.proxmix.kernel.Operands;
import org.proxmix.kernel.PopulationDensity;
import org.proxmix.kernel.latent.ScoreSums;
import org.proxmix.kernel.observation.Likelihood;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Summand;

/** The part of a program that sums the {@link SufficientStatistics}, and the reading of those sums. */
final class StatisticSums {

    private final Summand[] cross;
    private final Summand[] second;
    private final ScoreSums direct;

    /** The direct entries' directions. */
    static Directions directions(Code code, Operands operands, Placeholders placeholders) {
        VarianceStructure structure = operands.structure();
        return new Directions(
                code,
                operands,
                p -> structure.latentOf(p) < 0
                        && (placeholders == Placeholders.LOOP
                                || !structure.parameters().get(p).isPlaceholder()),
                g -> structure.component(g).kind() == VarianceStructure.Kind.RESIDUAL);
    }

    /** One slot's statistics at a position: z, z z', H x + g and H. The last two are 0 where they are not finite. */
    static Expr[] at(Code code, Operands operands, Directions directions, Expr[] position) {
        Expr[] parameters = new PopulationDensity(
                        code, operands.structure(), directions.predictors, directions.variances)
                .parameters(position);
        Likelihood likelihood = new Likelihood(code, operands, parameters, directions.variances, directions.variables);
        Expr[] information = likelihood.information();
        Expr[] linear = Exprs.plus(
                Exprs.times(Exprs.symmetric(information), directions.variables),
                directions.gradient(likelihood.value()));
        Expr[] quadratic = Exprs.concat(linear, information);
        return Exprs.concat(
                position,
                Exprs.packedOuter(position, position),
                quadratic.length == 0 ? quadratic : Exprs.masked(Exprs.allFinite(quadratic), quadratic));
    }

    /** Sums values in the layout of {@link #at}. */
    StatisticSums(Code code, Operands operands, Directions directions, Expr[] values) {

        int size = operands.structure().latentCount();
        cross = new Summand[size];
        second = new Summand[Matrices.packedLength(size)];
        for (int j = 0; j < size; j++) {
            cross[j] = code.sumByTerm(values[j]);
            for (int k = 0; k <= j; k++) {
                if (operands.structure().correlated(j, k))
                    second[Matrices.packedIndex(j, k)] = code.sum(values[size + Matrices.packedIndex(j, k)]);
            }
        }
        int count = directions.variables.length;
        int first = size + second.length;
        direct = new ScoreSums(
                code,
                directions,
                Exprs.slice(values, first, count),
                Exprs.slice(values, first + count, Matrices.packedLength(count)));
    }

    /** Averaged over each subject's chains. */
    double[] read(Sums sums, Theta theta, SufficientStatistics layout, int chains) {
        double weight = 1.0 / chains;
        double[] statistics = new double[layout.length()];
        for (int j = 0; j < cross.length; j++) {
            for (int t = 0; t < layout.terms(); t++) statistics[layout.cross(t, j)] = weight * sums.get(cross[j], t, 0);
            for (int k = 0; k <= j; k++) {
                if (theta.structure().correlated(j, k))
                    statistics[layout.second(j, k)] = weight * sums.get(second[Matrices.packedIndex(j, k)]);
            }
        }
        double[] linear = direct.gradient(sums, theta, layout.direct(), weight);
        double[][] information = direct.information(sums, theta, layout.direct(), weight);
        for (int k = 0; k < linear.length; k++) {
            statistics[layout.linear(k)] = linear[k];
            for (int l = 0; l <= k; l++) statistics[layout.curvature(k, l)] = information[k][l];
        }
        return statistics;
    }
}

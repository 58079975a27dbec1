package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import org.apache.commons.math3.special.Erf;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * A score test of the covariance between two random effects that the model keeps apart. Where two effects are correlated
 * and their estimates' errors are correlated the other way, leaving that out can push one variance to zero.
 *
 * <p>With s the subjects' scores of their linear predictors and N A the information of the typical values, the score of a
 * covariance is sum(s_j s_k) - N A_jk, and two changes D and E of the covariance matrix have the information N tr(A D A E) / 2.
 */
final class MissingCorrelation {
    /** For all the partners of one effect together. */
    private static final double LEVEL = 0.05;

    private final Evaluation evaluation;
    private final Theta theta;
    private final VarianceStructure structure;

    /** As [parameter][subject]. */
    private final double[][] scores;

    /** The latent variables that vary, other than between occasions. */
    private final int[] varying;

    MissingCorrelation(Evaluation evaluation, double[][] scores, BitSet atBoundary) {
        this.evaluation = evaluation;
        this.scores = scores;
        theta = evaluation.theta();
        structure = theta.structure();
        varying = Matrices.indices(structure.firstOccasionLatent(), j -> !atBoundary.get(structure.omegaOf(j)));
    }

    /** What to do about a latent variable whose variance is at zero. */
    String advice(int latent) {
        int[] partners = latent >= structure.firstOccasionLatent()
                ? new int[0]
                : Arrays.stream(varying)
                        .filter(k -> !structure.correlated(latent, k))
                        .toArray();
        int best = -1;
        double most = 0;
        for (int partner : partners) {
            double statistic = statistic(latent, partner);
            if (statistic > most) {
                most = statistic;
                best = partner;
            }
        }
        double chance = Erf.erfc(Math.sqrt(most / 2));
        if (best < 0 || chance * partners.length > LEVEL)
            return ": the data show no such variability"
                    + (partners.length == 0 ? "" : ", alone or together with another random effect")
                    + ". It has no standard error; consider removing it.";
        return String.format(
                Locale.ROOT,
                ", and has no standard error. Do not remove it yet: the data suggest a correlation with %s (score test, p = %.1g). Put both in one block of correlated under [model].",
                structure.latentName(best),
                chance);
    }

    private double information(int j, int k) {
        return evaluation
                        .information()[theta.typical(structure.parameterOf(j))][theta.typical(structure.parameterOf(k))]
                / theta.subjects();
    }

    /** Chi-squared with one degree of freedom, after the estimated variances and covariances are projected out. */
    private double statistic(int j, int k) {
        List<int[]> pairs = new ArrayList<>();
        for (int a : varying) {
            for (int b : varying) {
                if (b <= a
                        && structure.correlated(a, b)
                        && !(a == b ? theta.isFixed(structure.omegaOf(a)) : structure.hasFixedCorrelations(a)))
                    pairs.add(new int[] {a, b});
            }
        }
        pairs.add(new int[] {j, k});
        double[][] fisher = new double[pairs.size()][pairs.size()];
        for (int m = 0; m < fisher.length; m++) {
            for (int n = 0; n < fisher.length; n++) {
                int[] d = pairs.get(m);
                int[] e = pairs.get(n);
                fisher[m][n] = theta.subjects()
                        * (information(d[0], e[0]) * information(d[1], e[1])
                                + information(d[0], e[1]) * information(d[1], e[0]));
            }
        }
        Cholesky factor = Cholesky.tryOf(fisher);
        if (factor == null) return 0;
        int last = fisher.length - 1;
        double[] products = new double[theta.subjects()];
        Arrays.setAll(products, i -> scores[structure.parameterOf(j)][i] * scores[structure.parameterOf(k)][i]);
        double score = theta.subjects() * (Matrices.mean(products) - information(j, k));
        // Subjects that differ in their information make the score vary more than A says.
        double excess = Math.max(1, theta.subjects() * Math.pow(Matrices.spread(products), 2) / fisher[last][last]);
        return Math.pow(score / factor.lower(last, last), 2) / excess;
    }
}

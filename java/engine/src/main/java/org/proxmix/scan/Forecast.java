package org.proxmix.scan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;

/**
 * What sets of terms would do to a fit, without a refit. It is the quadratic expansion of the log-likelihood in the fit's own
 * candidates and some further ones, with the other free coefficients at their best. With u its gradient where all those candidates
 * are 0, and I its information, a set S lowers -2 log-likelihood by u_S' I_SS^-1 u_S. For a set that has the fit's own candidates, the
 * rise over theirs is Rao's statistic.
 */
public final class Forecast {
    /** A candidate that others leave less than this share of its information repeats them. */
    private static final double LEAST_OWN = 1e-9;

    private final Map<String, Integer> places = new HashMap<>();
    private final double[] scores;
    private final double[][] information;

    /** Each candidate's information before anything is projected out. */
    private final double[] whole;

    /**
     * Expands about a fit.
     *
     * @param summarize runs what reads the subjects' results; see {@link org.proxmix.compute.Session#summarize}
     */
    public Forecast(Evaluation at, List<Design.Coefficient> further, Function<Supplier<double[]>, double[]> summarize) {
        Theta theta = at.theta();
        List<Design.Coefficient> candidates = new ArrayList<>();
        for (List<Design.Coefficient> some : List.of(theta.design().candidates(), further)) {
            for (Design.Coefficient each : some) {
                if (places.putIfAbsent(each.name(), candidates.size()) == null) candidates.add(each);
            }
        }
        int[] fitted = Arrays.stream(theta.coefficients())
                .filter(i -> !theta.isFixed(i) && !theta.isCandidate(i))
                .toArray();
        List<Design.Coefficient> all = new ArrayList<>(candidates);
        for (int i : fitted) all.add(theta.coefficient(i));
        SubjectResults subjects = at.subjects().get();
        double[] sums = summarize.apply(() -> sums(subjects, candidates.size(), all));

        // The evaluation's own derivatives in the fitted coefficients have any priors.
        double[] diagonal = Matrices.select(at.completeInformation(), fitted);
        Arrays.setAll(diagonal, k -> diagonal[k] + Matrices.TINY);
        Cholesky factor = Cholesky.damped(Matrices.select(at.information(), fitted), diagonal, 0);
        double[] remaining = factor.whiten(Matrices.select(at.gradient(), fitted));
        int count = candidates.size();
        int width = all.size() + 1;
        double[][] shared = new double[count][];
        Arrays.setAll(shared, k -> factor.whiten(Arrays.copyOfRange(sums, k * width + count, (k + 1) * width - 1)));
        information = new double[count][count];
        whole = new double[count];
        scores = new double[count];
        for (int k = 0; k < count; k++) {
            whole[k] = Math.abs(sums[k * width + k]);
            scores[k] = sums[(k + 1) * width - 1] - Matrices.dot(shared[k], remaining);
            for (int l = 0; l < count; l++) {
                information[k][l] = sums[Math.min(k, l) * width + Math.max(k, l)] - Matrices.dot(shared[k], shared[l]);
                scores[k] += information[k][l]
                        * theta.coefficientNamed(candidates.get(l).name());
            }
        }
    }

    /** For each of the first so many coefficients, a row: its information with itself and each later one, and then its score. */
    private static double[] sums(SubjectResults subjects, int count, List<Design.Coefficient> all) {
        double[][] scores = subjects.scores();
        double[][] information = subjects.information();
        int width = all.size() + 1;
        double[] sums = new double[count * width];
        for (int k = 0; k < count; k++) {
            int parameter = all.get(k).parameter();
            double[] term = all.get(k).term().values();
            for (int l = k; l < all.size(); l++) {
                double[] weights =
                        information[Matrices.packedIndex(parameter, all.get(l).parameter())];
                double[] other = all.get(l).term().values();
                double sum = 0;
                for (int i = 0; i < term.length; i++) sum += weights[i] * term[i] * other[i];
                sums[k * width + l] = sum;
            }
            sums[(k + 1) * width - 1] = Matrices.dot(scores[parameter], term);
        }
        return sums;
    }

    /** What some terms lower -2 log-likelihood by, beside others. Away from a maximum the information may be negative, and its size is taken. */
    public double gain(List<Design.Coefficient> present, List<Design.Coefficient> added) {
        int[] chosen = new int[present.size() + added.size()];
        Arrays.setAll(
                chosen,
                k -> Objects.requireNonNull(
                        places.get((k < present.size() ? present.get(k) : added.get(k - present.size())).name())));
        double[][] matrix = Matrices.select(information, chosen);
        double[] left = Matrices.select(scores, chosen);
        double gain = 0;
        for (int k = 0; k < chosen.length; k++) {
            double own = matrix[k][k];
            if (Math.abs(own) <= LEAST_OWN * whole[chosen[k]]) continue;
            if (k >= present.size()) gain += left[k] * left[k] / Math.abs(own);
            for (int l = k + 1; l < chosen.length; l++) {
                double share = matrix[l][k] / own;
                left[l] -= share * left[k];
                for (int m = k + 1; m <= l; m++) matrix[l][m] -= share * matrix[m][k];
            }
        }
        return gain;
    }
}

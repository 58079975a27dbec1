package org.proxmix.select;

import java.util.Arrays;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.math.Normal;
import org.proxmix.parameter.Theta;

/**
 * What a model's -2 log-likelihood is charged for its k selected terms, among P candidates in N subjects.
 *
 * <p>By default it is the extended BIC (Chen and Chen 2008), k (log N + 2 gamma log P). With a level, term j is charged the chi-squared
 * that is exceeded with chance alpha / P (Bonferroni), or j q / P (Benjamini and Gavrilov 2009). The chi-squared tail is too light in small
 * studies, so each is multiplied by N over the degrees of freedom that are left.
 *
 * @param fitted the most coefficients that a parameter has before any is selected
 */
public record Criterion(
        Options options,
        int subjects,
        int randomEffects,
        int fitted,
        int adjustments,
        long candidates,
        long distinctCandidates) {
    static Criterion of(Options options, Theta empty, Candidates candidates) {
        int fitted = 0;
        int adjustments = 0;
        for (int p : candidates.parameters()) {
            int[] own = Arrays.stream(empty.free())
                    .filter(i -> empty.parameter(i) == p)
                    .toArray();
            fitted = Math.max(fitted, own.length);
            adjustments = Math.max(adjustments, (int) Arrays.stream(own)
                    .filter(i -> empty.coefficient(i).isAdjustment())
                    .count());
        }
        return new Criterion(
                options,
                empty.subjects(),
                empty.structure().latentCount(),
                fitted,
                adjustments,
                candidates.count(),
                candidates.distinctCount());
    }

    /** As the flag has it; ebic without one. */
    public String name() {
        return options.alpha().isPresent() ? "alpha" : options.fdr().isPresent() ? "fdr" : "ebic";
    }

    /** NaN for EBIC. */
    public double level() {
        return options.alpha().orElse(options.fdr().orElse(Double.NaN));
    }

    public double penalty(int terms) {
        if (Double.isNaN(level())) return ebic(terms);
        double sum = 0;
        for (int j = 1; j <= terms; j++) {
            double chance = level() * (options.fdr().isPresent() ? Math.min(j, candidates) : 1) / (double) candidates;
            // Bartlett's correction of the likelihood ratio in a regression.
            sum += inflated(Math.pow(Normal.critical(chance), 2), subjects - fitted - j - 0.5);
        }
        return sum;
    }

    /** Its charge, whatever the criterion. The forms of a column are nearly one test, and count once. */
    public double ebic(int terms) {
        double plain = terms * (Math.log(subjects) + 2 * options.ebicGamma() * Math.log((double) distinctCandidates));
        return terms == 0 || options.plainEbic()
                ? plain
                : inflated(plain, subjects - randomEffects - adjustments - terms);
    }

    private double inflated(double charge, double freedom) {
        return freedom > 0 ? charge * subjects / freedom : Double.POSITIVE_INFINITY;
    }

    /** The likelihood ratio statistic that the last of so many terms must reach. */
    public double threshold(int terms) {
        return penalty(terms) - penalty(terms - 1);
    }
}

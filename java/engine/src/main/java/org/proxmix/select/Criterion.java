package org.proxmix.select;

import java.util.Arrays;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.math.Normal;
import org.proxmix.parameter.Theta;
import org.proxmix.scan.Correlated;

/**
 * What a model's -2 log-likelihood is charged for its k selected terms, among P candidates in N subjects.
 *
 * <p>By default it is the extended BIC (Chen and Chen 2008), k (log N + 2 gamma log P). With a level, term j is charged the chi-squared
 * that is exceeded with chance alpha / P (Bonferroni), or j q / P (Benjamini and Gavrilov 2009). The chi-squared tail is too light in small
 * studies, so each is multiplied by N over the degrees of freedom that are left.
 *
 * <p>A term's coefficient on a further correlated parameter is an extension. A model has only S openings for those, so one is charged
 * as among 50 S candidates, if that is less than P. A false extension of a true term then takes 2% of the level. A false term that
 * enters on two parameters at once must pass both charges with a chi-squared of two degrees, which at a level of 0.05 takes under 3%.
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
        long distinctCandidates,
        int correlatedSets) {
    /**
     * What the charge for a model's selected terms depends on.
     *
     * @param terms all of their coefficients
     * @param extensions how many of those are extensions
     * @param openings how many extensions the others could have
     */
    public record Size(int terms, int extensions, int openings) {
        /** Of so many terms without extensions. */
        public static Size of(int terms) {
            return new Size(terms, 0, 0);
        }

        private double rivalsOfAnExtension() {
            return CANDIDATES_AN_OPENING * openings;
        }
    }

    private static final double CANDIDATES_AN_OPENING = 50;

    /** The share of the level that is kept for extensions and joint tests, where there are correlated parameters. */
    private static final double RESERVED = 0.05;

    static Criterion of(Options options, Theta empty, Companions companions) {
        Candidates candidates = companions.candidates();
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
                candidates.distinctCount(),
                companions.sets().size());
    }

    /** As the flag has it; ebic without one. */
    public String name() {
        return options.alpha().isPresent() ? "alpha" : options.fdr().isPresent() ? "fdr" : "ebic";
    }

    /** NaN for EBIC. */
    public double level() {
        return options.alpha().orElse(options.fdr().orElse(Double.NaN));
    }

    public double penalty(Size size) {
        if (Double.isNaN(level())) return ebic(size);
        double sum = 0;
        for (int j = 1; j <= size.terms(); j++) {
            double share = (options.fdr().isPresent() ? Math.min(j, candidates) : 1) / (double) candidates;
            if (j > size.terms() - size.extensions()) share = Math.max(share, 1 / size.rivalsOfAnExtension());
            double chance = level() * share * (correlatedSets > 0 ? 1 - RESERVED : 1);
            // Bartlett's correction of the likelihood ratio in a regression.
            sum += inflated(Math.pow(Normal.critical(chance), 2), subjects - fitted - j - 0.5);
        }
        return sum;
    }

    /** Its charge, whatever the criterion. The forms of a column are nearly one test, and count once. */
    public double ebic(Size size) {
        int terms = size.terms();
        double choices = (terms - size.extensions()) * Math.log((double) distinctCandidates);
        if (size.extensions() > 0)
            choices += size.extensions() * Math.log(Math.min((double) distinctCandidates, size.rivalsOfAnExtension()));
        double plain = terms * Math.log(subjects) + 2 * options.ebicGamma() * choices;
        return terms == 0 || options.plainEbic()
                ? plain
                : inflated(plain, subjects - randomEffects - adjustments - terms);
    }

    private double inflated(double charge, double freedom) {
        return freedom > 0 ? charge * subjects / freedom : Double.POSITIVE_INFINITY;
    }

    /** The likelihood ratio statistic that the last of so many terms must reach. */
    public double threshold(int terms) {
        return penalty(Size.of(terms)) - penalty(Size.of(terms - 1));
    }

    /** What a model's first term must reach on two parameters of a set at once. */
    public double jointThreshold(Correlated set) {
        return penalty(new Size(2, 1, set.parameters().length - 1));
    }
}

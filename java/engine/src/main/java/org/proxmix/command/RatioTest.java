package org.proxmix.command;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.output.TextTable;
import org.proxmix.run.FitSignature;
import org.proxmix.run.Nesting;

/** The likelihood ratio test of two fits to the same observations. The ratio is chi-squared only between the maxima of nested models. */
final class RatioTest {
    /** Of a difference in -2 log-likelihood, the Monte Carlo error that is worth a warning. */
    private static final double NOISY = 0.5;

    private static final double ROUNDING = 1e-9;

    private final ComparedFit smaller;
    private final ComparedFit larger;
    private final String pair;
    private final Collection<String> warnings;

    RatioTest(ComparedFit first, ComparedFit other, Collection<String> warnings) {
        boolean grows = other.free.size() > first.free.size();
        smaller = grows ? first : other;
        larger = grows ? other : first;
        pair = Words.printable(first.name) + " and " + Words.printable(other.name);
        this.warnings = warnings;
    }

    /** NaN where no test applies. A warning then says why, unless the names of the estimates show that neither model holds the other. */
    double p() {
        for (ComparedFit fit : List.of(smaller, larger)) {
            String reason = fit.whyNoMaximum();
            if (reason != null)
                warnings.add(Words.printable(fit.name) + " " + reason
                        + ", so it is not tested, and its AIC and BIC may mislead.");
        }
        if (!smaller.hasLikelihoodOf(larger))
            return untested(
                    "their likelihoods are of different kinds, which do not compare. Fit both with one --likelihood");
        if (smaller.whyNoMaximum() != null || larger.whyNoMaximum() != null) return Double.NaN;
        double error = Math.hypot(smaller.error(), larger.error());
        if (error > NOISY)
            warnings.add("The change between " + pair + " has a Monte Carlo error of " + TextTable.significant(error, 2)
                    + ".");
        int added = larger.free.size() - smaller.free.size();
        if (added == 0 || !larger.free.containsAll(smaller.free)) return Double.NaN;
        double ratio = smaller.deviance - larger.deviance;
        double p = Gamma.regularizedGammaQ(added / 2.0, Math.max(0, ratio) / 2);
        String obstacle = whyNotNested(p);
        if (obstacle != null) return untested(obstacle);
        if (ratio < -NOISY - 3 * error)
            return untested(
                    "the larger model fits worse, so it has stopped at a lesser maximum. Start it nearer the smaller one's estimates");
        if (smaller.signature == null || larger.signature == null)
            warnings.add(
                    "The test of " + pair + " rests on the names of their estimates, since an earlier release kept no"
                            + " equations, and its input files are not where they were. Check that one model is a special case of the other.");
        List<String> chosen = larger.selected().stream()
                .filter(term -> !smaller.free.contains(term))
                .toList();
        if (!chosen.isEmpty())
            warnings.add("The test of " + pair + " is too kind to " + Words.list(chosen)
                    + ", which a selection chose on these data.");
        return p;
    }

    private double untested(String reason) {
        warnings.add(pair + " are not tested: " + reason + ".");
        return Double.NaN;
    }

    private @Nullable String whyNotNested(double p) {
        FitSignature small = smaller.signature;
        FitSignature large = larger.signature;
        boolean known = small != null && large != null;
        if (small != null && large != null) {
            List<String> unlike = small.inputsUnlike(large);
            if (!unlike.isEmpty()) return "their data differ in " + Words.list(unlike);
            if (Nesting.holds(small.equations(), large.equations(), smaller.fixed)) return null;
        }
        List<String> moved = Stream.concat(smaller.fixed.keySet().stream(), larger.fixed.keySet().stream())
                .distinct()
                .filter(name -> !larger.free.contains(name) && !isFixedAlike(name))
                .toList();
        if (!moved.isEmpty()) return "they do not fix " + Words.list(moved) + " at the same value";
        if (!known) return null;
        return "no values of the larger model's further parameters were found that give it the smaller one's equations. AIC and BIC compare"
                + " any two models; if you know that these are nested, p is " + TextTable.significant(p, 2);
    }

    /** What a model lacks counts as 0. */
    private boolean isFixedAlike(String name) {
        double one = smaller.fixed.getOrDefault(name, 0.0);
        return Math.abs(one - larger.fixed.getOrDefault(name, 0.0)) <= ROUNDING * Math.abs(one);
    }
}

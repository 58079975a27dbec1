package org.proxmix.select;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.infer.Uncertainty;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;

/**
 * A term of the chosen model, or one that came close.
 *
 * @param effect in the best fitted support that has the term, with its standard error or NaN
 * @param ebicChange for a selected term, the chosen model's EBIC less that without the term, or also without its companions if that is
 *     better; otherwise that support's less the chosen model's
 * @param ratio for a selected term, its likelihood ratio statistic beside all the others; otherwise NaN
 * @param replaces the selected terms that this support lacks
 */
public record Finding(
        Design.Coefficient coefficient,
        boolean selected,
        double effect,
        double error,
        double ebicChange,
        double ratio,
        List<String> replaces) {
    private static final int RUNNERS_UP = 10;

    /** The selected terms, strongest first, and then the runners-up among the supports that add one column. */
    static List<Finding> all(Refits refits, CandidateScores scoring, Companions companions) {
        Refits.Refit best = refits.best();
        List<Finding> chosen = new ArrayList<>();
        for (Design.Coefficient term : best.terms()) {
            Refits.Refit alone = refits.neighbour(best, scoring.without(best.terms(), term));
            Refits.Refit together =
                    refits.neighbour(best, scoring.without(best.terms(), companions.of(term, best.terms())));
            chosen.add(of(
                    term,
                    true,
                    best,
                    best.ebic() - Math.min(alone.ebic(), together.ebic()),
                    alone.optimum().deviance() - best.optimum().deviance(),
                    List.of()));
        }
        chosen.sort(Comparator.comparingDouble(Finding::ebicChange));
        Map<String, Finding> others = new LinkedHashMap<>();
        for (Refits.Refit refit : refits.ranked()) {
            List<Design.Coefficient> added = lacking(best, refit);
            if (added.isEmpty()
                    || !scoring.without(added, companions.of(added.get(0), added))
                            .isEmpty()
                    || others.size() >= RUNNERS_UP) continue;
            List<String> replaced =
                    lacking(refit, best).stream().map(Design.Coefficient::name).toList();
            for (Design.Coefficient term : added)
                others.computeIfAbsent(
                        term.name(),
                        unused -> of(term, false, refit, refit.ebic() - best.ebic(), Double.NaN, replaced));
        }
        chosen.addAll(others.values());
        return chosen;
    }

    /** The terms of the second that the first lacks. */
    private static List<Design.Coefficient> lacking(Refits.Refit first, Refits.Refit second) {
        return second.terms().stream()
                .filter(term -> first.optimum().theta().design().find(term.name()) < 0)
                .toList();
    }

    private static Finding of(
            Design.Coefficient term,
            boolean selected,
            Refits.Refit refit,
            double change,
            double ratio,
            List<String> replaces) {
        Theta theta = refit.optimum().theta();
        int index = theta.indexOf(term.name());
        double error = Double.isNaN(refit.optimum().decrement())
                ? Double.NaN
                : Uncertainty.error(refit.optimum().evaluation(), index);
        return new Finding(term, selected, theta.values()[index], error, change, ratio, replaces);
    }
}

package org.proxmix.select;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.proxmix.estimate.Estimator;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;

/** Unpenalized fits of supports, each made once. They share random numbers, so that noise does not rank them. */
final class Refits {
    /** A support's fit, with its value of the criterion, usually EBIC; its proposals can be put back, to start a neighbour's fit from. */
    record Refit(Optimum optimum, double ebic, Runnable restore) {
        List<Design.Coefficient> terms() {
            return optimum.theta().design().candidates();
        }
    }

    private final Estimator estimator;
    private final Criterion criterion;
    private final Companions companions;
    private final Map<Set<String>, Refit> known = new LinkedHashMap<>();
    private final List<List<String>> barred = new ArrayList<>();
    private Refit best;

    Refits(Estimator estimator, Criterion criterion, Companions companions, Theta empty) {
        this.estimator = estimator;
        this.criterion = criterion;
        this.companions = companions;
        best = fit(empty);
        known.put(Set.of(), best);
    }

    /** Fits from these values and the present proposals. */
    Refit of(Theta start) {
        Set<String> names = new TreeSet<>();
        for (Design.Coefficient coefficient : start.design().candidates()) names.add(coefficient.name());
        Refit refit = known.computeIfAbsent(names, unused -> fit(start));
        if (refit.ebic() < best.ebic()) best = refit;
        return refit;
    }

    private Refit fit(Theta start) {
        Optimum optimum = estimator.refit(start);
        boolean sound = Double.isFinite(optimum.deviance());
        for (Design.Coefficient coefficient : start.design().candidates())
            sound &= start.design().isIdentifiable(coefficient.parameter());
        sound &= barred.stream()
                .noneMatch(
                        names -> names.stream().allMatch(name -> start.design().find(name) >= 0));
        double ebic = sound ? optimum.deviance() + charge(start.design().candidates()) : Double.POSITIVE_INFINITY;
        return new Refit(optimum, ebic, estimator.saveProposals());
    }

    /** What the criterion charges for a support. */
    double charge(List<Design.Coefficient> terms) {
        return criterion.penalty(companions.size(terms));
    }

    /** The fit of a support near one that is already fitted. */
    Refit neighbour(Refit from, List<Design.Coefficient> terms) {
        Theta theta = from.optimum().theta();
        from.restore().run();
        return of(theta.withTerms(terms));
    }

    Refit best() {
        return best;
    }

    int count() {
        return known.size();
    }

    /** The sound fits, best first. */
    List<Refit> ranked() {
        return known.values().stream()
                .filter(refit -> Double.isFinite(refit.ebic()))
                .sorted(Comparator.comparingDouble(Refit::ebic))
                .toList();
    }

    /** Drops the supports that have all of some terms, and lets no other that has them be the best. */
    void forget(List<String> terms) {
        barred.add(terms);
        known.keySet().removeIf(names -> names.containsAll(terms));
        best = Collections.min(known.values(), Comparator.comparingDouble(Refit::ebic));
    }
}

package org.proxmix.select;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.api.Progress;
import org.proxmix.estimate.Estimator;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.scan.Correlated;
import org.proxmix.scan.Forecast;
import org.proxmix.select.CandidateScores.Joint;
import org.proxmix.select.CandidateScores.Ranked;

/** Improves on the path's best support by dropping, adding and swapping terms, alone or with their companions, until nothing lowers the criterion. */
final class Refinement {
    /** Candidates that get an exact score test, and how many of those get a refit. */
    private static final int TESTED = 20;

    private static final int REFITTED = 2;

    /** The terms that get an exact joint test on each set of correlated parameters. */
    private static final int TESTED_JOINTLY = 5;

    /** Several coefficients are refitted together if their score statistic reaches this share of their charge. */
    private static final double WORTH_A_REFIT = 0.7;

    private final Estimator estimator;
    private final CandidateScores scoring;
    private final Companions companions;
    private final Refits refits;
    private final Progress progress;

    Refinement(Estimator estimator, CandidateScores scoring, Companions companions, Refits refits, Progress progress) {
        this.estimator = estimator;
        this.scoring = scoring;
        this.companions = companions;
        this.refits = refits;
        this.progress = progress;
    }

    void run() {
        for (double before = Double.POSITIVE_INFINITY; refits.best().ebic() < before; ) {
            Refits.Refit centre = refits.best();
            before = centre.ebic();
            List<List<Design.Coefficient>> drops = new ArrayList<>(companions.groups(centre.terms()));
            for (Design.Coefficient term : centre.terms()) drops.add(List.of(term));
            List<Refits.Refit> smaller = new ArrayList<>();
            for (List<Design.Coefficient> dropped : drops) {
                progress.update("Refining the selection", refits.count(), 0);
                smaller.add(refits.neighbour(centre, scoring.without(centre.terms(), dropped)));
            }
            if (refits.best().ebic() == before) add(centre, 2 * REFITTED);
            for (Refits.Refit without : smaller) {
                if (refits.best().ebic() == before) add(without, REFITTED);
            }
        }
    }

    /**
     * Refits with so many of the single additions that have the largest of Rao's statistics, and with up to as many joint ones. The
     * statistics divide by the information that the data really give, so a poorly informed parameter, which the lasso reaches late,
     * competes on equal terms.
     */
    private void add(Refits.Refit base, int count) {
        if (!Double.isFinite(base.ebic())) return;
        progress.update("Refining the selection", refits.count(), 0);
        base.restore().run();
        Evaluation at = estimator.integrate(base.optimum().theta());
        Design design = at.theta().design();
        double[] units = units(at);
        List<List<Design.Coefficient>> singles = new ArrayList<>();
        for (Ranked ranked : scoring.best(at, design, p -> units[p], false, TESTED)) singles.add(ranked.coefficients());
        List<Design.Coefficient> varying = scoring.varying(design);
        for (Design.Coefficient term : varying) singles.add(List.of(term));
        List<Joint> joints = jointly(varying);
        for (Correlated set : companions.sets()) joints.addAll(scoring.bestJointly(at, design, set, TESTED_JOINTLY));
        Forecast forecast = new Forecast(
                at,
                Stream.concat(singles.stream(), joints.stream().map(Joint::coefficients))
                        .flatMap(List::stream)
                        .toList(),
                estimator.workspace()::summarize);

        List<Design.Coefficient> present = base.terms();
        Stream<Ranked> alone = singles.stream()
                .map(added -> new Ranked(added, forecast.gain(present, added) / added.size()))
                .filter(addition -> addition.size() > 0);
        Stream<Ranked> together = joints.stream()
                .map(joint -> pruned(joint, present, forecast))
                .filter(joint -> isWorthARefit(joint, present, forecast))
                .map(joint -> new Ranked(joint.coefficients(), profit(present, joint.coefficients(), forecast)));
        for (Ranked addition :
                Stream.concat(largest(alone, count), largest(together, count)).toList())
            refits.neighbour(base, joined(present, addition.coefficients()));
    }

    private static Stream<Ranked> largest(Stream<Ranked> additions, int count) {
        return additions
                .sorted(Comparator.comparingDouble(Ranked::size).reversed())
                .limit(count);
    }

    /** No path proposes terms that change within subjects, so every two of them are tried together, as are companions. */
    private List<Joint> jointly(List<Design.Coefficient> varying) {
        List<Joint> joints = new ArrayList<>();
        for (List<Design.Coefficient> group : companions.groups(varying)) {
            if (group.size() > 2)
                joints.add(new Joint(group.stream().map(List::of).toList()));
        }
        for (int k = 0; k < varying.size(); k++) {
            for (Design.Coefficient other : varying.subList(0, k)) {
                if (!companions.candidates().areRivals(varying.get(k), other))
                    joints.add(new Joint(List.of(List.of(other), List.of(varying.get(k)))));
            }
        }
        return joints;
    }

    /** Without the parts that are not worth their charge, the weakest going first. */
    private Joint pruned(Joint joint, List<Design.Coefficient> present, Forecast forecast) {
        Joint best = joint;
        List<List<Design.Coefficient>> parts = joint.parts();
        while (parts.size() > 2) {
            List<List<Design.Coefficient>> all = parts;
            Comparator<Joint> byProfit =
                    Comparator.comparingDouble(each -> profit(present, each.coefficients(), forecast));
            Joint smaller = IntStream.range(0, all.size())
                    .mapToObj(k -> new Joint(joined(all.subList(0, k), all.subList(k + 1, all.size()))))
                    .max(byProfit)
                    .orElseThrow();
            if (byProfit.compare(smaller, best) > 0) best = smaller;
            parts = smaller.parts();
        }
        return best;
    }

    /** It must nearly pay its charge, and so must what it gains over each of its parts alone. */
    private boolean isWorthARefit(Joint joint, List<Design.Coefficient> present, Forecast forecast) {
        double gain = forecast.gain(present, joint.coefficients());
        double charge = charge(present, joint.coefficients());
        return gain > WORTH_A_REFIT * charge
                && joint.parts().stream()
                        .allMatch(part ->
                                gain - forecast.gain(present, part) > WORTH_A_REFIT * (charge - charge(present, part)));
    }

    private double charge(List<Design.Coefficient> present, List<Design.Coefficient> added) {
        return refits.charge(joined(present, added)) - refits.charge(present);
    }

    private double profit(List<Design.Coefficient> present, List<Design.Coefficient> added, Forecast forecast) {
        return forecast.gain(present, added) - charge(present, added);
    }

    private static <T> List<T> joined(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    /**
     * By parameter, the standard deviation of the score of a standardized term, without the noise of Louis' formula. For one without
     * a random effect it is that of the subjects' scores, since others' random effects may take most of its information.
     */
    private double[] units(Evaluation at) {
        Theta theta = at.theta();
        SubjectResults subjects = at.subjects().get();
        return estimator.workspace().summarize(() -> {
            double[][] scores = subjects.scores();
            double[][] precision = theta.precision();
            double[] units = new double[scores.length];
            for (int p = 0; p < units.length; p++) {
                int j = theta.structure().latentOf(p);
                units[p] = Math.sqrt(
                        j < 0
                                ? Matrices.dot(scores[p], scores[p])
                                : theta.subjects() / (1 / at.latentInformation()[j] + 1 / precision[j][j]));
            }
            return units;
        });
    }
}

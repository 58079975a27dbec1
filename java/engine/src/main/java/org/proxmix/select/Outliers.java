package org.proxmix.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.proxmix.candidate.Candidates;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.Normal;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.scan.Correlated;
import org.proxmix.scan.Influence;
import org.proxmix.scan.JointTest;
import org.proxmix.scan.Scan;
import org.proxmix.scan.SubjectScores;
import org.proxmix.study.Study;

/** Keeps terms that rest on one or two outlying subjects out of a selection, and names those subjects. */
final class Outliers {
    /** Terms are examined from this share of the threshold, since others may yet lift them over it. */
    private static final double EXAMINED = 0.5;

    /** A subject is named by itself from so many robust standard deviations, or from what a normal study shows with that chance. */
    private static final double EXTREME = 5;

    private static final double CHANCE = 1e-3;

    /** In fewer subjects the robust scale is too uncertain for that. */
    private static final int LEAST_SUBJECTS = 30;

    private final Study study;
    private final Criterion criterion;

    /** By their subjects, the terms that would have been selected. */
    private final Map<List<String>, Set<String>> setAside = new LinkedHashMap<>();

    Outliers(Study study, Criterion criterion) {
        this.study = study;
        this.criterion = criterion;
    }

    /** The names of the candidates that rest on outliers of the fit without any. */
    Set<String> screen(SubjectScores at, Candidates candidates, Scan scan) {
        Set<String> names = new HashSet<>();
        double threshold = criterion.threshold(1);
        for (int p : candidates.parameters()) {
            Influence influence = new Influence(at, p);
            for (int j = 0; influence.hasOutliers() && j < candidates.terms().size(); j++) {
                if (scan.statistic(candidates.row(j)) < EXAMINED * threshold) continue;
                double statistic = influence.statistic(candidates.term(j).term().values());
                Design.Coefficient coefficient =
                        statistic >= EXAMINED * threshold ? candidates.coefficient(p, j) : null;
                if (coefficient != null && rests(influence, List.of(coefficient), statistic >= threshold))
                    names.add(coefficient.name());
            }
        }
        return names;
    }

    /** The terms whose joint tests rest on such outliers. A wrong dose moves V and CL alike, and may look ordinary in each given the other. */
    BitSet screenJointly(SubjectScores at, Candidates candidates, Scan scan) {
        BitSet terms = new BitSet();
        for (JointTest test : scan.jointTests()) {
            double threshold = criterion.jointThreshold(test.set());
            for (int j : Matrices.indices(
                    candidates.terms().size(), k -> scan.statistic(test, candidates.row(k)) >= EXAMINED * threshold)) {
                List<Design.Coefficient> group = Arrays.stream(test.set().parameters())
                        .mapToObj(p -> candidates.coefficient(p, j))
                        .filter(Objects::nonNull)
                        .toList();
                if (group.size() < 2) continue;
                Correlated.Direction direction =
                        test.set().direction(at, group.get(0).term().values());
                if (rests(along(at, direction), group, scan.statistic(test, candidates.row(j)) >= threshold))
                    terms.set(j);
            }
        }
        return terms;
    }

    private static Influence along(SubjectScores at, Correlated.Direction direction) {
        return new Influence(at.along(direction), direction.lead());
    }

    /** The scores are of the fit that lacks just this term. */
    boolean rests(SubjectScores without, Design.Coefficient term) {
        return rests(new Influence(without, term.parameter()), List.of(term), true);
    }

    /** The same for a group of companions, along the direction of their fitted effects. */
    boolean rests(SubjectScores without, List<Design.Coefficient> group, Theta fitted) {
        double[] effects = new double[without.scores().length];
        for (Design.Coefficient term : group) effects[term.parameter()] = fitted.coefficientNamed(term.name());
        return rests(along(without, Correlated.toward(effects)), group, true);
    }

    /** The coefficients are of one term. */
    private boolean rests(Influence influence, List<Design.Coefficient> coefficients, boolean notes) {
        int[] subjects = influence.restsOn(coefficients.get(0).term().values());
        if (subjects.length > 0 && notes)
            setAside.computeIfAbsent(ids(subjects), unused -> new LinkedHashSet<>())
                    .add(coefficients.stream().map(Design.Coefficient::name).collect(Collectors.joining(" with ")));
        return subjects.length > 0;
    }

    private List<String> ids(int[] subjects) {
        return Arrays.stream(subjects)
                .sorted()
                .mapToObj(i -> study.subjects().get(i).id())
                .toList();
    }

    /** The scores are of the chosen fit. */
    List<String> warnings(SubjectScores chosen, Companions companions) {
        List<String> warnings = new ArrayList<>();
        double distance =
                Math.max(EXTREME, Normal.critical(CHANCE / study.subjects().size()));
        BitSet named = new BitSet();
        BiConsumer<int[], int[]> name = (parameters, extreme) -> {
            if (extreme.length == 0 || study.subjects().size() < LEAST_SUBJECTS) return;
            for (int subject : extreme) named.set(subject);
            warnings.add("Outlying in "
                    + Arrays.stream(parameters)
                            .mapToObj(p -> study.model().parameters().get(p).name())
                            .collect(Collectors.joining(" with "))
                    + ", by more than " + (int) distance + " standard deviations: ID " + Words.list(ids(extreme))
                    + ". Check their doses and observations.");
        };
        for (int p : companions.candidates().parameters()) {
            if (study.structure().latentOf(p) >= 0)
                name.accept(new int[] {p}, new Influence(chosen, p).beyond(distance));
        }
        for (Correlated set : companions.sets())
            name.accept(
                    set.parameters(),
                    set.directions(chosen.scores()).stream()
                            .flatMapToInt(direction ->
                                    Arrays.stream(along(chosen, direction).beyond(distance)))
                            .filter(subject -> !named.get(subject))
                            .distinct()
                            .toArray());
        if (!setAside.isEmpty())
            warnings.add("Not selected, because each rests on one or two outlying subjects: "
                    + Words.list(setAside.values().stream()
                            .flatMap(Set::stream)
                            .distinct()
                            .toList()) + ". Those subjects are ID "
                    + Words.list(setAside.keySet().stream()
                            .flatMap(List::stream)
                            .distinct()
                            .toList()) + ".");
        return warnings;
    }
}

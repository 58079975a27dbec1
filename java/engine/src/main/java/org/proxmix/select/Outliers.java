package org.proxmix.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.candidate.Candidates;
import org.proxmix.input.Words;
import org.proxmix.math.Normal;
import org.proxmix.parameter.Design;
import org.proxmix.scan.Influence;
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
    private final double threshold;

    /** By their subjects, the terms that would have been selected. */
    private final Map<List<String>, Set<String>> setAside = new LinkedHashMap<>();

    Outliers(Study study, double threshold) {
        this.study = study;
        this.threshold = threshold;
    }

    /** The names of the candidates that rest on outliers of the fit without any. */
    Set<String> screen(SubjectScores at, Candidates candidates, Scan scan) {
        Set<String> names = new HashSet<>();
        for (int p : candidates.parameters()) {
            Influence influence = new Influence(at, p);
            for (int j = 0; influence.hasOutliers() && j < candidates.terms().size(); j++) {
                if (scan.statistic(candidates.row(j)) < EXAMINED * threshold) continue;
                double statistic = influence.statistic(candidates.term(j).term().values());
                Design.Coefficient coefficient =
                        statistic >= EXAMINED * threshold ? candidates.coefficient(p, j) : null;
                if (coefficient != null && rests(influence, coefficient, statistic >= threshold))
                    names.add(coefficient.name());
            }
        }
        return names;
    }

    /** The scores are of the fit that lacks just this term. */
    boolean rests(SubjectScores without, Design.Coefficient term) {
        return rests(new Influence(without, term.parameter()), term, true);
    }

    private boolean rests(Influence influence, Design.Coefficient term, boolean notes) {
        int[] subjects = influence.restsOn(term.term().values());
        if (subjects.length > 0 && notes)
            setAside.computeIfAbsent(ids(subjects), unused -> new LinkedHashSet<>())
                    .add(term.name());
        return subjects.length > 0;
    }

    private List<String> ids(int[] subjects) {
        return Arrays.stream(subjects)
                .sorted()
                .mapToObj(i -> study.subjects().get(i).id())
                .toList();
    }

    /** The scores are of the chosen fit. */
    List<String> warnings(SubjectScores chosen, int[] parameters) {
        List<String> warnings = new ArrayList<>();
        double distance =
                Math.max(EXTREME, Normal.critical(CHANCE / study.subjects().size()));
        for (int p : parameters) {
            if (study.structure().latentOf(p) < 0 || study.subjects().size() < LEAST_SUBJECTS) continue;
            int[] extreme = new Influence(chosen, p).beyond(distance);
            if (extreme.length > 0)
                warnings.add("Outlying in " + study.model().parameters().get(p).name() + ", by more than "
                        + (int) distance + " standard deviations: ID " + Words.list(ids(extreme))
                        + ". Check their doses and observations.");
        }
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

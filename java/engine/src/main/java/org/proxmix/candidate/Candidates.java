package org.proxmix.candidate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.covariate.CovariateFile;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Design;
import org.proxmix.study.Study;

/** The terms among which a selection chooses, and the parameters that they may act on. */
public final class Candidates {
    /** A column or level that is left out; for a duplicate, the term that stands for it. */
    public record Dropped(String name, String reason, String sameAs) {}

    /** Terms whose squared correlation is this near 1 are the same. */
    private static final double SAME = 1e-10;

    /** Twins project alike to within this, for each subject. */
    private static final double ROUNDING = 1e-9;

    private final Study study;
    private final List<Candidate> terms = new ArrayList<>();
    private final List<Integer> firstOfColumn = new ArrayList<>();
    private final List<Dropped> dropped = new ArrayList<>();
    private final int[] parameters;
    private final Set<String> listed = new HashSet<>();

    /** The kept terms by the size of a random projection, which duplicates share whatever their scale and sign. */
    private final NavigableMap<Double, Candidate> byProjection = new TreeMap<>();

    private final double[] direction;
    private final int leastCount;
    private long imputed;

    public Candidates(Study study) {
        this.study = study;
        ResolvedModel model = study.model();
        List<String> chosen = study.analysis().search().parameters();
        parameters = Matrices.indices(
                model.parameters().size(),
                p -> chosen.isEmpty()
                        ? study.structure().latentOf(p) >= 0
                        : chosen.contains(model.parameters().get(p).name()));
        int subjects = study.subjects().size();
        direction = new SplittableRandom(0).doubles(subjects, -1, 1).toArray();
        leastCount = study.analysis().search().leastCount().orElse(Math.max(3, Math.min(20, subjects / 100)));
        CandidateColumns.find(study).forEach((name, column) -> add(name, column.get()));
        describe();
        if (terms.isEmpty() || parameters.length == 0) {
            throw new InputException(
                    study.analysis().search().place(),
                    "there is nothing to select",
                    "Give candidates that vary between subjects, and parameters under [select]; min_count there says what is too rare");
        }
        for (Design.Coefficient coefficient : study.start().design().coefficients())
            listed.add(Words.fold(coefficient.name()));
    }

    private void add(String column, List<Candidate> levels) {
        if (levels.isEmpty()) dropped.add(new Dropped(column, "constant", ""));
        int first = terms.size();
        for (Candidate term : levels) {
            Candidate twin = term.uncommon() < leastCount ? null : twinOf(term);
            if (twin != null || term.uncommon() < leastCount) {
                dropped.add(
                        twin != null
                                ? new Dropped(term.name(), "duplicate", twin.name())
                                : new Dropped(term.name(), term.uncommon() == 0 ? "constant" : "rare", ""));
                continue;
            }
            terms.add(term);
            firstOfColumn.add(first);
            imputed += term.imputed();
        }
    }

    /** An earlier term that is perfectly correlated with this one; if there is none, this one is remembered. */
    private @Nullable Candidate twinOf(Candidate term) {
        double size = Math.abs(term.project(direction));
        double reach = ROUNDING * direction.length;
        for (Candidate other : byProjection.subMap(size - reach, size + reach).values()) {
            double[] values = term.term().values();
            double correlation = other.project(values) / term.spread() / values.length;
            if (correlation * correlation > 1 - SAME) return other;
        }
        byProjection.put(size, term);
        return null;
    }

    private void describe() {
        for (String reason : List.of("constant", "rare", "duplicate")) {
            List<String> names = dropped.stream()
                    .filter(each -> each.reason().equals(reason))
                    .map(Dropped::name)
                    .toList();
            if (names.isEmpty()) continue;
            study.notes()
                    .warn("Left out " + Words.count(names.size(), reason + " candidate")
                            + (reason.equals("rare")
                                    ? ", where fewer than " + leastCount + " subjects differ from the rest"
                                    : "")
                            + ": " + Words.list(names) + ".");
        }
        if (imputed > 0)
            study.notes()
                    .warn("Imputed " + Words.count(imputed, "missing value")
                            + " of the candidates, each by its term's mean.");
    }

    public List<Candidate> terms() {
        return Collections.unmodifiableList(terms);
    }

    public List<Dropped> dropped() {
        return Collections.unmodifiableList(dropped);
    }

    /** The number of missing values in the kept terms. */
    public long imputed() {
        return imputed;
    }

    /** Which allele the variants count; empty if there are none. */
    public String countedAllele() {
        CovariateFile file = study.covariateFile();
        return file == null ? "" : file.source.counted();
    }

    public int[] parameters() {
        return parameters.clone();
    }

    /** The number of pairs of a parameter and a term. */
    public long count() {
        return (long) parameters.length * terms.size();
    }

    /** The first of the terms that come from the same column, as the levels of a categorical one do. They are adjacent. */
    public int firstOfColumn(int term) {
        return firstOfColumn.get(term);
    }

    public double spread(int term) {
        return terms.get(term).spread();
    }

    /** The coefficient of a term on a parameter, or null if the model file already lists that effect. */
    public Design.@Nullable Coefficient coefficient(int parameter, int term) {
        String name = study.model().parameters().get(parameter).name() + "~"
                + terms.get(term).name();
        return listed.contains(Words.fold(name))
                ? null
                : new Design.Coefficient(
                        name,
                        parameter,
                        terms.get(term).term(),
                        study.analysis().search().coefficient(),
                        term);
    }

    /** The coefficients with names such as {@code CL~rs476}, also of terms that are rare or duplicates in this study. */
    public static List<Design.Coefficient> named(Study study, Collection<String> names) {
        List<Design.Coefficient> found = new ArrayList<>();
        if (names.isEmpty()) return found;
        Map<String, Supplier<List<Candidate>>> columns = CandidateColumns.find(study);
        for (String name : names) {
            int tilde = name.indexOf('~');
            int parameter = tilde < 0 ? -1 : study.model().indexOf(name.substring(0, tilde));
            String wanted = name.substring(tilde + 1);
            columns.forEach((column, reader) -> {
                if (parameter < 0 || !(wanted.equals(column) || wanted.startsWith(column + "="))) return;
                for (Candidate term : reader.get()) {
                    if (term.name().equals(wanted))
                        found.add(new Design.Coefficient(
                                name,
                                parameter,
                                term.term(),
                                study.analysis().search().coefficient(),
                                found.size()));
                }
            });
        }
        return found;
    }
}

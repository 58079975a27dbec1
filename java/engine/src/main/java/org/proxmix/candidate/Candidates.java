package org.proxmix.candidate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.Views;
import org.proxmix.parameter.Design;
import org.proxmix.study.Study;

/** The terms that a search holds in memory: all those of columns, and some or all of the variants. */
public final class Candidates {
    /** A column or level that is left out; for a duplicate, the term that stands for it. */
    public record Dropped(String name, String reason, String sameAs) {}

    static final String CONSTANT = "constant";
    static final String NO_COVARIATE = "no covariate";
    private static final String RARE = "rare";
    private static final String DUPLICATE = "duplicate";

    /** Terms whose squared correlation is this near 1 are the same. */
    private static final double SAME = 1e-10;

    /** Twins project alike to within this, for each subject. */
    private static final double ROUNDING = 1e-9;

    private final Study study;
    private final Offer offer;

    /** Those that are constant within subjects, and after them the others. */
    private final List<Candidate> terms = new ArrayList<>();

    private final List<Integer> rows = new ArrayList<>();
    private final List<Integer> firstOfColumn = new ArrayList<>();
    private final List<Dropped> dropped = new ArrayList<>();
    private final Set<String> names = new HashSet<>();
    private final int constantCount;

    /** The rare and constant variants that were not read; there may be millions. */
    private final int[] scarce;

    private final Census census;

    /** The kept terms by the size of a random projection, which duplicates share whatever their scale and sign. */
    private final NavigableMap<Double, Integer> byProjection = new TreeMap<>();

    private final double[] direction;

    /** The parameters that have been offered some form of the last column that was kept. */
    private final BitSet withColumn = new BitSet();

    private long pairs;
    private long distinctPairs;
    private long imputed;

    /** With every variant. */
    public Candidates(Study study, Offer offer) {
        this(study, offer, row -> true, new Census(0));
    }

    /** With the variants of some rows. The census tells of the others. */
    public Candidates(Study study, Offer offer, IntPredicate held, Census census) {
        this.study = study;
        this.offer = offer;
        this.census = census;
        direction = new SplittableRandom(0).doubles(offer.subjects(), -1, 1).toArray();
        dropped.addAll(offer.dropped());
        for (int row = 0; row < offer.firstVarying(); row++) consider(row);
        IntStream.Builder passed = IntStream.builder();
        int[] parameters = offer.parameters();
        for (int row = offer.firstStreamed(), counted = -1; row < offer.size(); row++) {
            if (!offer.isWanted(row)) continue;
            int variant = (row - offer.firstStreamed()) / offer.codings().size();
            if (held.test(row) ? !consider(row) : census.uncommon[row] < offer.leastCount()) {
                if (!held.test(row)) passed.add(row);
                continue;
            }
            if (!held.test(row)) imputed += census.missing[row];
            for (int p : parameters) count(p, row, variant != counted);
            counted = variant;
        }
        scarce = passed.build().toArray();
        constantCount = terms.size();
        for (int row = offer.firstVarying(); row < offer.firstStreamed(); row++) keep(row, offer.candidate(row));
        if (pairs == 0) {
            throw new InputException(
                    study.analysis().search().place(),
                    "there is nothing to select",
                    "Give candidates that vary between subjects, and --parameters for them; to try rare ones, "
                            + Remedy.set(study, "min_count", 1));
        }
    }

    private void count(int parameter, int row, boolean isFirstForm) {
        if (!offer.isFor(parameter, row)) return;
        pairs++;
        distinctPairs += isFirstForm ? 1 : 0;
    }

    /** Says whether it was kept. */
    private boolean consider(int row) {
        Candidate term = offer.candidate(row);
        Candidate twin = term.uncommon() < offer.leastCount() ? null : twinOf(term, row);
        if (twin == null && term.uncommon() >= offer.leastCount()) {
            keep(row, term);
            return true;
        }
        // A further form that adds nothing is no news.
        if (twin == null || !twin.definition().rivals(term.definition()))
            dropped.add(
                    twin != null
                            ? new Dropped(term.name(), DUPLICATE, twin.name())
                            : new Dropped(term.name(), term.uncommon() == 0 ? CONSTANT : RARE, ""));
        return false;
    }

    private void keep(int row, Candidate term) {
        if (!names.add(term.name()))
            throw new InputException(
                    study.analysis().search().place(),
                    "two different candidates are named " + Words.quote(term.name()),
                    "Rename one, or keep it in only one of the covariates files");
        int last = terms.size() - 1;
        boolean sameColumn = last >= 0
                && terms.get(last)
                        .definition()
                        .column()
                        .equals(term.definition().column());
        boolean isLevel = term.definition().kind() == Definition.Kind.LEVEL;
        firstOfColumn.add(sameColumn && isLevel ? firstOfColumn.get(last) : terms.size());
        terms.add(term);
        rows.add(row);
        if (!sameColumn || isLevel) imputed += term.imputed();
        if (!sameColumn || isLevel) withColumn.clear();
        if (row >= offer.firstStreamed()) return;
        for (int p : offer.parameters()) {
            count(p, row, !withColumn.get(p));
            if (offer.isFor(p, row)) withColumn.set(p);
        }
    }

    /** An earlier term that is perfectly correlated with this one, and is offered wherever it is; if there is none, this one is remembered. */
    private @Nullable Candidate twinOf(Candidate term, int row) {
        double size = Math.abs(term.project(direction));
        double reach = ROUNDING * direction.length;
        for (int other : byProjection.subMap(size - reach, size + reach).values()) {
            double[] values = term.term().values();
            double correlation = terms.get(other).project(values) / term.spread() / values.length;
            if (correlation * correlation > 1 - SAME
                    && Arrays.stream(offer.parameters())
                            .allMatch(p -> !offer.isFor(p, row) || offer.isFor(p, rows.get(other))))
                return terms.get(other);
        }
        byProjection.put(size, terms.size());
        return null;
    }

    /** Of what was left out or filled in. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (String reason : List.of(CONSTANT, RARE, DUPLICATE, NO_COVARIATE)) {
            List<Dropped> all = dropped();
            int[] own = Matrices.indices(
                    all.size(),
                    k -> (k < dropped.size() ? dropped.get(k).reason() : scarcity(scarce[k - dropped.size()]))
                            .equals(reason));
            if (own.length == 0) continue;
            String names =
                    Words.list(Views.list(own.length, k -> all.get(own[k]).name()));
            warnings.add(
                    reason.equals(NO_COVARIATE)
                            ? "These columns do not look like covariates, and were not tried: " + names
                                    + ". To try one, list it among the candidates: "
                                    + Remedy.set(
                                            study,
                                            "candidates",
                                            List.of(all.get(own[0]).name())) + "."
                            : "Left out " + Words.count(own.length, reason + " candidate")
                                    + (reason.equals(RARE)
                                            ? ", where fewer than " + offer.leastCount()
                                                    + " subjects differ from the rest"
                                            : "")
                                    + ": " + names + ".");
        }
        if (imputed > 0)
            warnings.add("Imputed " + Words.count(imputed, "missing value")
                    + " of the candidates, each by its term's mean.");
        return warnings;
    }

    private String scarcity(int row) {
        return census.uncommon[row] == 0 ? CONSTANT : RARE;
    }

    public List<Dropped> dropped() {
        return Views.list(
                dropped.size() + scarce.length,
                k -> k < dropped.size()
                        ? dropped.get(k)
                        : new Dropped(
                                offer.definition(scarce[k - dropped.size()]).name(),
                                scarcity(scarce[k - dropped.size()]),
                                ""));
    }

    /** The terms that are the same as one. */
    public List<String> proxies(int term) {
        return dropped.stream()
                .filter(each -> each.sameAs().equals(terms.get(term).name()))
                .map(Dropped::name)
                .toList();
    }

    public Offer offer() {
        return offer;
    }

    /** Those that are constant within subjects. The others' numbers follow theirs. */
    public List<Candidate> terms() {
        return Collections.unmodifiableList(terms.subList(0, constantCount));
    }

    public Candidate term(int term) {
        return terms.get(term);
    }

    /** In the offer. */
    public int row(int term) {
        return rows.get(term);
    }

    /** The number of missing values in the kept terms. */
    public long imputed() {
        return imputed;
    }

    /** Which allele the variants count; empty if there are none. */
    public String countedAllele() {
        return study.covariateFiles().stream()
                .map(file -> file.source.counted())
                .filter(text -> !text.isEmpty())
                .distinct()
                .collect(Collectors.joining("; "));
    }

    public int[] parameters() {
        return offer.parameters();
    }

    /** The number of pairs of a parameter and a term, whether held or not. */
    public long count() {
        return pairs;
    }

    /** The same, with the forms or codings of a column counted once. */
    public long distinctCount() {
        return Math.max(1, distinctPairs);
    }

    /** The first of the levels of a term's column, which are adjacent; for any other term, itself. */
    public int firstOfColumn(int term) {
        return firstOfColumn.get(term);
    }

    public double spread(int term) {
        return terms.get(term).spread();
    }

    /** Whether two coefficients are different forms of one column on one parameter. */
    public boolean areRivals(Design.Coefficient first, Design.Coefficient second) {
        return target(first) == target(second)
                && terms.get(first.candidate())
                        .definition()
                        .rivals(terms.get(second.candidate()).definition());
    }

    /** The parameter that a candidate acts on. One that changes within subjects is not the coefficient of that parameter, but of a placeholder. */
    public int target(Design.Coefficient coefficient) {
        return coefficient.candidate() < constantCount
                ? coefficient.parameter()
                : study.model().indexOf(Additions.parameterOf(coefficient.name()));
    }

    /** The coefficient of a term on a parameter, or null if it is not offered there. */
    public Design.@Nullable Coefficient coefficient(int parameter, int term) {
        if (!offer.allows(parameter, rows.get(term))) return null;
        return Additions.coefficient(
                study,
                offer.coefficientName(parameter, rows.get(term)),
                terms.get(term).term(),
                term);
    }

    /** The coefficients of terms that change within subjects, as far as the study has placeholders for them. */
    public List<Design.Coefficient> varying() {
        return IntStream.range(constantCount, terms.size())
                .boxed()
                .flatMap(term -> Arrays.stream(parameters()).mapToObj(p -> coefficient(p, term)))
                .filter(Objects::nonNull)
                .filter(each -> Additions.placeholder(study, each.name()) >= 0)
                .toList();
    }
}

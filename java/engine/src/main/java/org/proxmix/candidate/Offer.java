package org.proxmix.candidate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.covariate.Covariate;
import org.proxmix.covariate.Formula;
import org.proxmix.data.genotype.Genotypes;
import org.proxmix.equation.Parameter;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Node;
import org.proxmix.model.Search;
import org.proxmix.model.Statement;
import org.proxmix.parameter.Design;
import org.proxmix.study.Study;

/**
 * Every term that a selection may choose, each in a numbered row: first those of columns, which are in memory, then those that
 * change within subjects, and then each file's variants under each coding, which stay on disk.
 */
public final class Offer {
    /** Each such pair is a direction in every derivative, so they must be few. */
    private static final int MOST_VARYING = 60;

    /**
     * The variants of one file.
     *
     * @param samples each subject's
     * @param wanted by parameter
     */
    public record Panel(Genotypes genotypes, int[] samples, BitSet[] wanted, int firstRow) {}

    private record Entry(Candidate candidate, BitSet parameters) {}

    private final Search search;
    private final List<String> names;
    private final int[] parameters;
    private final int subjects;
    private final int leastCount;
    private final List<Search.Coding> codings;
    private final List<Entry> entries = new ArrayList<>();
    private final List<Panel> panels = new ArrayList<>();
    private final List<Candidates.Dropped> dropped = new ArrayList<>();

    /** Folded names such as CL~WT: of the listed effects, and of each parameter with a column that it has as a whole. */
    private final Set<String> listed = new HashSet<>();

    private final Set<String> taken = new HashSet<>();
    private int constantCount;
    private int size;

    private Offer(Study study, int[] parameters, int subjects) {
        this.parameters = parameters;
        this.subjects = subjects;
        search = study.analysis().search();
        names = study.model().parameters().stream().map(Parameter::name).toList();
        codings = ColumnTerms.codings(search);
        leastCount = search.leastCount().orElse(Math.max(3, Math.min(20, subjects / 100)));
        for (Design.Coefficient coefficient : study.start().design().coefficients()) {
            if (!coefficient.isAdjustment()) listed.add(Words.fold(coefficient.name()));
        }
    }

    /** For a selection. The group penalty takes a category whole, so one of its levels must stay out. */
    public static Offer forSelection(Study study, Options options) {
        return of(study, options.penalty() != Penalty.GROUP, Set.of(Search.Form.values()), fixed(study));
    }

    /** For one penalized fit, in which forms and levels that nearly repeat each other would share an effect. */
    public static Offer forPenalty(Study study) {
        Offer offer = of(study, false, Set.of(Search.Form.LINEAR), new BitSet());
        if (offer.constantCount < offer.entries.size())
            throw new InputException(
                    offer.search.place(),
                    Words.quote(offer.definition(offer.constantCount).name())
                            + " changes within a subject, so it cannot be penalized",
                    "Use select, or list it as an effect");
        return offer;
    }

    private static Offer of(Study study, boolean everyLevel, Set<Search.Form> forms, BitSet fixed) {
        Search search = study.analysis().search();
        int[] parameters = Matrices.indices(
                study.model().parameters().size(),
                p -> search.parameters().isEmpty()
                        ? study.structure().latentOf(p) >= 0
                                && !study.structure().isShared(study.structure().latentOf(p))
                        : search.parameters()
                                .contains(study.model().parameters().get(p).name()));
        Offer offer = new Offer(study, parameters, study.subjects().size());
        Wanted wanted = new Wanted(study, parameters);
        if (wanted.columns.isEmpty() && wanted.expressions.isEmpty() && wanted.variants.isEmpty())
            throw new InputException(
                    search.place(),
                    "there are no candidate covariates",
                    "Give a file of them with --covariates, or list columns: "
                            + Remedy.set(study, "candidates", List.of("WT", "AGE")));
        offer.noteListedColumns(study);
        offer.read(
                study,
                wanted,
                new ColumnTerms(
                        study,
                        wanted.columns.keySet(),
                        Objects.requireNonNullElse(search.firstLevel(), everyLevel),
                        search.forms().isEmpty() ? forms : search.forms()),
                fixed);
        offer.warnOfIdleKeys(study, wanted);
        return offer;
    }

    private void warnOfIdleKeys(Study study, Wanted wanted) {
        boolean hasVariants = !panels.isEmpty()
                || entries.stream()
                        .anyMatch(entry -> entry.candidate().definition().variant() != null);
        if (!hasVariants && !search.codings().isEmpty())
            study.notes().warn("The search's codings have no effect, since no candidate is a variant.");
        if (!hasVariants
                && search.ancestry().orElse(0) > 0
                && study.covariateFiles().stream().noneMatch(file -> file.source.isAncestry()))
            study.notes().warn("The search cannot adjust for ancestry, since no candidate is a variant.");
        List<String> idle = search.categorical().stream()
                .filter(name -> !wanted.columns.containsKey(study.covariates().find(name)))
                .toList();
        if (!idle.isEmpty())
            study.notes().warn("Listed as categorical, but not among the candidates: " + Words.list(idle) + ".");
    }

    /** A listed effect of one column leaves no room for its power, nor for any level if it has them all. */
    private void noteListedColumns(Study study) {
        for (Statement statement : study.analysis().model().statements()) {
            for (Node node : statement.value().all()) {
                if (!(node instanceof Node.Term term) || term.value() instanceof Node.Level) continue;
                List<String> columns = study.covariates().find(term.text()) != null
                        ? List.of(term.text())
                        : new Formula(term.value()).columns();
                if (columns.size() == 1) taken.add(Words.fold(statement.name() + "~" + columns.get(0)));
            }
        }
    }

    /** The parameters whose typical values are fixed. A control stream's ETA has none of its own, and the THETAs beside it are free. */
    private static BitSet fixed(Study study) {
        BitSet fixed = new BitSet();
        List<Parameter> all = study.model().parameters();
        for (int p = 0; p < all.size(); p++) {
            Parameter own = all.get(p);
            fixed.set(
                    p,
                    own.typical().fixed()
                            && !(own.isRandom() && own.typicalName().isEmpty()));
        }
        return fixed;
    }

    /** The parameters of the last argument take linear terms centred. */
    private void read(Study study, Wanted wanted, ColumnTerms maker, BitSet fixed) {
        dropped.addAll(wanted.passedOver);
        List<Entry> varying = new ArrayList<>();
        BiConsumer<ColumnTerms.Read, BitSet> add = (read, on) -> {
            if (read.varies() && search.candidates().isEmpty() && !Matrices.allFinite(read.values()))
                dropped.add(new Candidates.Dropped(read.definition().name(), Candidates.NO_COVARIATE, ""));
            else (read.varies() ? varying : entries).add(new Entry(Candidate.of(read.definition(), read.values()), on));
        };
        wanted.columns.forEach((column, on) -> {
            List<ColumnTerms.Read> terms = maker.of(column);
            if (terms.isEmpty()) dropped.add(new Candidates.Dropped(column.name(), Candidates.CONSTANT, ""));
            BitSet untaken = those(on, p -> !taken.contains(Words.fold(names.get(p) + "~" + column.name())));
            BitSet free =
                    terms.size() == 1 && terms.get(0).definition().kind() == Definition.Kind.LINEAR ? on : untaken;
            for (ColumnTerms.Read term : terms) {
                ColumnTerms.Read centred = free.intersects(fixed) ? maker.centred(column, term) : null;
                BitSet plain = centred == null ? free : those(free, p -> !fixed.get(p));
                if (centred == null || !plain.isEmpty()) add.accept(term, plain);
                if (centred != null) add.accept(centred, those(untaken, fixed::get));
            }
        });
        wanted.expressions.forEach((definition, on) -> {
            Covariate read = definition.read(study);
            add.accept(new ColumnTerms.Read(definition, read.bySubject(), read.varies()), on);
        });
        maker.warnOfCodes();
        constantCount = entries.size();
        entries.addAll(varying);
        if (varying.stream().mapToInt(entry -> entry.parameters().cardinality()).sum() > MOST_VARYING)
            throw new InputException(
                    search.place(),
                    "more than " + MOST_VARYING
                            + " candidates change within subjects, counting each form on each parameter",
                    "Give fewer --parameters, or list fewer candidates: "
                            + Remedy.set(
                                    study,
                                    "candidates",
                                    List.of(definition(constantCount).column())));
        size = entries.size();
        wanted.variants.forEach(
                (file, byParameter) -> add(Objects.requireNonNull(file.source.genotypes()), file.rows, byParameter));
    }

    private static BitSet those(BitSet parameters, IntPredicate test) {
        BitSet chosen = new BitSet();
        parameters.stream().filter(test).forEach(chosen::set);
        return chosen;
    }

    private void add(Genotypes genotypes, int[] samples, BitSet[] wanted) {
        panels.add(new Panel(genotypes, samples, wanted, size));
        size = Math.addExact(size, Math.multiplyExact(genotypes.variants().size(), codings.size()));
    }

    /** The same terms for some of the study's subjects. */
    public Offer of(Study part, int[] chosen) {
        Offer offer = new Offer(part, parameters, chosen.length);
        for (Entry entry : entries)
            offer.entries.add(new Entry(
                    Candidate.of(
                            entry.candidate().definition(),
                            Matrices.select(entry.candidate().term().values(), chosen)),
                    entry.parameters()));
        offer.constantCount = constantCount;
        offer.size = entries.size();
        for (Panel panel : panels)
            offer.add(
                    panel.genotypes(),
                    Arrays.stream(chosen).map(i -> panel.samples()[i]).toArray(),
                    panel.wanted());
        return offer;
    }

    public int size() {
        return size;
    }

    public int subjects() {
        return subjects;
    }

    /** The rows before this are of columns that are constant within subjects. */
    public int firstVarying() {
        return constantCount;
    }

    /** The rows from here on are of variants on disk. */
    public int firstStreamed() {
        return entries.size();
    }

    public List<Panel> panels() {
        return Collections.unmodifiableList(panels);
    }

    public List<Search.Coding> codings() {
        return codings;
    }

    public int[] parameters() {
        return parameters.clone();
    }

    /** Such as CL~WT. */
    public String coefficientName(int parameter, int row) {
        return names.get(parameter) + "~" + definition(row).name();
    }

    /** A term is rare if fewer subjects than this differ from the rest: by default 1% of them, from 3 to 20. */
    public int leastCount() {
        return leastCount;
    }

    List<Candidates.Dropped> dropped() {
        return dropped;
    }

    private Panel panel(int row) {
        int p = panels.size() - 1;
        while (panels.get(p).firstRow() > row) p--;
        return panels.get(p);
    }

    private int variant(Panel panel, int row) {
        return (row - panel.firstRow()) / codings.size();
    }

    public Definition definition(int row) {
        if (row < entries.size()) return entries.get(row).candidate().definition();
        Panel panel = panel(row);
        return Definition.of(
                panel.genotypes().variants().get(variant(panel, row)),
                codings.get((row - panel.firstRow()) % codings.size()));
    }

    /** Whether the model file offers the row to the parameter. */
    public boolean isFor(int parameter, int row) {
        return row < entries.size()
                ? entries.get(row).parameters().get(parameter)
                : panel(row).wanted()[parameter].get(variant(panel(row), row));
    }

    /** Whether the model has every candidate already, as one that a selection wrote may. */
    public boolean isExhausted() {
        return size > 0 && IntStream.range(0, size).noneMatch(this::isWanted);
    }

    public boolean isWanted(int row) {
        for (int p : parameters) {
            if (isFor(p, row)) return true;
        }
        return false;
    }

    /** Whether it may also act there, since the model does not list that effect already. */
    public boolean allows(int parameter, int row) {
        return isFor(parameter, row) && !listed.contains(Words.fold(coefficientName(parameter, row)));
    }

    /** A variant is read from its file. */
    public Candidate candidate(int row) {
        if (row < entries.size()) return entries.get(row).candidate();
        Definition definition = definition(row);
        double[] values = copies(row);
        Arrays.setAll(values, i -> definition.coding().of(values[i]));
        return Candidate.of(definition, values);
    }

    /** A variant's copies in each subject, NaN where missing; for a column, its term's values. */
    double[] copies(int row) {
        return row < entries.size()
                ? entries.get(row).candidate().term().values()
                : panel(row)
                        .genotypes()
                        .counts(variant(panel(row), row), panel(row).samples());
    }

    /** The names of the coefficients whose terms change within subjects. */
    public List<String> varyingCoefficients() {
        List<String> all = new ArrayList<>();
        for (int row = constantCount; row < entries.size(); row++) {
            for (int p : parameters) {
                if (allows(p, row)) all.add(coefficientName(p, row));
            }
        }
        return all;
    }
}

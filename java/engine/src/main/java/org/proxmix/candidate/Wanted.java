package org.proxmix.candidate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.proxmix.api.InputException;
import org.proxmix.covariate.CovariateFile;
import org.proxmix.covariate.Covariates;
import org.proxmix.covariate.Effects;
import org.proxmix.covariate.Formula;
import org.proxmix.data.genotype.Genotypes;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.model.Search;
import org.proxmix.study.Study;
import org.proxmix.toml.Parser;

/** Which columns, variants and expressions a model file offers to which parameters. */
final class Wanted {
    /** What a data file often holds beside covariates: other clocks, other forms of DV, flags, and an earlier run's results. */
    private static final Pattern NO_COVARIATE = Pattern.compile(
            "C|ROW|ROWID|NUM|LINE|REC|RECORD|X?INDEX|U?SUBJ(ID|ECT)?|PTNO|DAT[E123]|CLOCK|.*TIME.*|TA[DF]|TAFD|TALD|TS[FL]D|NT|[AN][FPR]?RLT|[LO]N?DV|LOGDV|DV.*|CONC.*|[BA]LQ|BQL|B?L?LOQ|FLAG|ROUTE|[CIE]?(PRED|W?RES)I?|NPDE?|ETA?\\d+");

    /** A column that changes on more of a subject's rows than this share is a clock or a response, unless the model file names it. */
    private static final double MOST_CHANGES = 0.5;

    /** For each, the parameters that it may act on. */
    final Map<Column, BitSet> columns = new LinkedHashMap<>();

    final Map<Definition, BitSet> expressions = new LinkedHashMap<>();

    /** By file and then by parameter, the variants. */
    final Map<CovariateFile, BitSet[]> variants = new LinkedHashMap<>();

    /** The data file's spare columns that were not offered. */
    final List<Candidates.Dropped> passedOver = new ArrayList<>();

    private final Study study;
    private final Search search;
    private final Map<String, Column> available = new LinkedHashMap<>();

    /** The variants that the model file names in full, found in one pass. */
    private final Map<String, Map<CovariateFile, Integer>> named = new HashMap<>();

    Wanted(Study study, int[] parameters) {
        this.study = study;
        search = study.analysis().search();
        BitSet all = new BitSet();
        for (int p : parameters) all.set(p);
        for (CovariateFile file : study.covariateFiles()) {
            Set<String> own = new HashSet<>();
            for (Column column : file.columns()) {
                if (!own.add(column.name()))
                    throw new InputException(
                            file.table.source(),
                            "two columns are named " + Words.quote(column.name()),
                            "Rename or remove one");
                available.putIfAbsent(column.name(), column);
                if (search.candidates().isEmpty() && !file.source.isAncestry())
                    offer(Objects.requireNonNull(available.get(column.name())), all);
            }
            if (search.candidates().isEmpty() && file.source.genotypes() != null) {
                for (int p : parameters)
                    variants(file)[p].set(0, file.source.genotypes().variants().size());
            }
        }
        for (Column column : study.records().table().columns()) {
            if (study.records().roles().describesEvents(column) || column.name().isEmpty() || column.isDerived)
                continue;
            available.put(column.name(), column);
            if (search.candidates().isEmpty() && study.covariateFiles().isEmpty()) offerSpare(column, all);
        }
        Set<String> written =
                search.candidates().values().stream().flatMap(List::stream).collect(Collectors.toSet());
        if (!written.isEmpty())
            eachVariant(
                    written::contains,
                    (file, variant) -> named.computeIfAbsent(name(file, variant), unused -> new LinkedHashMap<>())
                            .put(file, variant));
        search.candidates().forEach((parameter, texts) -> {
            BitSet on = new BitSet();
            if (parameter.equals(Search.ALL)) on.or(all);
            else on.set(study.model().indexOf(parameter));
            for (String text : texts) match(text, on);
        });
    }

    private void offer(Column column, BitSet on) {
        columns.computeIfAbsent(column, unused -> new BitSet()).or(on);
    }

    private BitSet[] variants(CovariateFile file) {
        return variants.computeIfAbsent(
                file,
                unused -> Stream.generate(BitSet::new)
                        .limit(study.model().parameters().size())
                        .toArray(BitSet[]::new));
    }

    private void offerSpare(Column column, BitSet on) {
        Covariates covariates = study.covariates();
        boolean usable = !NO_COVARIATE.matcher(Words.fold(column.name())).matches()
                && !study.records().roles().all().containsValue(column)
                && covariates.changes(column) <= MOST_CHANGES
                && !(covariates.isText(column) && Effects.hasTooManyLevels(covariates, column));
        Optional<String> flaw =
                usable && !covariates.isText(column) ? covariates.firstNonNumber(column) : Optional.empty();
        if (flaw.isPresent())
            study.notes()
                    .warn(
                            flaw.get()
                                    + ", which is not a number, so the column was not tried. Write a number there, or a dot if it is missing.");
        else if (usable) offer(column, on);
        else passedOver.add(new Candidates.Dropped(column.name(), Candidates.NO_COVARIATE, ""));
    }

    /** An exact name wins over a pattern, and a pattern over an expression. */
    private void match(String text, BitSet on) {
        Pattern pattern = Pattern.compile(Pattern.quote(text).replace("*", "\\E.*\\Q"), Pattern.CASE_INSENSITIVE);
        if (available.containsKey(text)) offer(Objects.requireNonNull(available.get(text)), on);
        else if (named.containsKey(text)) named.get(text).forEach((file, variant) -> offer(file, variant, on));
        else if (!offerAll(name -> pattern.matcher(name).matches(), on)) expression(text.strip(), on);
    }

    private boolean offerAll(Predicate<String> matches, BitSet on) {
        List<Column> found = available.values().stream()
                .filter(column -> matches.test(column.name()))
                .toList();
        for (Column column : found) offer(column, on);
        return eachVariant(matches, (file, variant) -> offer(file, variant, on)) + found.size() > 0;
    }

    private void offer(CovariateFile file, int variant, BitSet on) {
        for (int p = on.nextSetBit(0); p >= 0; p = on.nextSetBit(p + 1)) variants(file)[p].set(variant);
    }

    private static String name(CovariateFile file, int variant) {
        return Objects.requireNonNull(file.source.genotypes()).variants().name(variant);
    }

    /** Says how many matched. */
    private int eachVariant(Predicate<String> matches, BiConsumer<CovariateFile, Integer> action) {
        int count = 0;
        for (CovariateFile file : study.covariateFiles()) {
            Genotypes genotypes = file.source.genotypes();
            for (int j = 0; genotypes != null && j < genotypes.variants().size(); j++) {
                if (!matches.test(name(file, j))) continue;
                action.accept(file, j);
                count++;
            }
        }
        return count;
    }

    private void expression(String text, BitSet on) {
        Definition definition = Definition.expression(study, text);
        if (definition != null
                && definition.kind() == Definition.Kind.LINEAR
                && offerAll(definition.name()::equals, on)) return;
        if (definition == null || definition.kind() == Definition.Kind.LINEAR) {
            // What is plainly an expression gets its own fault.
            if (text.matches(".*[(<>=].*"))
                new Formula(Parser.parse(text, search.place())).withGaps(study.covariates(), text, search.place());
            throw new InputException(
                    search.place(),
                    "no column matches the candidate " + Words.quote(text),
                    Words.suggest(text, study.covariates().names()));
        }
        for (String name : new Formula(definition.expression(search.place())).columns())
            study.covariates().requireCovariate(name, search.place());

        expressions.computeIfAbsent(definition, unused -> new BitSet()).or(on);
    }
}

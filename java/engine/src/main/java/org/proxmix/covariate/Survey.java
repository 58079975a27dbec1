package org.proxmix.covariate;

import java.util.Arrays;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.model.Builtin;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Keeps how each column and term was read, for the codebook that a fit leaves. What an earlier codebook says is kept. */
final class Survey {
    /** Numbers that the model tests for equality are codes, if they have at most so many values. */
    private static final int MOST_CODES = 12;

    /** The mean over the subjects of a column as numbers, and of its levels' indicators. */
    private record Reading(Map<String, Double> shares, OptionalDouble mean, Codebook.Gaps gaps) {
        static final Reading NONE = new Reading(Map.of(), OptionalDouble.empty(), Codebook.Gaps.UNKNOWN);
    }

    private final Covariates covariates;
    private final Levels levels;
    private final Map<String, Reading> readings = new HashMap<>();
    private final Map<String, Double> termMeans = new LinkedHashMap<>();

    Survey(Covariates covariates, Levels levels) {
        this.covariates = covariates;
        this.levels = levels;
    }

    /** Of those that are known; NaN if none is. */
    static double mean(double[] values) {
        return Arrays.stream(values).filter(Double::isFinite).average().orElse(Double.NaN);
    }

    /** A part of a study is coded as the whole. */
    synchronized void copyInto(Survey part) {
        part.readings.putAll(readings);
        part.termMeans.putAll(termMeans);
    }

    synchronized void note(Column column, @Nullable String level, double[] bySubject, Codebook.Gaps gaps) {
        Reading earlier = readings.getOrDefault(column.name(), Reading.NONE);
        Map<String, Double> shares = new TreeMap<>(Levels::compare);
        shares.putAll(earlier.shares);
        if (level != null) shares.putIfAbsent(level, mean(bySubject));
        readings.put(
                column.name(),
                new Reading(
                        shares,
                        level == null ? OptionalDouble.of(mean(bySubject)) : earlier.mean,
                        gaps == Codebook.Gaps.NO ? gaps : earlier.gaps));
    }

    synchronized void noteTerm(String name, double[] bySubject) {
        termMeans.putIfAbsent(name, mean(bySubject));
    }

    synchronized Map<String, Codebook.Entry> entries(Collection<Column> columns, Model model) {
        Set<String> tested = testedForEquality(model);
        Map<String, Codebook.Entry> entries = new LinkedHashMap<>(
                covariates.estimates() ? Map.of() : covariates.codebook().entries());
        for (Column column : columns) {
            Reading reading = readings.get(column.name());
            if (reading != null
                    && !column.isDerived
                    && (covariates.estimates() || covariates.codebook().find(column.name()) == null))
                entries.put(column.name(), entry(column, reading, tested));
        }
        termMeans.forEach((name, mean) -> entries.put(
                name,
                Codebook.Entry.BLANK.withMean(
                        known(covariates.codebook().get(name).mean(), mean))));
        return entries;
    }

    private static double known(double earlier, double own) {
        return Double.isNaN(earlier) ? own : earlier;
    }

    /** Folded names. */
    private static Set<String> testedForEquality(Model model) {
        Set<String> names = new HashSet<>();
        for (Statement statement : model.statements()) {
            for (Node node : statement.value().all()) {
                if (!(node instanceof Node.Call call
                        && (call.function() == Builtin.EQUAL || call.function() == Builtin.UNEQUAL))) continue;
                for (Node side : call.arguments()) {
                    if (side instanceof Node.Name name) names.add(Words.fold(name.name()));
                }
            }
        }
        return names;
    }

    private Codebook.Entry entry(Column column, Reading reading, Set<String> tested) {
        DoubleSummaryStatistics range = covariates
                .allRows(column)
                .mapToDouble(column::numberOrNaN)
                .filter(Double::isFinite)
                .summaryStatistics();
        List<String> named = reading.shares.isEmpty() ? codes(column, reading, tested) : withNamed(column, reading);
        List<String> alleles = covariates.codebook().get(column.name()).alleles();
        return new Codebook.Entry(
                named,
                reading.shares.isEmpty() ? List.of() : shares(column, named, reading),
                known(covariates.values.fittedMean(column, null), reading.mean.orElse(Double.NaN)),
                reading.mean.isPresent() && range.getCount() > 0 ? List.of(range.getMin(), range.getMax()) : List.of(),
                reading.gaps,
                covariates.alleles(column).size() > alleles.size() ? covariates.alleles(column) : alleles);
    }

    /** The levels, with any that the model names and no subject has. */
    private List<String> withNamed(Column column, Reading reading) {
        List<String> present = levels.of(column);
        return Stream.concat(
                        present.stream(),
                        reading.shares.keySet().stream().filter(level -> Levels.indexOf(present, level) < 0))
                .toList();
    }

    /** The values of a column of numbers, if they are codes: two neighbouring small ones, or a few that the model tells apart. */
    private List<String> codes(Column column, Reading reading, Set<String> tested) {
        if (covariates.isVariant(column) || reading.gaps == Codebook.Gaps.NO) return List.of();
        double[] values = covariates
                .allRows(column)
                .mapToDouble(row -> column.numberOrNaN(row) + 0.0)
                .filter(Double::isFinite)
                .distinct()
                .limit(MOST_CODES + 1)
                .sorted()
                .toArray();
        boolean binary = values.length == 2 && (values[0] == 0 || values[0] == 1) && values[1] == values[0] + 1;
        boolean few = tested.contains(Words.fold(column.name()))
                && values.length <= MOST_CODES
                && Arrays.stream(values).allMatch(value -> value == Math.rint(value));
        return binary || few ? Arrays.stream(values).mapToObj(Words::number).toList() : List.of();
    }

    /** By each subject's first value. */
    private List<Double> shares(Column column, List<String> named, Reading reading) {
        int[] firsts = IntStream.range(0, covariates.subjects().size())
                .flatMap(i -> Arrays.stream(covariates.rows(column, i))
                        .filter(row -> !column.isMissing(row))
                        .limit(1))
                .toArray();
        return named.stream()
                .map(level -> known(
                        covariates.values.fittedMean(column, level),
                        known(
                                reading.shares.getOrDefault(level, Double.NaN),
                                (double) Arrays.stream(firsts)
                                                .filter(row -> column.matches(row, level))
                                                .count()
                                        / Math.max(1, firsts.length))))
                .toList();
    }
}

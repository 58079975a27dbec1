package org.proxmix.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.Column;
import org.proxmix.data.Words;
import org.proxmix.language.ModelFile;
import org.proxmix.math.Matrices;

/** The terms among which a selection chooses, and the parameters that they may act on. */
public final class Candidates {
    private final Study study;
    private final List<Term> terms = new ArrayList<>();
    private final List<Integer> firstOfColumn = new ArrayList<>();
    private final int[] parameters;
    private final double[] means;
    private final double[] spreads;
    private final Set<String> listed = new HashSet<>();

    public Candidates(Study study) {
        this.study = study;
        ModelFile model = study.model();
        List<String> chosen = model.selection().parameters();
        parameters = Matrices.indices(
                model.parameters().size(),
                p -> chosen.isEmpty()
                        ? study.structure().latentOf(p) >= 0
                        : chosen.contains(model.parameters().get(p).name()));
        List<String> constant = new ArrayList<>();
        for (Column column : columns()) {
            List<Term> found = read(column);
            if (found.isEmpty()) constant.add(column.name());
            for (int i = 0; i < found.size(); i++) firstOfColumn.add(terms.size());
            terms.addAll(found);
        }
        if (!constant.isEmpty())
            study.notes()
                    .warn("Left out " + Words.count(constant.size(), "constant candidate") + ": " + Words.list(constant)
                            + ".");
        if (terms.isEmpty() || parameters.length == 0) {
            throw new InputException(
                    model.selection().place(),
                    "there is nothing to select",
                    "Give candidates that vary between subjects, and parameters under [select]");
        }
        means = new double[terms.size()];
        spreads = new double[terms.size()];
        for (int j = 0; j < means.length; j++) {
            means[j] = Matrices.mean(terms.get(j).values());
            spreads[j] = Matrices.spread(terms.get(j).values());
        }
        for (Design.Coefficient coefficient : study.start().design().coefficients())
            listed.add(Words.fold(coefficient.name()));
    }

    private Collection<Column> columns() {
        ModelFile.Selection selection = study.model().selection();
        CovariateFile file = study.covariates();
        Map<String, Column> available = new LinkedHashMap<>();
        if (file != null) {
            for (Column column : file.table.columns()) {
                if (!column.equals(file.ids) && available.put(column.name(), column) != null) {
                    throw new InputException(
                            file.table.source(),
                            "two columns are named " + Words.quote(column.name()),
                            "Rename or remove one");
                }
            }
        }
        if (selection.candidates().isEmpty()) {
            if (file != null) return available.values();
            throw new InputException(
                    selection.place(),
                    "there are no candidate covariates",
                    "Give a covariates file under [data], or list columns under [select]: candidates = [\"WT\", \"AGE\"]");
        }
        for (Column column : study.records().table().columns()) {
            if (!study.records().roles().all().containsValue(column)) available.putIfAbsent(column.name(), column);
        }
        Set<Column> matching = new LinkedHashSet<>();
        for (String wanted : selection.candidates()) {
            Pattern pattern = Pattern.compile(Pattern.quote(wanted).replace("*", "\\E.*\\Q"), Pattern.CASE_INSENSITIVE);
            List<Column> found = available.containsKey(wanted)
                    ? List.of(available.get(wanted))
                    : available.values().stream()
                            .filter(column -> pattern.matcher(column.name()).matches())
                            .toList();
            if (found.isEmpty())
                throw new InputException(
                        selection.place(),
                        "no column matches the candidate " + Words.quote(wanted),
                        Words.suggest(wanted, available.keySet()));
            matching.addAll(found);
        }
        return matching;
    }

    private List<Term> read(Column column) {
        Features features = study.features();
        String place = study.model().selection().place();
        if (features.isText(column))
            return new Effects(features, study.subjects()).indicators(column.name(), column, place);
        double[] values = Effects.constant(features.read(column, null), place);
        boolean varies = false;
        for (double value : values) varies |= value != values[0];
        return varies ? List.of(new Term(column.name(), values)) : List.of();
    }

    public int termCount() {
        return terms.size();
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

    public double mean(int term) {
        return means[term];
    }

    public double spread(int term) {
        return spreads[term];
    }

    /** The terms with mean 0 and mean square 1. */
    public double[][] standardized() {
        double[][] standardized = new double[terms.size()][];
        for (int j = 0; j < standardized.length; j++) {
            standardized[j] = terms.get(j).values().clone();
            for (int i = 0; i < standardized[j].length; i++)
                standardized[j][i] = (standardized[j][i] - means[j]) / spreads[j];
        }
        return standardized;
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
                        terms.get(term),
                        study.model().selection().coefficient(),
                        term);
    }

    /** The coefficient with a name such as {@code CL~rs476}, or null. */
    public Design.@Nullable Coefficient find(String name) {
        int tilde = name.indexOf('~');
        int parameter = tilde < 0 ? -1 : study.model().indexOf(name.substring(0, tilde));
        for (int j = 0; parameter >= 0 && j < terms.size(); j++) {
            if (terms.get(j).name().equals(name.substring(tilde + 1))) return coefficient(parameter, j);
        }
        return null;
    }
}

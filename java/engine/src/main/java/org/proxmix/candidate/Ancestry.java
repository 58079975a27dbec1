package org.proxmix.candidate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.proxmix.api.InputException;
import org.proxmix.covariate.CovariateFile;
import org.proxmix.covariate.Loadings;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Search;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Term;
import org.proxmix.study.Study;

/**
 * Principal components of the genotypes.
 *
 * @param scores by the component's name, and then in the order of the IDs
 * @param loadings for other subjects' scores; none unless the components were found from the genotypes
 * @param source where they come from, for people; empty if there are no genotypes to judge by
 */
public record Ancestry(List<String> ids, Map<String, double[]> scores, String source, Loadings loadings)
        implements Serializable {
    public static final Ancestry NONE = new Ancestry(List.of(), Map.of(), "");

    /** A component that a parameter's listed effects explain to this share is not added to it. */
    private static final double EXPLAINED = 0.95;

    public Ancestry(List<String> ids, Map<String, double[]> scores, String source) {
        this(ids, scores, source, Loadings.NONE);
    }

    /** Those of an .eigenvec file if there is one, and otherwise as many as the model file or the genotypes say. */
    public static Ancestry of(Study study, Offer offer) {
        Search search = study.analysis().search();
        if (search.ancestry().orElse(1) == 0) return NONE;
        List<String> ids = study.subjects().stream().map(Subject::id).toList();
        Map<String, double[]> scores = new LinkedHashMap<>();
        for (CovariateFile file : study.covariateFiles()) {
            if (!file.source.isAncestry()) continue;
            List<Column> columns = file.columns();
            if (search.ancestry().orElse(0) > columns.size())
                throw new InputException(
                        search.place(),
                        "ancestry is " + search.ancestry().getAsInt() + ", but " + file.table.source() + " has "
                                + Words.count(columns.size(), "component"),
                        "Ask for fewer");
            for (Column column : columns.subList(0, search.ancestry().orElse(columns.size())))
                scores.put(
                        column.name(),
                        Candidate.of(
                                        new Definition("", "", Definition.Kind.LINEAR, "", null),
                                        study.covariates()
                                                .readWithGaps(column, null)
                                                .bySubject())
                                .term()
                                .values());
            return new Ancestry(ids, scores, "read from " + file.table.source());
        }
        PrincipalComponents components = new PrincipalComponents(study, offer);
        String prefix = study.covariates().find("PC1") == null ? "PC" : "ancestry";
        for (double[] component : components.scores()) scores.put(prefix + (scores.size() + 1), component);
        return new Ancestry(
                ids,
                scores,
                components.variants() == 0 ? "" : "from " + Words.count(components.variants(), "common variant"),
                components.loadings());
    }

    /** It has the scores of all the study's subjects. */
    Term term(String name, Study study) {
        double[] known = scores.get(name);
        if (known == null)
            throw new InputException(
                    "--from",
                    "the result has no component " + Words.quote(name),
                    "Use the result.json of a selection, unchanged");
        Map<String, Double> byId = new HashMap<>();
        for (int i = 0; i < known.length; i++) byId.put(ids.get(i), known[i]);
        return new Term(
                name,
                study.subjects().stream()
                        .mapToDouble(subject -> Objects.requireNonNull(byId.get(subject.id())))
                        .toArray());
    }

    /** The names of the coefficients to add to the parameters on which variants may act. */
    public List<String> adjustments(Study study, int[] parameters) {
        List<String> names = new ArrayList<>();
        for (int p : parameters) {
            List<double[]> basis = new ArrayList<>();
            for (Design.Coefficient listed : study.start().design().coefficients()) {
                if (listed.parameter() == p && !listed.fixed())
                    Matrices.extendBasis(basis, listed.term().values(), Matrices.NEW_SHARE);
            }
            scores.forEach((name, values) -> {
                double mean = Matrices.mean(values);
                if (Matrices.extendBasis(
                        basis, Arrays.stream(values).map(value -> value - mean).toArray(), 1 - EXPLAINED))
                    names.add(study.model().parameters().get(p).name() + "~" + name);
            });
        }
        return names;
    }
}

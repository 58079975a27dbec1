package org.proxmix.run;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.candidate.Additions;
import org.proxmix.covariate.Covariates;
import org.proxmix.data.table.Codebook;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.model.Statement;
import org.proxmix.output.Json;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;
import org.proxmix.study.FollowUp;
import org.proxmix.study.Study;

/** The {@code codebook} and the {@code recurring} of a {@code result.json}: writes them, reads them, and makes up for their absence. */
public final class StoredCodebook {
    private StoredCodebook() {}

    /** Of a fitted study. */
    public static Codebook of(Study study, Theta estimates) {
        // Reading the selected terms by name, as a later run will, enters them and their columns.
        Additions.named(
                study,
                estimates.design().candidates().stream()
                        .map(Design.Coefficient::name)
                        .toList());
        List<Endpoint> endpoints = study.model().endpoints();
        return new Codebook(
                study.covariates().coding(study.analysis().model()),
                IntStream.range(0, endpoints.size())
                        .filter(e -> endpoints.get(e).response() == Response.EVENT && new FollowUp(study, e).repeated())
                        .mapToObj(e -> endpoints.get(e).variable().name())
                        .toList(),
                Codebook.Extent.WHOLE);
    }

    /** For a model file, in which each effect says itself what its term takes where it is missing. */
    public static Map<String, Object> columns(Study study, Theta estimates) {
        Map<String, Object> fields = of(study, estimates).fields();
        fields.keySet().removeIf(name -> study.covariates().find(name) == null);
        return fields;
    }

    /** The members of {@code result.json} that hold one. */
    public static Map<String, Object> toJson(Codebook codebook) {
        Map<String, Object> json = Json.object("codebook", codebook.fields());
        if (!codebook.recurring().isEmpty()) json.put("recurring", codebook.recurring());
        return json;
    }

    /** That of a result of the model. Releases before the codebook left a part of it in the names of their estimates. */
    static Codebook read(Path file, Model model, Provenance provenance) {
        Map<?, ?> result = StoredResult.parse(file, StoredResult.FORMAT);
        Map<String, Codebook.Entry> entries = new LinkedHashMap<>();
        if (result.get("codebook") instanceof Map<?, ?> stored) {
            stored.forEach((name, fields) -> entries.put(name.toString(), entry(fields)));
            return new Codebook(entries, StoredResult.texts(result.get("recurring")), Codebook.Extent.WHOLE);
        }
        if (StoredResult.hasInputs(result, provenance, "data")
                && StoredResult.hasInputs(result, provenance, "covariates")) return Codebook.EMPTY;
        addLevels(entries, model, StoredResult.values(file).keySet());
        if (Json.at(result, "selection", "terms") instanceof List<?> terms)
            terms.forEach(term -> addAllele(entries, term));
        return new Codebook(entries, List.of(), Codebook.Extent.PARTIAL);
    }

    private static Codebook.Entry entry(@Nullable Object fields) {
        return new Codebook.Entry(
                StoredResult.texts(Json.at(fields, "levels")),
                numbers(Json.at(fields, "shares")),
                Json.at(fields, "mean") instanceof Double mean ? mean : Double.NaN,
                numbers(Json.at(fields, "range")),
                Objects.equals(Json.at(fields, "flag"), true) ? Codebook.Gaps.NO : Codebook.Gaps.UNKNOWN,
                StoredResult.texts(Json.at(fields, "alleles")));
    }

    private static List<Double> numbers(@Nullable Object json) {
        return Arrays.stream(StoredResult.numbers(json)).boxed().toList();
    }

    /** A categorical effect has an estimate such as CL~LIVER=severe for each level but the reference. */
    private static void addLevels(Map<String, Codebook.Entry> entries, Model model, Set<String> estimates) {
        for (Statement statement : model.statements()) {
            for (Node node : statement.value().all()) {
                if (!(node instanceof Node.Term term) || estimates.contains(statement.name() + "~" + term.text()))
                    continue;
                String stem = statement.name() + "~" + term.text() + "=";
                List<String> levels = new ArrayList<>(estimates.stream()
                        .filter(name -> name.startsWith(stem))
                        .map(name -> name.substring(stem.length()))
                        .toList());
                if (levels.isEmpty() || (term.reference() == null && entries.containsKey(term.text()))) continue;
                levels.add(0, Objects.requireNonNullElse(term.reference(), Codebook.UNNAMED_REFERENCE));
                if (term.reference() != null) levels.sort(Covariates.LEVEL_ORDER);
                entries.put(term.text(), Codebook.Entry.BLANK.withLevels(levels));
            }
        }
    }

    private static void addAllele(Map<String, Codebook.Entry> entries, Object finding) {
        if (Objects.equals(Json.at(finding, "selected"), true)
                && Json.at(finding, "term") instanceof String term
                && Json.at(finding, "allele") instanceof String allele
                && !allele.isEmpty())
            entries.put(
                    Additions.termOf(term).replaceFirst("(>0|=2)$", ""),
                    Codebook.Entry.BLANK.withAlleles(List.of(allele)));
    }
}

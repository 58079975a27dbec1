package org.proxmix.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.candidate.Ancestry;
import org.proxmix.covariate.CovariateFile;
import org.proxmix.covariate.Loadings;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.output.Json;
import org.proxmix.study.Study;

/** Gives a study's subjects their places on the components of ancestry that a stored result was adjusted for. */
public final class StoredAncestry {
    /** A subject is projected if it has calls of the first share of the variants, and without a warning from the second. */
    private static final double LEAST_CALLED = 0.3;

    private static final double WELL_CALLED = 0.8;

    private final Map<?, ?> result;
    private final Study study;
    private final Provenance provenance;
    private final List<String> ids;
    private final List<String> components = new ArrayList<>();

    /** By ID, the components of the fit's own subjects. */
    private final Map<String, double[]> fitted = new HashMap<>();

    /** The same for the study's subjects, as they are found. */
    private final Map<String, double[]> placed = new LinkedHashMap<>();

    private StoredAncestry(Map<?, ?> result, Study study, Provenance provenance) {
        this.result = result;
        this.study = study;
        this.provenance = provenance;
        ids = study.subjects().stream().map(Subject::id).toList();
        List<String> own = StoredResult.texts(Json.at(member(result), "ids"));
        List<double[]> scores = new ArrayList<>();
        if (Json.at(member(result), "scores") instanceof Map<?, ?> stored)
            stored.forEach((name, json) -> {
                double[] values = StoredResult.numbers(json);
                if (values.length != own.size() || !Matrices.allFinite(values)) return;
                components.add(name.toString());
                scores.add(values);
            });
        for (int i = 0; i < own.size(); i++) fitted.put(own.get(i), across(scores, i));
    }

    private static double[] across(List<double[]> scores, int subject) {
        return scores.stream().mapToDouble(values -> values[subject]).toArray();
    }

    /** A selection's own, or the copy in a result that started from one. */
    static @Nullable Object member(Map<?, ?> result) {
        return result.containsKey("ancestry") ? result.get("ancestry") : Json.at(result, "selection", "ancestry");
    }

    /** What a result that starts from another must pass on; empty unless that was adjusted for ancestry. */
    public static Map<String, Object> inherited(Options options) {
        return options.from()
                .filter(StoredResult::isResult)
                .map(file -> member(StoredResult.parse(file, StoredResult.FORMAT)))
                .filter(ancestry -> Json.at(ancestry, "scores") != null)
                .map(ancestry -> Json.object("ancestry", ancestry))
                .orElse(Map.of());
    }

    /** The member {@code loadings} of a result's ancestry. Single precision is far finer than the axes are known. */
    public static Map<String, Object> toJson(Loadings loadings) {
        return Json.object(
                "variants", loadings.variants(),
                "alleles", loadings.alleles(),
                "means", shortened(loadings.means()),
                "weights",
                        Arrays.stream(loadings.weights())
                                .map(StoredAncestry::shortened)
                                .toList());
    }

    private static List<Float> shortened(double[] values) {
        return Arrays.stream(values).mapToObj(value -> (float) value).toList();
    }

    static Ancestry of(Map<?, ?> result, Study study, Provenance provenance) {
        return new StoredAncestry(result, study, provenance).place();
    }

    /** An ID means the fit's subject only in the fit's own files. Any other subject is placed by its genotypes, if that can be done. */
    private Ancestry place() {
        if (components.isEmpty()) return Ancestry.NONE;
        boolean sameGenotypes =
                !study.covariateFiles().isEmpty() && StoredResult.hasInputs(result, provenance, "covariates");
        if (sameGenotypes || StoredResult.hasInputs(result, provenance, "data")) takeByName();
        if (!unplaced().isEmpty()) project();
        for (CovariateFile file : study.covariateFiles()) {
            if (file.source.isAncestry() && !unplaced().isEmpty() && read(file) && !sameGenotypes)
                study.notes()
                        .warn(
                                "The components in " + Words.printable(file.table.source())
                                        + " were taken to be on the fit's axes. That holds only if these subjects were projected onto them.");
        }
        List<String> namesakes = unplaced().stream().filter(fitted::containsKey).toList();
        if (!namesakes.isEmpty())
            study.notes()
                    .warn(
                            "ID " + Words.list(namesakes)
                                    + " got the ancestry of the fit's subjects of those IDs. If they are other people, give them other IDs.");
        takeByName();
        if (!unplaced().isEmpty())
            study.notes()
                    .warn("The result has no ancestry for ID " + Words.list(unplaced())
                            + ", who were taken for average.");
        Map<String, double[]> scores = new LinkedHashMap<>();
        for (int k = 0; k < components.size(); k++) scores.put(components.get(k), component(k));
        return new Ancestry(ids, scores, "");
    }

    private double[] component(int k) {
        double mean = fitted.values().stream()
                .mapToDouble(values -> values[k])
                .average()
                .orElse(0);
        return ids.stream()
                .mapToDouble(id -> placed.containsKey(id) ? placed.get(id)[k] : mean)
                .toArray();
    }

    private List<String> unplaced() {
        return ids.stream().filter(id -> !placed.containsKey(id)).toList();
    }

    private void takeByName() {
        for (String id : unplaced()) {
            if (fitted.containsKey(id)) placed.put(id, fitted.get(id));
        }
    }

    private void project() {
        Loadings.Projection projection = loadings().project(study.covariates());
        List<String> sparse = new ArrayList<>();
        for (int i = 0; i < ids.size(); i++) {
            if (projection.called()[i] < LEAST_CALLED || placed.containsKey(ids.get(i))) continue;
            placed.put(ids.get(i), across(List.of(projection.scores()), i));
            if (projection.called()[i] < WELL_CALLED) sparse.add(ids.get(i));
        }
        if (!sparse.isEmpty())
            study.notes()
                    .warn("The ancestry of ID " + Words.list(sparse)
                            + " is rough, since they lack many of the variants that the fit found it from.");
    }

    private Loadings loadings() {
        Object json = Json.at(member(result), "loadings");
        List<String> variants = StoredResult.texts(Json.at(json, "variants"));
        List<String> alleles = StoredResult.texts(Json.at(json, "alleles"));
        double[] means = StoredResult.numbers(Json.at(json, "means"));
        double[][] weights = Json.at(json, "weights") instanceof List<?> rows
                ? rows.stream().map(StoredResult::numbers).toArray(double[][]::new)
                : new double[0][];
        boolean whole = weights.length == components.size()
                && alleles.size() == variants.size()
                && Stream.concat(Stream.of(means), Arrays.stream(weights))
                        .allMatch(values -> values.length == variants.size() && Matrices.allFinite(values));
        return whole ? new Loadings(variants, alleles, means, weights) : Loadings.NONE;
    }

    /** From an .eigenvec file, unless it lacks a component, or puts any of the fit's subjects elsewhere than the fit did. */
    private boolean read(CovariateFile file) {
        List<double[]> scores = new ArrayList<>();
        for (String name : components) {
            Column column = file.table.find(name);
            if (column == null) return false;
            scores.add(Arrays.stream(file.rows).mapToDouble(column::number).toArray());
        }
        for (int i = 0; i < ids.size(); i++) {
            if (fitted.containsKey(ids.get(i)) && !Arrays.equals(fitted.get(ids.get(i)), across(scores, i)))
                return false;
        }
        for (int i = 0; i < ids.size(); i++) {
            if (Matrices.allFinite(across(scores, i))) placed.putIfAbsent(ids.get(i), across(scores, i));
        }
        return true;
    }
}

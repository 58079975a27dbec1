package org.proxmix.run;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Ancestry;
import org.proxmix.data.event.Subject;
import org.proxmix.infer.Fitter;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.model.Analysis;
import org.proxmix.output.Json;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** Reads the estimates of a {@code result.json} back into a study's parameters. */
public final class StoredResult {
    /** The version of {@code result.json}. */
    public static final int FORMAT = 1;

    private StoredResult() {}

    /** Whether a file is JSON, and so no .ext file. */
    public static boolean isResult(Path file) {
        return InputFiles.startsWith(file, '{');
    }

    /** The estimates, by name. */
    static Map<String, Double> values(Path file) {
        if (!(parse(file, FORMAT).get("estimates") instanceof Map<?, ?> estimates))
            throw new InputException(file.toString(), "it has no estimates", "Use the result.json of a fit");
        Map<String, Double> values = new LinkedHashMap<>();
        estimates.forEach((name, estimate) -> {
            if (estimate instanceof Map<?, ?> entry && entry.get("value") instanceof Double value)
                values.put(name.toString(), value);
        });
        return values;
    }

    /** What a study needs before it can take a selection's estimates. */
    public static Additions additions(Path file, Study study, Provenance provenance) {
        Map<?, ?> result = parse(file, FORMAT);
        return additions(result, StoredAncestry.of(result, study, provenance));
    }

    /** Their names alone. */
    static Additions additions(Path file) {
        return additions(parse(file, FORMAT), Ancestry.NONE);
    }

    private static Additions additions(Map<?, ?> result, Ancestry ancestry) {
        return new Additions(
                texts(result.get("selected")), texts(Json.at(StoredAncestry.member(result), "adjustments")), ancestry);
    }

    /** The latent variables by subject, as [latent variable][subject]; empty unless the result has them for these same subjects. */
    public static double[][] modes(Path file, Study study) {
        if (!(parse(file, FORMAT).get("modes") instanceof Map<?, ?> stored
                        && stored.get("values") instanceof List<?> rows)
                || !texts(stored.get("ids"))
                        .equals(study.subjects().stream().map(Subject::id).toList())) return Fitter.NO_MODES;
        double[][] modes = rows.stream().map(StoredResult::numbers).toArray(double[][]::new);
        return modes.length == study.structure().latentCount()
                        && Arrays.stream(modes)
                                .allMatch(row -> row.length == study.subjects().size() && Matrices.allFinite(row))
                ? modes
                : Fitter.NO_MODES;
    }

    /** Whether this run has read the same files as the result's, in every role that begins so. */
    static boolean hasInputs(Map<?, ?> result, Provenance provenance, String role) {
        Set<@Nullable Object> stored = new HashSet<>();
        if (Json.at(result, "run", "inputs") instanceof Map<?, ?> inputs)
            inputs.forEach((name, input) -> {
                if (name.toString().startsWith(role)) stored.add(Json.at(input, "sha256"));
            });
        return stored.equals(provenance.digests().entrySet().stream()
                .filter(input -> input.getKey().startsWith(role))
                .map(Map.Entry::getValue)
                .collect(Collectors.toSet()));
    }

    /** NaN stands for anything but a number. */
    static double[] numbers(@Nullable Object json) {
        return texts(json).stream().mapToDouble(Numbers::parse).toArray();
    }

    static List<String> texts(@Nullable Object json) {
        return json instanceof List<?> items
                ? items.stream().map(String::valueOf).toList()
                : List.of();
    }

    /** An adjustment for ancestry that the file lacks starts at 0. A control stream has taken its own parameters already. */
    public static Theta read(Path file, Study study) {
        Map<?, ?> result = parse(file, FORMAT);
        Map<String, Double> estimates = values(file);
        Theta start = study.start();
        if (result.get("selected") instanceof List<?> selected)
            start = start.withTerms(Additions.named(
                    study, selected.stream().map(String::valueOf).toList()));
        double[] written = start.natural();
        double[] natural = new double[start.size()];
        Set<String> unused = new LinkedHashSet<>(estimates.keySet());
        Analysis.Nonmem stream = study.analysis().stream();
        if (stream != null) stream.quantities().forEach(quantity -> unused.remove(quantity.name()));
        for (int i = 0; i < natural.length; i++) {
            if (start.isImplicit(i)
                    || (start.parameter(i) >= 0
                            && start.coefficient(i).isAdjustment()
                            && !estimates.containsKey(start.name(i)))) continue;
            Double value = stream == null || start.isCandidate(i)
                    ? estimates.get(start.name(i))
                    : estimates.getOrDefault(start.name(i), written[i]);
            if (value == null && isOtherLevel(study, start.name(i), estimates.keySet().stream())) value = written[i];
            if (value == null) {
                throw new InputException(
                        file.toString(),
                        "it has no estimate of " + Words.quote(start.name(i)),
                        "Use a result of this same model");
            }
            natural[i] = value;
            if (start.isFixed(i) && Math.abs(value - written[i]) > 1e-9 * Math.abs(value))
                study.notes()
                        .warn(start.name(i) + " is fixed at " + TextTable.significant(value, 4) + ", as in "
                                + Words.printable(file.toString()) + ", and not at the model file's "
                                + TextTable.significant(written[i], 4) + ".");
            unused.remove(start.name(i));
        }
        Theta own = start;
        unused.removeIf(
                name -> isOtherLevel(study, name, IntStream.range(0, own.size()).mapToObj(own::name)));
        if (!unused.isEmpty()) {
            throw new InputException(
                    file.toString(),
                    "this model and data have no "
                            + Words.quote(unused.iterator().next()),
                    "Use a result of this same model, with data that has the same covariates and levels");
        }
        Theta theta = start.withNatural(natural);
        // A stream's correlations may lie nearer to 1 than stored ones are taken.
        if (stream != null && Arrays.stream(start.variances()).allMatch(g -> natural[g] == written[g])) {
            for (int g : start.variances()) theta.values()[g] = start.values()[g];
        }
        if (!Matrices.allFinite(theta.values()))
            throw new InputException(
                    file.toString(),
                    "an estimate is outside its distribution's range",
                    "Use a result of this same model");
        return theta;
    }

    /** A new fit may have more or fewer levels of a category than the one that it starts from. */
    private static boolean isOtherLevel(Study study, String coefficient, Stream<String> others) {
        String stem = coefficient.substring(0, coefficient.indexOf('=') + 1);
        return study.purpose() == Study.Purpose.FIT
                && !stem.isEmpty()
                && others.anyMatch(name -> name.startsWith(stem));
    }

    public static Map<?, ?> parse(Path file, int newestFormat) {
        try {
            if (Json.read(InputFiles.text(file)) instanceof Map<?, ?> result
                    && result.get("format") instanceof Double format) {
                if (format <= newestFormat) return result;
                throw new InputException(
                        file.toString(),
                        "its format, " + Words.number(format) + ", is newer than this version reads",
                        "Upgrade Proxmix");
            }
        } catch (IOException malformed) {
            throw new InputException(file.toString(), "it is not complete JSON", "Use the result.json of a fit");
        }
        throw new InputException(file.toString(), "it is not a Proxmix result", "Use the result.json of a fit");
    }
}

package org.proxmix.command;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Words;
import org.proxmix.output.Json;
import org.proxmix.output.ResultFolder;
import org.proxmix.run.FitSignature;
import org.proxmix.run.ModelSource;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;

/** A stored fit, as a comparison sees it. */
final class ComparedFit {
    /** As the user gave it. */
    final String name;

    final double deviance;
    final double aic;
    final double bic;

    /** The names of the estimates that are not fixed. */
    final Set<String> free = new TreeSet<>();

    final Map<String, Double> fixed = new TreeMap<>();

    /** Null for a result that has none, and whose inputs have gone or changed. */
    final @Nullable FitSignature signature;

    private final Path file;
    private final Map<?, ?> result;

    /** From a folder of results, or its {@code result.json}. */
    ComparedFit(Path run) {
        name = run.toString();
        file = Files.isDirectory(run) ? run.resolve(ResultFolder.RESULT) : run;
        result = StoredResult.parse(file, StoredResult.FORMAT);
        if (!(at("minus2LogLik", "value") instanceof Double value
                && at("aic") instanceof Double akaike
                && at("bic") instanceof Double bayes
                && at("estimates") instanceof Map<?, ?> estimates))
            throw new InputException(
                    file.toString(),
                    "it has no likelihood of a mixed model",
                    "Name the results of fit, select or bootstrap");
        deviance = value;
        aic = akaike;
        bic = bayes;
        estimates.forEach((key, estimate) -> {
            if (!Objects.equals(Json.at(estimate, "fixed"), true)) free.add(key.toString());
            else if (Json.at(estimate, "value") instanceof Double held) fixed.put(key.toString(), held);
        });
        FitSignature stored = FitSignature.read(at("run", "signature"));
        signature = stored != null ? stored : signatureFromInputs();
    }

    private @Nullable Object at(String... keys) {
        return Json.at(result, keys);
    }

    /** Releases up to 0.2.0 kept no signature, but the inputs may still be as they were. */
    private @Nullable FitSignature signatureFromInputs() {
        if (!(at("run", "inputs") instanceof Map<?, ?> inputs)) return null;
        Map<String, Path> files = new LinkedHashMap<>();
        try {
            for (Map.Entry<?, ?> input : inputs.entrySet()) {
                if (input.getKey().equals("from")) continue;
                if (!(Json.at(input.getValue(), "path") instanceof String path
                        && Files.isRegularFile(Path.of(path))
                        && InputFiles.sha256(Path.of(path)).equals(Json.at(input.getValue(), "sha256")))) return null;
                files.put(input.getKey().toString(), Path.of(path));
            }
            Path model = files.get("model");
            Path data = files.get("data");
            if (model == null || data == null) return null;
            files.keySet().removeIf(role -> !role.startsWith("covariates"));
            Job job = new Job(
                    new ModelSource.OfFile(model),
                    Options.defaults()
                            .withData(data)
                            .withCovariateFiles(List.copyOf(files.values()))
                            .withFrom(file),
                    Study.Purpose.EVALUATE);
            return FitSignature.of(job.study, job.start());
        } catch (InputException | InvalidPathException unusable) {
            return null;
        }
    }

    String likelihood() {
        return Objects.toString(at("likelihood"), "exact");
    }

    /** The Monte Carlo standard error of the deviance. */
    double error() {
        return at("minus2LogLik", "se") instanceof Double error ? error : 0;
    }

    /** The terms that a selection chose. */
    List<String> selected() {
        return at("selection") != null && at("selected") instanceof List<?> terms
                ? terms.stream().map(String::valueOf).toList()
                : List.of();
    }

    /** Laplace's approximation has two forms. */
    boolean hasLikelihoodOf(ComparedFit other) {
        Object own = at("run", "interaction");
        Object others = other.at("run", "interaction");
        return likelihood().equals(other.likelihood()) && (own == null || others == null || own.equals(others));
    }

    /** Why the deviance is not at a maximum of the plain likelihood, as what follows the fit's name; null if it is. */
    @Nullable
    String whyNoMaximum() {
        String estimatedBy = Objects.toString(at("estimatedBy"), likelihood());
        if (estimatedBy.equals("none")) return "was only evaluated, and not estimated";
        if (!estimatedBy.equals(likelihood()))
            return "was estimated by " + Words.quote(estimatedBy) + ", and not by the likelihood that it reports";
        if (at("run", "options", "lambda") != null) return "has a penalty";
        if (at("prior") != null) return "has priors";
        if (!Objects.equals(at("converged"), true)) return "did not converge";
        return String.valueOf(at("warnings")).contains("Laplace's approximation breaks down")
                ? "has a likelihood whose approximation breaks down"
                : null;
    }

    /** A file may have gained a covariate, so the observations themselves decide where both fits have them. */
    boolean hasObservationsOf(ComparedFit other) {
        if (!agreesWith(other, "subjects") || !agreesWith(other, "observations")) return false;
        if (signature != null && other.signature != null)
            return signature.observations().equals(other.signature.observations());
        if (!Objects.equals(at("data", "columns", "CENS"), other.at("data", "columns", "CENS"))
                || Math.abs(constant() - other.constant()) > 1) return false;
        List<String> rows = rows();
        List<String> others = other.rows();
        if (!rows.isEmpty() && !others.isEmpty()) return rows.equals(others);
        return agreesWith(other, "run", "inputs", "data", "sha256")
                && Stream.of("ID", "TIME", "DV", "LIMIT").allMatch(role -> agreesWith(other, "data", "columns", role));
    }

    private boolean agreesWith(ComparedFit other, String... keys) {
        return Objects.equals(at(keys), other.at(keys));
    }

    /** Log(2 pi) times the number of normal observations, which censored ones are not; NaN if it is not known. */
    private double constant() {
        return at("objective") instanceof Double objective
                ? deviance + (at("prior") instanceof Double prior ? prior : 0) - objective
                : Double.NaN;
    }

    /** The ID, TIME and DV of each observation; none without the fit's own {@code predictions.csv}. */
    private List<String> rows() {
        Path predictions = file.resolveSibling("predictions.csv");
        if (!file.endsWith(ResultFolder.RESULT) || !Files.isRegularFile(predictions)) return List.of();
        Table table = TableReader.read(predictions);
        if (!table.has("IPRED")) return List.of();
        List<Column> columns = table.columns().stream()
                .filter(column -> Set.of("ID", "TIME", "DV").contains(column.name()))
                .toList();
        return IntStream.range(0, table.rowCount())
                .mapToObj(row ->
                        columns.stream().map(column -> column.plainText(row)).collect(Collectors.joining("\t")))
                .sorted()
                .toList();
    }
}

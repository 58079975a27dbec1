package org.proxmix.run;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.table.Column;
import org.proxmix.data.table.Table;

/**
 * What a comparison needs of a fit's results.
 *
 * @param error the Monte Carlo standard error of the deviance
 * @param free the names of the estimates that are not fixed
 * @param data equal for fits to the same file and rows
 * @param rows the ID, TIME and DV of each observation; empty without a {@code predictions.csv}
 */
public record StoredFit(
        String name,
        String likelihood,
        double deviance,
        double error,
        double aic,
        double bic,
        Set<String> free,
        boolean converged,
        boolean penalized,
        String data,
        List<String> rows) {
    /** From a folder of results, or its {@code result.json}. */
    public static StoredFit read(Path run) {
        Path file = Files.isDirectory(run) ? run.resolve("result.json") : run;
        Map<?, ?> result = StoredResult.parse(file, StoredResult.FORMAT);
        if (!(at(result, "minus2LogLik", "value") instanceof Double deviance
                && result.get("aic") instanceof Double aic
                && result.get("bic") instanceof Double bic
                && result.get("estimates") instanceof Map<?, ?> estimates))
            throw new InputException(
                    file.toString(),
                    "it has no likelihood of a mixed model",
                    "Name the results of fit, select or bootstrap");
        Set<String> free = new HashSet<>();
        estimates.forEach((name, estimate) -> {
            if (!Objects.equals(at(estimate, "fixed"), true)) free.add(name.toString());
        });
        return new StoredFit(
                run.toString(),
                result.get("likelihood") instanceof String method ? method : "exact",
                deviance,
                at(result, "minus2LogLik", "se") instanceof Double error ? error : 0,
                aic,
                bic,
                free,
                Objects.equals(result.get("converged"), true),
                at(result, "run", "options", "lambda") != null,
                at(result, "run", "inputs", "data", "sha256") + " " + result.get("subjects") + " "
                        + result.get("observations"),
                file.endsWith("result.json") ? rows(file.resolveSibling("predictions.csv")) : List.of());
    }

    private static @Nullable Object at(@Nullable Object json, String... keys) {
        Object value = json;
        for (String key : keys) value = value instanceof Map<?, ?> object ? object.get(key) : null;
        return value;
    }

    private static List<String> rows(Path predictions) {
        if (!Files.exists(predictions)) return List.of();
        Table table = TableReader.read(predictions);
        List<Column> columns = table.columns().stream()
                .filter(column -> Set.of("ID", "TIME", "DV").contains(column.name()))
                .toList();
        return IntStream.range(0, table.rowCount())
                .mapToObj(
                        row -> columns.stream().map(column -> column.text(row)).collect(Collectors.joining("\t")))
                .sorted()
                .toList();
    }

    /** A file may have gained a covariate, so the observations themselves decide where both fits list them. */
    public boolean hasDataOf(StoredFit other) {
        return (rows.isEmpty() || other.rows.isEmpty()) ? data.equals(other.data) : rows.equals(other.rows);
    }
}

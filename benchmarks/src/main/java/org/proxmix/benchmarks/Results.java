package org.proxmix.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.proxmix.api.Fit;
import org.proxmix.api.Output;
import org.proxmix.output.Json;

/** Reads figures from fits. */
final class Results {
    private Results() {}

    static Object at(String json, String... keys) {
        try {
            Object value = Json.read(json);
            for (String key : keys) value = Objects.requireNonNull(((Map<?, ?>) value).get(key));
            return value;
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    static double seconds(Output output, String part) {
        return (Double) at(output.toJson(), "run", "seconds", part);
    }

    /** The largest difference between two fits' estimates, in the second one's standard errors. */
    static double distance(Fit fit, Fit exact) {
        return distance(name -> value(fit, name), exact);
    }

    static double distance(ToDoubleFunction<String> found, Fit exact) {
        return exact.estimates().entrySet().stream()
                .filter(entry -> entry.getValue().standardError().isPresent())
                .mapToDouble(entry -> Math.abs(found.applyAsDouble(entry.getKey())
                                - entry.getValue().value())
                        / entry.getValue().standardError().orElseThrow())
                .max()
                .orElse(0);
    }

    static double value(Fit fit, String name) {
        return Objects.requireNonNull(fit.estimates().get(name)).value();
    }

    /** Of a table with its header. */
    static double[] column(List<List<Object>> table, int column) {
        return table.stream()
                .skip(1)
                .mapToDouble(row -> ((Number) row.get(column)).doubleValue())
                .toArray();
    }
}

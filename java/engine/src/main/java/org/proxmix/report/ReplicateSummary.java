package org.proxmix.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.infer.Outcome;
import org.proxmix.input.Words;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;

/** The outcomes of a bootstrap or a simulation study. */
public record ReplicateSummary(List<Outcome> outcomes) {
    private static final int ENOUGH_FOR_INTERVALS = 40;

    long failed() {
        return outcomes.stream().filter(outcome -> !outcome.succeeded()).count();
    }

    /** Of the replicates that have the estimate. */
    double[] sorted(String name) {
        return Quantiles.sorted(outcomes.stream()
                .mapToDouble(outcome -> outcome.values().getOrDefault(name, Double.NaN))
                .toArray());
    }

    ReportedEstimate.Range percentiles(String name) {
        return new ReportedEstimate.Range(Quantiles.of(sorted(name), 0.025), Quantiles.of(sorted(name), 0.975));
    }

    double deviation(String name) {
        double[] values = sorted(name);
        return Matrices.spread(values) * Math.sqrt(values.length / (values.length - 1.0));
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        outcomes.stream()
                .filter(outcome -> !outcome.succeeded())
                .findFirst()
                .ifPresent(first -> warnings.add(failed() + " of " + Words.count(outcomes.size(), "replicate")
                        + " failed, and the summaries are of the rest. The first: " + first.failure()));
        Map<String, Integer> lacking = new LinkedHashMap<>();
        for (Outcome outcome : outcomes) undetermined(outcome).forEach(name -> lacking.merge(name, 1, Integer::sum));
        lacking.forEach((name, count) -> warnings.add(
                "The data of " + count + " of " + Words.count(outcomes.size(), "replicate") + " do not determine "
                        + Words.printable(name) + ". Its cells there are empty, and its summaries are of the rest."));
        if (outcomes.size() - failed() < ENOUGH_FOR_INTERVALS)
            warnings.add("Fewer than " + ENOUGH_FOR_INTERVALS + " replicates say little about a 95% interval.");
        return warnings;
    }

    private static List<String> undetermined(Outcome outcome) {
        return outcome.values().entrySet().stream()
                .filter(estimate -> estimate.getValue().isNaN())
                .map(Map.Entry::getKey)
                .toList();
    }

    Map<String, Object> toJson() {
        return Json.object("replicates", outcomes.size(), "failed", failed());
    }

    Sheet sheet(List<String> names) {
        List<String> header = new ArrayList<>(List.of("replicate"));
        header.addAll(names);
        header.add("warning");
        return new Sheet(header, outcomes.size(), number -> {
            List<Object> cells = new ArrayList<>(List.of(number + 1));
            for (String name : names) cells.add(outcomes.get(number).values().getOrDefault(name, Double.NaN));
            List<String> lacking = undetermined(outcomes.get(number));
            cells.add(
                    lacking.isEmpty()
                            ? outcomes.get(number).failure()
                            : "The data do not determine " + Words.list(lacking) + ".");
            return cells;
        });
    }
}

package org.proxmix.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Output;
import org.proxmix.math.Matrices;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.TextTable;
import org.proxmix.parameter.Theta;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;

/** Assembles the result of {@code sse}. */
public final class SimulationStudy {
    private SimulationStudy() {}

    public static Output of(
            Study study, Theta truth, ReplicateSummary refits, Provenance provenance, @Nullable Checkpoint checkpoint) {
        Reported reported = new Reported(study, truth);
        double[] natural = reported.values(truth);
        Map<String, Object> byName = new LinkedHashMap<>();
        TextTable table = new TextTable();
        table.add("", "truth", "mean", "SD", "95% intervals that cover");
        for (int i :
                Matrices.indices(natural.length, k -> !reported.items().get(k).fixed())) {
            String name = reported.items().get(i).name();
            List<ReportedEstimate.Range> ranges = refits.outcomes().stream()
                    .map(outcome -> ReportedEstimate.Range.wald(
                            truth,
                            reported.items().get(i),
                            outcome.values().getOrDefault(name, Double.NaN),
                            outcome.errors().getOrDefault(name, Double.NaN)))
                    .filter(range -> !Double.isNaN(range.lower()))
                    .toList();
            double coverage = (double) ranges.stream()
                            .filter(range -> range.lower() <= natural[i] && natural[i] <= range.upper())
                            .count()
                    / ranges.size();
            double mean = Matrices.mean(refits.sorted(name));
            byName.put(
                    name,
                    Json.object(
                            "truth",
                            natural[i],
                            "mean",
                            mean,
                            "sd",
                            refits.deviation(name),
                            "coverage",
                            coverage,
                            "intervals",
                            ranges.size()));
            table.add(
                    name,
                    TextTable.significant(natural[i], 4),
                    TextTable.significant(mean, 4),
                    TextTable.significant(refits.deviation(name), 2),
                    TextTable.percent(coverage) + " of " + ranges.size());
        }
        List<String> warnings = new ArrayList<>(refits.warnings());
        warnings.addAll(provenance.warningsWith(study));
        Bundle bundle = new Bundle(
                refits.outcomes().size() + " simulated studies, of which " + refits.failed() + " failed\n\n" + table,
                warnings,
                provenance.inputs());
        bundle.add("replicates.csv", refits.sheet(List.copyOf(byName.keySet())));
        Map<String, Object> json = Json.object(
                "format",
                StoredResult.FORMAT,
                "converged",
                refits.failed() < refits.outcomes().size());
        json.putAll(refits.toJson());
        json.putAll(Json.object("recovery", byName, "warnings", warnings));
        bundle.addResult(json, provenance);
        if (checkpoint != null) bundle.whenWritten(checkpoint::discard);
        return bundle;
    }
}

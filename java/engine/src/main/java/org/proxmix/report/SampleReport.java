package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.api.Output;
import org.proxmix.infer.Posterior;
import org.proxmix.input.Words;
import org.proxmix.math.EffectiveSize;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;

/** Assembles the result of {@code sample}. */
public final class SampleReport {
    private static final int FEW_EFFECTIVE = 100;

    private SampleReport() {}

    public static Output of(Study study, Posterior posterior, Provenance provenance) {
        double[][][][] draws = posterior.draws();
        List<String> names = new ArrayList<>();
        Map<String, Object> sizes = new LinkedHashMap<>();
        TextTable table = new TextTable();
        table.add("effective sample size", "least", "median");
        double fewest = Double.POSITIVE_INFINITY;
        for (int j = 0; j < draws.length; j++) {
            names.add(study.structure().latentName(j));
            double[] each = Arrays.stream(draws[j])
                    .mapToDouble(EffectiveSize::of)
                    .sorted()
                    .toArray();
            sizes.put(names.get(j), Json.object("least", each[0], "median", each[each.length / 2]));
            table.add(names.get(j), TextTable.decimals(each[0], 0), TextTable.decimals(each[each.length / 2], 0));
            fewest = Math.min(fewest, each[0]);
        }
        Map<String, Double> acceptance = new LinkedHashMap<>();
        posterior.acceptance().forEach((move, rate) -> acceptance.put(Provenance.lower(move), rate));
        List<String> warnings = provenance.warningsWith(study);
        if (fewest < FEW_EFFECTIVE)
            warnings.add("Some subject has an effective sample size of only " + Math.round(fewest)
                    + ". Ask for more --draws, or try another --sampler.");

        if (posterior.divergences() > 0)
            warnings.add(
                    Words.count(posterior.divergences(), "draw")
                            + " ended in a divergence, so the draws may miss a part of the distribution. Compare them with those of --sampler rwm.");
        int chains = draws[0][0].length;
        int length = draws[0][0][0].length;
        StringBuilder text = new StringBuilder(Words.count(chains, "chain") + " of " + Words.count(length, "draw")
                + " for each of " + Words.count(study.subjects().size(), "subject") + "\n\n" + table + "\n");
        acceptance.forEach((move, rate) -> text.append("Acceptance of ")
                .append(move)
                .append(" moves: ")
                .append(TextTable.percent(rate))
                .append('\n'));
        Bundle bundle = new Bundle(text + provenance.describe() + "\n", warnings, provenance.inputs());
        List<String> header = new ArrayList<>(List.of("ID", "chain", "draw"));
        header.addAll(names);
        bundle.add(
                "draws.csv",
                new Sheet(header, Math.multiplyExact(study.subjects().size(), chains * length), row -> {
                    int subject = row / (chains * length);
                    int chain = row / length % chains;
                    List<Object> cells = new ArrayList<>(
                            List.of(study.subjects().get(subject).id(), chain + 1, row % length + 1));
                    for (int j = 0; j < draws.length; j++)
                        cells.add(study.structure().natural(j, draws[j][subject][chain][row % length]));
                    return cells;
                }));
        bundle.addResult(
                Json.object(
                        "format",
                        StoredResult.FORMAT,
                        "subjects",
                        study.subjects().size(),
                        "chains",
                        chains,
                        "draws",
                        length,
                        "acceptance",
                        acceptance,
                        "divergences",
                        posterior.divergences(),
                        "effectiveSampleSize",
                        sizes,
                        "warnings",
                        warnings),
                provenance);
        return bundle;
    }
}

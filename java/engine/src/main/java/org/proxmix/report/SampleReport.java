package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.proxmix.api.Output;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.infer.Posterior;
import org.proxmix.input.Words;
import org.proxmix.math.EffectiveSize;
import org.proxmix.nonmem.Translation;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.Sheet;
import org.proxmix.output.TextTable;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;
import org.proxmix.tabulate.DrawnVariables;

/** Assembles the result of {@code sample}. */
public final class SampleReport {
    private static final int FEW_EFFECTIVE = 100;

    private SampleReport() {}

    /** The opener serves a control stream, whose code gives its variables. */
    public static Output of(Study study, Posterior posterior, Diagnostics.Opener opener, Provenance provenance) {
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
        int chains = posterior.chains();
        int length = posterior.length();
        StringBuilder text = new StringBuilder(Words.count(chains, "chain") + " of " + Words.count(length, "draw")
                + " for each of " + Words.count(study.subjects().size(), "subject") + "\n\n" + table + "\n");
        acceptance.forEach((move, rate) -> text.append("Acceptance of ")
                .append(move)
                .append(" moves: ")
                .append(TextTable.percent(rate))
                .append('\n'));
        Bundle bundle = new Bundle(text + provenance.describe() + "\n", warnings, provenance.inputs());
        List<String> header = new ArrayList<>(List.of("ID", "chain", "draw"));
        Map<String, IntToDoubleFunction> columns = columns(study, posterior, opener);
        header.addAll(columns.keySet());
        bundle.add(
                "draws.csv",
                new Sheet(header, Math.multiplyExact(study.subjects().size(), chains * length), row -> {
                    int subject = row / (chains * length);
                    int chain = row / length % chains;
                    List<Object> cells = new ArrayList<>(
                            List.of(study.subjects().get(subject).id(), chain + 1, row % length + 1));
                    for (IntToDoubleFunction column : columns.values()) cells.add(column.applyAsDouble(row));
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

    /** By name and by line of {@code draws.csv}. */
    private static Map<String, IntToDoubleFunction> columns(
            Study study, Posterior posterior, Diagnostics.Opener opener) {
        Map<String, IntToDoubleFunction> columns = new LinkedHashMap<>();
        if (study.analysis().stream() instanceof Translation stream) {
            new DrawnVariables(study, stream, posterior, StreamReport.values(study, stream, posterior.theta()), opener)
                    .columns()
                    .forEach((name, values) -> columns.put(name, line -> values[line]));
            return columns;
        }
        int chains = posterior.chains();
        int length = posterior.length();
        for (int j = 0; j < posterior.draws().length; j++) {
            int latent = j;
            columns.put(
                    study.structure().latentName(j),
                    line -> study.structure()
                            .natural(
                                    latent,
                                    posterior
                                            .draws()[latent][line / (chains * length)][line / length % chains][
                                            line % length]));
        }
        return columns;
    }
}

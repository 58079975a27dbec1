package org.proxmix.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.proxmix.api.InputException;
import org.proxmix.api.Output;
import org.proxmix.input.Words;
import org.proxmix.output.Bundle;
import org.proxmix.output.Sheet;
import org.proxmix.output.Sources;
import org.proxmix.output.TextTable;

/** The {@code compare} command: stored fits side by side, each tested against the first. */
public final class CompareCommand {
    private CompareCommand() {}

    public static Output run(List<Path> runs) {
        if (runs.size() < 2)
            throw new InputException(
                    "compare", "it needs two or more runs", "Name their folders, or their result.json files");
        List<ComparedFit> fits = runs.stream().map(ComparedFit::new).toList();
        ComparedFit first = fits.get(0);
        Set<String> warnings = new LinkedHashSet<>();
        List<List<Object>> rows = new ArrayList<>();
        TextTable table = new TextTable();
        table.add("run", "likelihood", "parameters", "-2LL", "AIC", "BIC", "change", "p");
        for (ComparedFit fit : fits) {
            if (!fit.hasObservationsOf(first))
                throw new InputException(
                        fit.name,
                        "its observations are not those of " + Words.printable(first.name)
                                + ", so their likelihoods do not compare",
                        "Fit both models to the same rows, with the same DV and censoring");
            double change = fit.deviance - first.deviance;
            double p = rows.isEmpty() ? Double.NaN : new RatioTest(first, fit, warnings).p();
            table.add(
                    fit.name,
                    fit.likelihood(),
                    String.valueOf(fit.free.size()),
                    TextTable.decimals(fit.deviance, 2),
                    TextTable.decimals(fit.aic, 2),
                    TextTable.decimals(fit.bic, 2),
                    rows.isEmpty() ? "" : TextTable.decimals(change, 2),
                    TextTable.significant(p, 2));
            rows.add(List.of(fit.name, fit.likelihood(), fit.free.size(), fit.deviance, fit.aic, fit.bic, change, p));
        }
        Bundle bundle = new Bundle(
                table
                        + "\np is the likelihood ratio test against the first run, where one model is a special case of the other.\n",
                List.copyOf(warnings),
                Sources.of("compare"));
        bundle.add(
                "comparison.csv",
                Sheet.of(
                        List.of("run", "likelihood", "parameters", "minus2LogLik", "aic", "bic", "change", "p"), rows));
        return bundle;
    }
}

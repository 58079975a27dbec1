package org.proxmix.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.special.Gamma;
import org.proxmix.api.InputException;
import org.proxmix.api.Output;
import org.proxmix.input.Words;
import org.proxmix.output.Bundle;
import org.proxmix.output.Sheet;
import org.proxmix.output.Sources;
import org.proxmix.output.TextTable;
import org.proxmix.run.StoredFit;

/** The {@code compare} command: stored fits side by side, each tested against the first. */
public final class CompareCommand {
    /** Of a difference in -2 log-likelihood, the Monte Carlo error that is worth a warning. */
    private static final double NOISY = 0.5;

    private CompareCommand() {}

    public static Output run(List<Path> runs) {
        if (runs.size() < 2)
            throw new InputException(
                    "compare", "it needs two or more runs", "Name their folders, or their result.json files");
        List<StoredFit> fits = runs.stream().map(StoredFit::read).toList();
        StoredFit first = fits.get(0);
        List<String> warnings = new ArrayList<>();
        List<List<Object>> rows = new ArrayList<>();
        TextTable table = new TextTable();
        table.add("run", "likelihood", "parameters", "-2LL", "AIC", "BIC", "change", "p");
        for (StoredFit fit : fits) {
            if (!fit.hasDataOf(first))
                throw new InputException(
                        fit.name(),
                        "its observations are not those of " + Words.printable(first.name())
                                + ", so their likelihoods do not compare",
                        "Fit both models to the same rows");
            double change = fit.deviance() - first.deviance();
            double p = rows.isEmpty() ? Double.NaN : test(first, fit, warnings);
            if (!fit.converged())
                warnings.add(Words.printable(fit.name()) + " did not converge, so its figures may mislead.");
            table.add(
                    fit.name(),
                    fit.likelihood(),
                    String.valueOf(fit.free().size()),
                    TextTable.decimals(fit.deviance(), 2),
                    TextTable.decimals(fit.aic(), 2),
                    TextTable.decimals(fit.bic(), 2),
                    rows.isEmpty() ? "" : TextTable.decimals(change, 2),
                    TextTable.significant(p, 2));
            rows.add(List.of(
                    fit.name(), fit.likelihood(), fit.free().size(), fit.deviance(), fit.aic(), fit.bic(), change, p));
        }
        Bundle bundle = new Bundle(
                table
                        + "\np is the likelihood ratio test against the first run, where one has all the other's parameters and more.\n",
                warnings,
                Sources.of("compare"));
        bundle.add(
                "comparison.csv",
                Sheet.of(
                        List.of("run", "likelihood", "parameters", "minus2LogLik", "aic", "bic", "change", "p"), rows));
        return bundle;
    }

    /** NaN where no test applies. */
    private static double test(StoredFit first, StoredFit other, List<String> warnings) {
        String pair = Words.printable(first.name()) + " and " + Words.printable(other.name());
        if (!first.likelihood().equals(other.likelihood()) || first.penalized() || other.penalized()) {
            warnings.add(
                    pair
                            + " do not maximize the same plain likelihood, so they are not tested. Fit both with one --likelihood, and without --lambda.");
            return Double.NaN;
        }
        double error = Math.hypot(first.error(), other.error());
        if (error > NOISY)
            warnings.add("The change between " + pair + " has a Monte Carlo error of " + TextTable.significant(error, 2)
                    + ".");
        int added = other.free().size() - first.free().size();
        StoredFit larger = added > 0 ? other : first;
        StoredFit smaller = added > 0 ? first : other;
        if (added == 0 || !larger.free().containsAll(smaller.free())) return Double.NaN;
        double ratio = smaller.deviance() - larger.deviance();
        if (ratio < -NOISY - 3 * error)
            warnings.add(
                    "Of " + pair
                            + ", the larger model fits worse. Either they are not nested, or it has stopped at a lesser maximum.");
        return Gamma.regularizedGammaQ(Math.abs(added) / 2.0, Math.max(0, ratio) / 2);
    }
}

package org.proxmix.covariate;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.table.Codebook;
import org.proxmix.data.table.Column;
import org.proxmix.input.Notes;
import org.proxmix.input.Words;

/** Warns where a column does not look as it did in the fit, or where an older result cannot say. */
final class CodebookAudit {
    /** A value is on another scale if it lies so many times the fit's range beyond that range. */
    private static final double FAR = 2;

    private final Covariates covariates;
    private final Notes notes;

    CodebookAudit(Covariates covariates, Notes notes) {
        this.covariates = covariates;
        this.notes = notes;
    }

    /** Of a column that is read as numbers, or as the indicator of a level. */
    void run(Column column, @Nullable String level) {
        Codebook.Entry fitted = covariates.codebook().find(column.name());
        String name = Words.printable(column.name());
        if (fitted == null && covariates.codebook().extent() == Codebook.Extent.PARTIAL) {
            if (level != null && !covariates.isVariant(column))
                notes.warn("The result does not list the levels of " + name + " that its fit saw. Check that "
                        + Words.list(covariates.levels(column)) + " are among them, or fit the model again.");
            warnOfUnknownAllele(column);
        }
        if ((fitted == null || covariates.codebook().extent() == Codebook.Extent.PARTIAL)
                && !covariates.estimates()
                && covariates.files().stream().anyMatch(file -> file.hasHaploids(column)))
            notes.warn(
                    name
                            + " has haploid calls, which count as 0 or 2 copies. Proxmix 0.2.0 and earlier counted 0 or 1; if its effect was estimated by one of those, fit it again.");
        if (fitted == null) return;
        // Coding the levels names any that are new.
        if (!fitted.levels().isEmpty()) covariates.levels(column);
        else if (level == null && !fitted.range().isEmpty() && !covariates.estimates())
            warnOfScale(column, fitted.range());
        if (fitted.alleles().isEmpty()) warnOfUnknownAllele(column);
        else if (!covariates.isVariant(column))
            notes.warn(name + " was taken for the copies of the allele "
                    + Words.quote(fitted.alleles().get(0)) + ", as in the fit. A table does not say which it counts.");
    }

    private void warnOfUnknownAllele(Column column) {
        List<String> alleles = covariates.alleles(column);
        if (!alleles.isEmpty())
            notes.warn(Words.printable(column.name()) + " counts the allele " + Words.quote(alleles.get(0))
                    + ", and it is not known which the fit counted. Check that they are the same.");
    }

    private void warnOfScale(Column column, List<Double> range) {
        double least = range.get(0);
        double most = range.get(1);
        double reach = FAR * (most - least);
        if (reach == 0) return;
        covariates
                .allRows(column)
                .filter(row -> {
                    double value = column.numberOrNaN(row);
                    return value < least - reach
                            || value > most + reach
                            || MissingCodes.standsApart(value, least, most);
                })
                .findFirst()
                .ifPresent(row -> notes.warn(Words.printable(column.place(row) + ": " + column.name()) + " is "
                        + column.text(row) + ", far from the fit's " + Words.number(least) + " to " + Words.number(most)
                        + ". Check its unit, and that it is no code for a missing value."));
    }
}

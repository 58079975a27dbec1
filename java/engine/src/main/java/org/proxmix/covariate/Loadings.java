package org.proxmix.covariate;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.proxmix.data.genotype.Alleles;
import org.proxmix.data.genotype.Genotypes;
import org.proxmix.data.table.Column;

/**
 * The axes of a fit's principal components, onto which other subjects are projected: a subject's score is the sum over the variants
 * of weight * (copies - mean).
 *
 * @param alleles the one that each variant counts; empty for a column of a table
 * @param weights as [component][variant]
 */
public record Loadings(List<String> variants, List<String> alleles, double[] means, double[][] weights)
        implements Serializable {
    public static final Loadings NONE = new Loadings(List.of(), List.of(), new double[0], new double[0][]);

    /**
     * Some subjects' places on the axes.
     *
     * @param scores as [component][subject]
     * @param called for each subject, the share of the variants that it has a call of
     */
    public record Projection(double[][] scores, double[] called) {}

    /** A missing call counts as the mean, as in the fit. Variants that the files lack altogether are made up for in proportion. */
    public Projection project(Covariates covariates) {
        int subjects = covariates.subjects().size();
        double[][] scores = new double[weights.length][subjects];
        double[] called = new double[subjects];
        double[] found = new double[weights.length];
        Map<CovariateFile, Map<String, Integer>> places = new LinkedHashMap<>();
        for (CovariateFile file : covariates.files()) {
            if (file.source.genotypes() != null)
                places.put(file, Alleles.findAll(file.source.genotypes(), Set.copyOf(variants)));
        }
        for (int j = 0; j < means.length; j++) {
            double[] copies = copies(covariates, places, j);
            for (int k = 0; k < found.length && copies.length > 0; k++) found[k] += variance(k, j);
            for (int i = 0; i < copies.length; i++) {
                if (Double.isNaN(copies[i])) continue;
                called[i] += 1.0 / means.length;
                for (int k = 0; k < scores.length; k++) scores[k][i] += weights[k][j] * (copies[i] - means[j]);
            }
        }
        for (int k = 0; k < scores.length; k++) {
            double all = 0;
            for (int j = 0; j < means.length; j++) all += variance(k, j);
            for (int i = 0; i < subjects && found[k] > 0; i++) scores[k][i] *= all / found[k];
        }
        return new Projection(scores, called);
    }

    /** In proportion to what a variant adds to a component: its squared weight times its binomial variance. */
    private double variance(int component, int variant) {
        return Math.pow(weights[component][variant], 2) * means[variant] * (2 - means[variant]);
    }

    /** Of the fit's allele, by subject; empty if no file has the variant. */
    private double[] copies(Covariates covariates, Map<CovariateFile, Map<String, Integer>> places, int variant) {
        for (Map.Entry<CovariateFile, Map<String, Integer>> file : places.entrySet()) {
            Integer place = file.getValue().get(variants.get(variant));
            if (place == null || alleles.get(variant).isEmpty()) continue;
            Genotypes genotypes = Objects.requireNonNull(file.getKey().source.genotypes());
            Alleles.Match match = Alleles.match(genotypes, place, List.of(alleles.get(variant)));
            if (match == Alleles.Match.NEITHER) continue;
            double[] copies = genotypes.counts(place, file.getKey().rows);
            if (match != Alleles.Match.SAME) Arrays.setAll(copies, i -> 2 - copies[i]);
            return copies;
        }
        Column column = alleles.get(variant).isEmpty() ? covariates.findInTables(variants.get(variant)) : null;
        return column == null
                ? new double[0]
                : IntStream.range(0, covariates.subjects().size())
                        .mapToDouble(i -> column.number(covariates.rows(column, i)[0]))
                        .toArray();
    }
}

package org.proxmix.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.proxmix.language.ModelFile;
import org.proxmix.math.Matrices;

/**
 * The population parameters as one unconstrained vector: the structure's globals, then the design's coefficients. The
 * array is not changed once it is here.
 */
public record Theta(Structure structure, Design design, double[] values) {
    public static Theta start(Structure structure, Design design) {
        double[] values = new double[structure.globalCount() + design.size()];
        for (int g = 0; g < structure.globalCount(); g++)
            values[g] = structure.global(g).start();
        for (int k = 0; k < design.size(); k++)
            values[structure.globalCount() + k] =
                    design.coefficients().get(k).start().init();
        return new Theta(structure, design, values);
    }

    public Theta with(double[] others) {
        return new Theta(structure, design, others);
    }

    /** The same values under another design, whose new coefficients take their starts. */
    public Theta on(Design other) {
        double[] moved = start(structure, other).values;
        int globals = structure.globalCount();
        System.arraycopy(values, 0, moved, 0, globals);
        for (int k = 0; k < other.size(); k++) {
            int known = design.find(other.coefficients().get(k).name());
            if (known >= 0) moved[globals + k] = values[globals + known];
        }
        return new Theta(structure, other, moved);
    }

    /** The same values, with bounds that keep one coefficient where it is. */
    public Theta pinned(int index) {
        List<Design.Coefficient> all = new ArrayList<>(design.coefficients());
        Design.Coefficient own = coefficient(index);
        ModelFile.Start point = new ModelFile.Start(values[index], false, values[index], values[index]);
        all.set(
                index - structure.globalCount(),
                new Design.Coefficient(own.name(), own.parameter(), own.term(), point, own.candidate()));
        return new Theta(structure, new Design(all), values);
    }

    /** The same values with other candidate terms. Each typical value moves to keep the mean of its linear predictor. */
    public Theta withTerms(Collection<Design.Coefficient> candidates) {
        Theta moved = on(design.withCandidates(candidates));
        for (int i = structure.globalCount(); i < values.length; i++) {
            int typical = typical(coefficient(i).parameter());
            if (moved.design.find(name(i)) < 0 && !isFixed(typical))
                moved.values[typical] += values[i] * gram(i, typical) / gram(typical, typical);
        }
        return moved;
    }

    /** A coefficient's value; 0 if the design lacks it. */
    public double coefficientNamed(String name) {
        return design.find(name) < 0 ? 0 : values[structure.globalCount() + design.find(name)];
    }

    public int subjects() {
        return design.terms().get(0).values().length;
    }

    public int size() {
        return values.length;
    }

    public boolean isGlobal(int index) {
        return index < structure.globalCount();
    }

    public boolean is(int index, Structure.Kind kind) {
        return isGlobal(index) && structure.global(index).kind() == kind;
    }

    /** The coefficient at an index that is not a global's. */
    public Design.Coefficient coefficient(int index) {
        return design.coefficients().get(index - structure.globalCount());
    }

    public boolean isCandidate(int index) {
        return !isGlobal(index) && coefficient(index).isCandidate();
    }

    public int term(int index) {
        return design.termOf(index - structure.globalCount());
    }

    public double gram(int index, int other) {
        return design.gram(index - structure.globalCount(), other - structure.globalCount());
    }

    /** The latent variable whose mean a coefficient moves; -1 for a global, or a parameter with no random effect. */
    public int latent(int index) {
        return isGlobal(index) ? -1 : structure.latentOf(coefficient(index).parameter());
    }

    /** The index of a parameter's typical value. */
    public int typical(int parameter) {
        return structure.globalCount()
                + design.find(structure.parameters().get(parameter).name());
    }

    public String name(int index) {
        return isGlobal(index)
                ? structure.global(index).name()
                : coefficient(index).name();
    }

    public boolean isFixed(int index) {
        return isGlobal(index)
                ? structure.global(index).fixed()
                : coefficient(index).fixed();
    }

    public int[] free() {
        return Matrices.indices(values.length, index -> !isFixed(index));
    }

    public double omega(int latent) {
        return Math.exp(values[structure.omegaOf(latent)]);
    }

    public double[][] covariance() {
        return Covariances.covariance(structure, values);
    }

    public double[][] precision() {
        return Covariances.precision(covariance());
    }

    /** The coefficients as [parameter][term]. */
    public double[] coefficientMatrix() {
        int terms = design.terms().size();
        double[] matrix = new double[structure.parameterCount() * terms];
        for (int i = structure.globalCount(); i < values.length; i++)
            matrix[coefficient(i).parameter() * terms + term(i)] += values[i];
        return matrix;
    }

    /** Each subject's linear predictor of one parameter. */
    public double[] predictor(int parameter) {
        double[] predictor = new double[subjects()];
        for (int i = structure.globalCount(); i < values.length; i++) {
            if (coefficient(i).parameter() == parameter)
                predictor = Matrices.plus(
                        predictor, values[i], coefficient(i).term().values());
        }
        return predictor;
    }

    /** As [latent variable][subject]. */
    public double[][] latentMeans() {
        double[][] means = new double[structure.latentCount()][subjects()];
        for (int j = 0; j < structure.firstOccasionLatent(); j++) means[j] = predictor(structure.parameterOf(j));
        return means;
    }

    /** The values as users see them: typical values on their own scale, standard deviations and correlations. */
    public double[] natural() {
        double[] natural = values.clone();
        double[][] covariance = covariance();
        for (int i = 0; i < natural.length; i++) {
            if (is(i, Structure.Kind.CORRELATION)) {
                Structure.Global pair = structure.global(i);
                natural[i] = covariance[pair.first()][pair.second()] / (omega(pair.first()) * omega(pair.second()));
            } else if (isGlobal(i)) {
                natural[i] = Math.exp(values[i]);
            } else if (coefficient(i).isTypicalValue()) {
                natural[i] = structure
                        .parameters()
                        .get(coefficient(i).parameter())
                        .transform()
                        .toNatural(values[i]);
            }
        }
        return natural;
    }

    /** The inverse of {@link #natural}. */
    public Theta withNatural(double[] natural) {
        double[] moved = natural.clone();
        for (int i = 0; i < moved.length; i++) {
            if (isGlobal(i)) {
                moved[i] = is(i, Structure.Kind.CORRELATION) ? 0 : Math.log(natural[i]);
            } else if (coefficient(i).isTypicalValue()) {
                moved[i] = structure
                        .parameters()
                        .get(coefficient(i).parameter())
                        .transform()
                        .toTransformed(natural[i]);
            }
        }
        if (!Matrices.allFinite(moved)) return with(moved);
        double[][] covariance = Covariances.covariance(structure, moved);
        for (int i = 0; i < structure.globalCount(); i++) {
            if (!is(i, Structure.Kind.CORRELATION)) continue;
            int a = structure.global(i).first();
            int b = structure.global(i).second();
            covariance[a][b] = natural[i] * Math.sqrt(covariance[a][a] * covariance[b][b]);
            covariance[b][a] = covariance[a][b];
        }
        Covariances.assign(structure, covariance, moved);
        return with(moved);
    }

    /** The same values, for some of the subjects. */
    public Theta of(int[] subjects) {
        return new Theta(structure, design.of(subjects), values);
    }
}

package org.proxmix.parameter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Start;
import org.proxmix.model.Transform;

/**
 * The population parameters, each on a scale where it is unconstrained. An entry is found by its name, its kind or its parameter;
 * that the variance components come first, and then the design's coefficients, concerns only this class and the programs'
 * arguments. The array is not changed once it is here.
 */
public record Theta(VarianceStructure structure, Design design, double[] values) {
    public static Theta start(VarianceStructure structure, Design design) {
        double[] values = new double[structure.varianceCount() + design.size()];
        for (int g = 0; g < structure.varianceCount(); g++)
            values[g] = structure.component(g).start();
        for (int k = 0; k < design.size(); k++)
            values[structure.varianceCount() + k] =
                    design.coefficients().get(k).start().init();
        return new Theta(structure, design, values);
    }

    /** The entry of that name, or -1. */
    public int indexOf(String name) {
        return design.find(name) < 0 ? structure.indexOf(name) : structure.varianceCount() + design.find(name);
    }

    public Theta with(double[] others) {
        return new Theta(structure, design, others);
    }

    /** The same values under another design, whose new coefficients take their starts. */
    public Theta on(Design other) {
        double[] moved = start(structure, other).values;
        int variances = structure.varianceCount();
        System.arraycopy(values, 0, moved, 0, variances);
        for (int k = 0; k < other.size(); k++) {
            int known = design.find(other.coefficients().get(k).name());
            if (known >= 0) moved[variances + k] = values[variances + known];
        }
        return new Theta(structure, other, moved);
    }

    /** The same values, with bounds that keep one coefficient where it is. */
    public Theta pinned(int index) {
        List<Design.Coefficient> all = new ArrayList<>(design.coefficients());
        Design.Coefficient own = coefficient(index);
        Start point = new Start(values[index], false, values[index], values[index]);
        all.set(
                index - structure.varianceCount(),
                new Design.Coefficient(own.name(), own.parameter(), own.term(), point, own.candidate()));
        return new Theta(structure, new Design(all), values);
    }

    /** The same values with other candidate terms. Each typical value moves to keep the mean of its linear predictor. */
    public Theta withTerms(Collection<Design.Coefficient> candidates) {
        Theta moved = on(design.withCandidates(candidates));
        for (int i = structure.varianceCount(); i < values.length; i++) {
            int typical = typical(coefficient(i).parameter());
            if (moved.design.find(name(i)) < 0 && !isFixed(typical))
                moved.values[typical] += values[i] * gram(i, typical) / gram(typical, typical);
        }
        return moved;
    }

    /** A coefficient's value; 0 if the design lacks it. */
    public double coefficientNamed(String name) {
        return design.find(name) < 0 ? 0 : values[structure.varianceCount() + design.find(name)];
    }

    public int subjects() {
        return design.terms().get(0).values().length;
    }

    public int size() {
        return values.length;
    }

    private boolean isVariance(int index) {
        return index < structure.varianceCount();
    }

    /** The entries that are standard deviations or correlations. */
    public int[] variances() {
        return Matrices.indices(size(), this::isVariance);
    }

    /** The others: typical values and effects. */
    public int[] coefficients() {
        return Matrices.indices(size(), index -> !isVariance(index));
    }

    /** The individual parameter whose linear predictor an entry moves, or -1. */
    public int parameter(int index) {
        return isVariance(index) ? -1 : coefficient(index).parameter();
    }

    /** Whether both entries move one linear predictor. */
    public boolean shareParameter(int index, int other) {
        return parameter(index) >= 0 && parameter(index) == parameter(other);
    }

    public boolean isTypicalValue(int index) {
        return !isVariance(index) && coefficient(index).isTypicalValue();
    }

    /** A typical value that the model's form sets to 0 is no estimate, and is not reported. */
    public boolean isImplicit(int index) {
        return isTypicalValue(index)
                && structure.parameters().get(parameter(index)).typicalName().isEmpty();
    }

    /** The bounds that the model sets, on the unconstrained scale. */
    public Start bounds(int index) {
        return isVariance(index)
                ? new Start(values[index], isFixed(index))
                : coefficient(index).start();
    }

    /** What maps an entry to the value that users see. A correlation is no function of its own entry alone. */
    public Transform scale(int index) {
        if (isTypicalValue(index))
            return structure.parameters().get(parameter(index)).transform();
        return isVariance(index) && !is(index, VarianceStructure.Kind.CORRELATION)
                ? Transform.LOGNORMAL
                : Transform.NORMAL;
    }

    public boolean is(int index, VarianceStructure.Kind kind) {
        return isVariance(index) && structure.component(index).kind() == kind;
    }

    /** The coefficient of an entry that is one. */
    public Design.Coefficient coefficient(int index) {
        return design.coefficients().get(index - structure.varianceCount());
    }

    public boolean isCandidate(int index) {
        return !isVariance(index) && coefficient(index).isCandidate();
    }

    /** The term that an entry multiplies; the constant, 0, for one that is no coefficient. */
    public int term(int index) {
        return isVariance(index) ? 0 : design.termOf(index - structure.varianceCount());
    }

    public double gram(int index, int other) {
        return design.gram(index - structure.varianceCount(), other - structure.varianceCount());
    }

    /** The latent variable whose mean a coefficient moves; -1 for a variance component, or a parameter with no random effect. */
    public int latent(int index) {
        return isVariance(index) ? -1 : structure.latentOf(coefficient(index).parameter());
    }

    /** Whether an entry is a coefficient of a parameter that has no random effect between subjects. */
    public boolean lacksRandomEffect(int index) {
        return parameter(index) >= 0 && latent(index) < 0;
    }

    /** The index of a parameter's typical value. */
    public int typical(int parameter) {
        return structure.varianceCount() + design.typical(parameter);
    }

    public String name(int index) {
        return isVariance(index)
                ? structure.component(index).name()
                : coefficient(index).name();
    }

    public boolean isFixed(int index) {
        return isVariance(index)
                ? structure.component(index).fixed()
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
        for (int i = structure.varianceCount(); i < values.length; i++)
            matrix[coefficient(i).parameter() * terms + term(i)] += values[i];
        return matrix;
    }

    /** Each subject's linear predictor of one parameter. */
    public double[] predictor(int parameter) {
        double[] predictor = new double[subjects()];
        for (int i = structure.varianceCount(); i < values.length; i++) {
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
        double[] natural = new double[size()];
        double[][] covariance = covariance();
        for (int i = 0; i < natural.length; i++) {
            natural[i] = scale(i).toNatural(values[i]);
            if (!is(i, VarianceStructure.Kind.CORRELATION)) continue;
            VarianceStructure.VarianceComponent pair = structure.component(i);
            natural[i] = covariance[pair.first()][pair.second()] / (omega(pair.first()) * omega(pair.second()));
        }
        return natural;
    }

    /** The inverse of {@link #natural}. */
    public Theta withNatural(double[] natural) {
        double[] moved = new double[size()];
        Arrays.setAll(moved, i -> scale(i).toTransformed(natural[i]));
        if (!Matrices.allFinite(moved)) return with(moved);
        int[] pairs = Matrices.indices(size(), i -> is(i, VarianceStructure.Kind.CORRELATION));
        double[][] correlations = Matrices.identity(structure.latentCount());
        for (int i : pairs) {
            VarianceStructure.VarianceComponent pair = structure.component(i);
            correlations[pair.first()][pair.second()] = natural[i];
            correlations[pair.second()][pair.first()] = natural[i];
        }
        Cholesky factor = Covariances.cholesky(correlations);
        for (int i : pairs)
            moved[i] = Covariances.angle(
                    factor,
                    structure.component(i).first(),
                    structure.component(i).second(),
                    isFixed(i) ? 1 : Covariances.LARGEST_CORRELATION);
        return with(moved);
    }

    /** The same values, for some of the subjects. */
    public Theta of(int[] subjects) {
        return new Theta(structure, design.of(subjects), values);
    }

    /** With other values, each moved inside its bounds. */
    public Theta withinBounds(double[] other) {
        double[] inside = other.clone();
        for (int i : free())
            inside[i] = Math.max(bounds(i).lower(), Math.min(bounds(i).upper(), inside[i]));
        return with(inside);
    }
}

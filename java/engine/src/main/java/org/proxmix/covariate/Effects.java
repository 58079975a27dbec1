package org.proxmix.covariate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.data.event.Subject;
import org.proxmix.data.table.Column;
import org.proxmix.equation.Parameter;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Term;

/** Builds the design of the effects that a model lists. */
public final class Effects {
    /** A categorical column may have so many levels, or half as many as there are subjects. */
    private static final int MOST_LEVELS = 10;

    private final Covariates covariates;
    private final List<Subject> subjects;

    public Effects(Covariates covariates, List<Subject> subjects) {
        this.covariates = covariates;
        this.subjects = subjects;
    }

    public Design design(ResolvedModel model) {
        double[] ones = new double[subjects.size()];
        Arrays.fill(ones, 1);
        Term intercept = new Term("", ones);
        List<Design.Coefficient> coefficients = new ArrayList<>();
        for (Parameter parameter : model.parameters()) {
            int index = model.indexOf(parameter.name());
            coefficients.add(new Design.Coefficient(
                    parameter.typicalName().isEmpty() ? parameter.name() : parameter.typicalName(),
                    index,
                    intercept,
                    parameter.typical().transformed(parameter.transform()),
                    -1));
            for (Parameter.Effect effect : parameter.effects()) {
                String text = effect.term().text();
                for (Term term : terms(effect.term())) {
                    // A level's term is named after its column, and then "=level".
                    String name = effect.name()
                            + (term.name().startsWith(text) ? term.name().substring(text.length()) : "");
                    if (coefficients.stream().anyMatch(other -> other.name().equals(name)))
                        throw new InputException(
                                effect.term().place(), Words.quote(name) + " is listed twice", "Remove one");
                    coefficients.add(new Design.Coefficient(name, index, term, effect.coefficient(), -1));
                }
            }
        }

        return new Design(coefficients);
    }

    /** A column's own name, such as CYP2D6*4, wins over the expression that it spells. */
    Node expression(Node.Term effect) {
        return !(effect.value() instanceof Node.Name) && covariates.find(effect.text()) != null
                ? new Node.Name(effect.text(), effect.place())
                : effect.value();
    }

    boolean isCategorical(Node.Term effect) {
        if (expression(effect) instanceof Node.Name name)
            return effect.categorical() || covariates.isText(covariates.require(name.name(), effect.place()));
        if (!effect.categorical()) return false;
        throw new InputException(
                effect.place(),
                Words.quote(effect.text()) + " is not a column, so it cannot be categorical",
                "Name a column alone");
    }

    /** The levels of a categorical term that get a coefficient. */
    List<Node.Level> contrasts(Node.Term effect) {
        String name = ((Node.Name) expression(effect)).name();
        Column column = covariates.require(name, effect.place());
        covariates.levels.requireEstimated(column);
        covariates.levels.warnOfAbsent(column);
        List<String> levels = new ArrayList<>(levels(covariates, column, effect.place()));
        if (levels.size() < 2 && (covariates.estimates() || effect.reference() == null))
            throw new InputException(
                    effect.place(),
                    Words.quote(name) + " has the same value for every subject",
                    covariates.estimates()
                            ? "Remove the effect"
                            : "Take its levels from a fit with --from, or name the effect's reference");
        levels.remove(
                effect.reference() == null
                        ? levels.get(0)
                        : covariates.levels.require(column, effect.reference(), effect.place()));
        return levels.stream()
                .map(level -> new Node.Level(name, level, effect.place()))
                .toList();
    }

    private List<Term> terms(Node.Term effect) {
        if (isCategorical(effect))
            return contrasts(effect).stream()
                    .map(level -> term(level.column() + "=" + level.text(), level, effect))
                    .toList();
        if (effect.value() instanceof Node.Level level)
            covariates.levels.requireEstimated(covariates.require(level.column(), level.place()));
        return List.of(term(effect.text(), expression(effect), effect));
    }

    private Term term(String name, Node expression, Node.Term effect) {
        Formula formula = new Formula(expression);
        List<double[]> inputs = new ArrayList<>();
        for (Node input : formula.inputs)
            inputs.add((!Double.isNaN(effect.missing())
                            ? covariates.withGaps(input)
                            : input instanceof Node.Level level
                                    ? covariates.of(level)
                                    : covariates.of((Node.Name) input))
                    .bySubject());
        double[] values = formula.evaluate(inputs, subjects, name, effect.place());
        for (int i = 0; i < values.length; i++) {
            if (Double.isNaN(values[i])) values[i] = effect.missing();
        }
        return new Term(name, values);
    }

    /** Whether a column has too many levels to be taken for categorical. */
    public static boolean hasTooManyLevels(Covariates covariates, Column column) {
        return covariates.codebook().get(column.name()).levels().isEmpty()
                && covariates.levels(column).size()
                        > Math.max(MOST_LEVELS, covariates.subjects().size() / 2);
    }

    public static List<String> levels(Covariates covariates, Column column, String place) {
        List<String> levels = covariates.levels(column);
        if (hasTooManyLevels(covariates, column))
            throw new InputException(
                    place,
                    Words.quote(column.name()) + " is categorical with " + levels.size() + " levels ("
                            + Words.list(levels) + ")",
                    "Group its levels, or leave it out");
        return levels;
    }
}

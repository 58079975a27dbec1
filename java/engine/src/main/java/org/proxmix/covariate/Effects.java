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

    private List<Term> terms(Node.Term effect) {
        // A column's own name, such as CYP2D6*4, wins over the expression that it spells.
        Node term = !(effect.value() instanceof Node.Name) && covariates.find(effect.text()) != null
                ? new Node.Name(effect.text(), effect.place())
                : effect.value();
        if (term instanceof Node.Name name) {
            Column column = covariates.require(name.name(), effect.place());
            if (effect.categorical() || covariates.isText(column)) {
                List<Term> indicators = indicators(name.name(), column, effect.place());
                if (indicators.isEmpty())
                    throw new InputException(
                            effect.place(),
                            Words.quote(name.name()) + " has the same value for every subject",
                            "Remove the effect");
                return indicators;
            }
        } else if (effect.categorical()) {
            throw new InputException(
                    effect.place(),
                    Words.quote(effect.text()) + " is not a column, so it cannot be categorical",
                    "Name a column alone");
        }
        Formula formula = new Formula(term);
        List<double[]> inputs = new ArrayList<>();
        for (Node input : formula.inputs) {
            inputs.add(constant(
                    input instanceof Node.Level level ? covariates.of(level) : covariates.of((Node.Name) input),
                    effect.place()));
        }
        double[] values = new double[subjects.size()];
        double[] arguments = new double[inputs.size()];
        for (int i = 0; i < values.length; i++) {
            for (int j = 0; j < arguments.length; j++) arguments[j] = inputs.get(j)[i];
            values[i] = formula.evaluate(arguments);
            if (!Double.isFinite(values[i])) {
                throw new InputException(
                        effect.place(),
                        Words.quote(effect.text()) + " is " + values[i] + " for ID "
                                + Words.quote(subjects.get(i).id()),
                        "Correct that subject's data, or the term");
            }
        }
        return List.of(new Term(term instanceof Node.Name name ? name.name() : effect.text(), values));
    }

    private List<Term> indicators(String name, Column column, String place) {
        List<Term> terms = new ArrayList<>();
        for (String level : contrastedLevels(covariates, column, subjects.size(), place))
            terms.add(new Term(name + "=" + level, constant(covariates.read(column, level), place)));
        return terms;
    }

    /** Each level but the first. */
    public static List<String> contrastedLevels(Covariates covariates, Column column, int subjects, String place) {
        List<String> levels = covariates.levels(column);
        if (levels.size() > Math.max(10, subjects / 2)) {
            throw new InputException(
                    place,
                    Words.quote(column.name()) + " is categorical with " + levels.size() + " levels ("
                            + Words.list(levels) + ")",
                    "Group its levels, or leave it out");
        }
        return levels.subList(Math.min(1, levels.size()), levels.size());
    }

    public static double[] constant(Covariate covariate, String place) {
        if (!covariate.varies()) return covariate.bySubject();
        throw new InputException(
                place,
                Words.quote(covariate.name()) + " changes within a subject (" + covariate.firstChange()
                        + "), so it cannot be an effect",
                "Write it in the equations instead, with its coefficient as a parameter");
    }
}

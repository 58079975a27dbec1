package org.proxmix.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.data.Column;
import org.proxmix.data.Subject;
import org.proxmix.data.Words;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Node;

/** Builds the design of the effects that a model file lists. */
final class Effects {
    private final Features features;
    private final List<Subject> subjects;

    Effects(Features features, List<Subject> subjects) {
        this.features = features;
        this.subjects = subjects;
    }

    Design design(ModelFile model) {
        double[] ones = new double[subjects.size()];
        Arrays.fill(ones, 1);
        Term intercept = new Term("", ones);
        List<Design.Coefficient> coefficients = new ArrayList<>();
        for (ModelFile.Parameter parameter : model.parameters()) {
            int index = model.indexOf(parameter.name());

            coefficients.add(new Design.Coefficient(
                    parameter.name(), index, intercept, parameter.typical().transformed(parameter.transform()), -1));
            for (ModelFile.Effect effect : parameter.effects()) {
                for (Term term : terms(effect)) {
                    String name = parameter.name() + "~" + term.name();
                    if (coefficients.stream().anyMatch(other -> other.name().equals(name)))
                        throw new InputException(effect.place(), Words.quote(name) + " is listed twice", "Remove one");
                    coefficients.add(new Design.Coefficient(name, index, term, effect.coefficient(), -1));
                }
            }
        }
        return new Design(coefficients);
    }

    private List<Term> terms(ModelFile.Effect effect) {
        // A column's own name, such as CYP2D6*4, wins over the expression that it spells.
        Node term = !(effect.term() instanceof Node.Name) && features.find(effect.text()) != null
                ? new Node.Name(effect.text(), effect.place())
                : effect.term();
        if (term instanceof Node.Name name) {
            Column column = features.require(name.name(), effect.place());
            if (effect.categorical() || features.isText(column)) {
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
                    input instanceof Node.Level level ? features.of(level) : features.of((Node.Name) input),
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
        for (String level : contrastedLevels(features, column, subjects.size(), place))
            terms.add(new Term(name + "=" + level, constant(features.read(column, level), place)));
        return terms;
    }

    /** Each level but the first. */
    static List<String> contrastedLevels(Features features, Column column, int subjects, String place) {
        List<String> levels = features.levels(column);
        if (levels.size() > Math.max(10, subjects / 2)) {
            throw new InputException(
                    place,
                    Words.quote(column.name()) + " is categorical with " + levels.size() + " levels ("
                            + Words.list(levels) + ")",
                    "Group its levels, or leave it out");
        }
        return levels.subList(Math.min(1, levels.size()), levels.size());
    }

    static double[] constant(Feature feature, String place) {
        if (!feature.varies()) return feature.bySubject();
        throw new InputException(
                place,
                Words.quote(feature.name()) + " changes within a subject (" + feature.firstChange()
                        + "), so it cannot be an effect",
                "Write it in the equations instead, with its coefficient as a parameter");
    }
}

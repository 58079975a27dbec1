package org.proxmix.candidate;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.covariate.Formula;
import org.proxmix.covariate.VaryingEffects;
import org.proxmix.equation.Parameter;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Start;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Term;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/**
 * What a selection adds to a model beside its chosen terms, and a later run on its result needs too.
 *
 * @param varying names of coefficients, such as CL~INH, whose terms may change within subjects and then need a placeholder
 * @param adjustments names of coefficients, such as CL~PC1, of the components
 */
public record Additions(List<String> varying, List<String> adjustments, Ancestry ancestry) implements Serializable {
    /** What the study has already is left as it is. */
    public Study applyTo(Study study) {
        Model model = study.analysis().model();
        String place = study.analysis().search().place();
        for (String name : varying) {
            Definition definition = definition(study, name);
            if (definition != null
                    && placeholder(study, name) < 0
                    && definition.read(study).varies())
                model = VaryingEffects.with(
                        model, parameterOf(name), FixedEffect.placeholder(name, place), definition.expression(place));
        }
        Study result = model.fixedEffects().size()
                        == study.analysis().model().fixedEffects().size()
                ? study
                : study.with(model);
        Theta start = result.start();
        List<Design.Coefficient> added = adjustments.stream()
                .filter(name -> start.indexOf(name) < 0 && result.model().indexOf(parameterOf(name)) >= 0)
                .map(name -> new Design.Coefficient(
                        name,
                        result.model().indexOf(parameterOf(name)),
                        ancestry.term(termOf(name), result),
                        new Start(0, false),
                        Design.Coefficient.ADJUSTMENT))
                .toList();
        return added.isEmpty() ? result : result.with(added);
    }

    /** Of a coefficient's name. */
    public static String parameterOf(String name) {
        return name.substring(0, Math.max(0, name.indexOf('~')));
    }

    public static String termOf(String name) {
        return name.substring(name.indexOf('~') + 1);
    }

    private static @Nullable Definition definition(Study study, String name) {
        return study.model().indexOf(parameterOf(name)) < 0 ? null : Definition.named(study, termOf(name));
    }

    /** The values that a coefficient's term takes, on any rows. */
    public static double[] everywhere(Study study, String name) {
        Definition definition = definition(study, name);
        return definition == null
                ? new double[] {0}
                : new Formula(definition.expression("")).everywhere(study.covariates());
    }

    /** The parameter that stands for a coefficient whose term changes within subjects, or -1. */
    public static int placeholder(Study study, String name) {
        return study.model()
                .indexOf(Parameter.nameOf(FixedEffect.placeholder(name, "").name()));
    }

    /** A placeholder multiplies its term by itself, so its coefficient's term is 1. */
    static Design.Coefficient coefficient(Study study, String name, Term term, int number) {
        int placeholder = placeholder(study, name);
        Start start = study.analysis().search().coefficient();
        if (placeholder < 0)
            return new Design.Coefficient(name, study.model().indexOf(parameterOf(name)), term, start, number);
        double[] ones = new double[term.values().length];
        Arrays.fill(ones, 1);
        return new Design.Coefficient(name, placeholder, new Term(term.name(), ones), start, number);
    }

    /** The coefficients with names such as {@code CL~rs476}, also of terms that are rare or duplicates in this study. */
    public static List<Design.Coefficient> named(Study study, Collection<String> names) {
        List<Design.Coefficient> found = new ArrayList<>();
        for (String name : names) {
            Definition definition = definition(study, name);
            if (definition != null)
                found.add(coefficient(
                        study,
                        name,
                        Candidate.of(definition, definition.read(study).bySubject())
                                .term(),
                        found.size()));
        }
        return found;
    }
}

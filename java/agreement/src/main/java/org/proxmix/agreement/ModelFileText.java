package org.proxmix.agreement;

import static org.proxmix.agreement.Draft.text;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import org.proxmix.agreement.Draft.Compartment;
import org.proxmix.agreement.Draft.Parameter;

/** Prints a draft as a TOML model file. */
final class ModelFileText {
    private final Draft draft;
    private final Choices choices;
    private final List<String> lines = new ArrayList<>();

    private ModelFileText(Draft draft) {
        this.draft = draft;
        choices = draft.choices;
    }

    static String of(Draft draft) {
        ModelFileText file = new ModelFileText(draft);
        file.lines.add("[data]\nfile = \"data.csv\"\n\n[model]");
        file.model();
        file.lines.add("\n[parameters]");
        draft.parameters.values().forEach(file::parameter);
        draft.endpoints.forEach(file::endpoint);
        file.priors();
        return String.join("\n", file.lines) + "\n";
    }

    private void model() {
        List<String> assignments = new ArrayList<>();
        draft.assignments.forEach((name, formula) -> assignments.add(name + " = " + formula));
        if (!draft.library.isEmpty()) assignments.add("cp = pk(" + draft.library + ")");
        for (Observed endpoint : draft.endpoints) assignments.add(endpoint.name + " = " + endpoint.formula);
        List<String> equations = new ArrayList<>();
        for (Compartment compartment : draft.compartments) {
            if (!compartment.terms.isEmpty())
                equations.add("d/dt(" + compartment.name + ") = "
                        + String.join(" ", compartment.terms).replaceFirst("^\\+ ", ""));
            if (!compartment.start.isEmpty()) assignments.add(compartment.name + "(0) = " + compartment.start);
            compartment.dosing.forEach(
                    (word, formula) -> assignments.add(word + "(" + compartment.name + ") = " + formula));
        }
        if (choices.chance("shuffled", 0.3))
            Collections.shuffle(
                    assignments, new Random(choices.noise("shuffled").nextLong()));
        equations.addAll(assignments);
        String text = String.join("\n", equations);
        for (Compartment compartment : draft.compartments) text = text.replace(compartment.amount(), compartment.name);
        lines.add("equations = \"\"\"\n" + text + "\n\"\"\"");
        if (draft.hasEquations() && choices.chance("numeric", 0.15)) lines.add("solver = \"numeric\"");
        if (Design.usesRoutes(draft))
            lines.add(draft.compartments.stream()
                    .filter(each -> each.takesDoses)
                    .map(each -> (10 - each.number) + " = \"" + each.name + "\"")
                    .collect(Collectors.joining(", ", "adm = { ", " }")));
        if (!draft.mixture.isEmpty()) lines.add("mixture = " + quoted(draft.mixture));
        if (!draft.correlated.isEmpty())
            lines.add("correlated = [{ parameters = " + quoted(draft.correlated) + ", init = " + draft.correlations
                    + fixed("correlated") + " }]");
    }

    private void parameter(Parameter parameter) {
        String name = parameter.name;
        StringBuilder keys = new StringBuilder("init = " + text(parameter.init) + fixed(name));
        if (parameter.scale != Draft.Scale.LOGNORMAL)
            keys.append(", distribution = \"" + lower(parameter.scale) + "\"");
        keys.append(
                parameter.omega > 0
                        ? ", omega = " + value("omega(" + name + ")", parameter.omega)
                        : ", random = false");
        if (parameter.iov > 0) keys.append(", iov = " + value("iov(" + name + ")", parameter.iov));
        List<String> effects = new ArrayList<>();
        parameter.effects.forEach((term, size) ->
                effects.add("{ term = \"" + term + "\", init = " + text(size) + fixed(name + "~" + term) + " }"));
        if (!effects.isEmpty()) keys.append(", effects = " + effects);
        lines.add(name + " = { " + keys + " }");
    }

    private void endpoint(Observed endpoint) {
        lines.add("\n[observations." + endpoint.name + "]");
        if (draft.endpoints.size() > 1) lines.add("dvid = " + endpoint.dvid);
        if (!endpoint.sd.isEmpty()) lines.add("sd = \"" + endpoint.sd + "\"");
        if (endpoint.kind != Observed.Kind.SD)
            lines.add((endpoint.kind.isNormal() ? "error" : "distribution") + " = \"" + lower(endpoint.kind) + "\"");
        endpoint.sizes.forEach(
                (name, size) -> lines.add(name.substring(0, name.indexOf('(')) + " = " + value(name, size)));
        if (!endpoint.thresholds.isEmpty()) lines.add("thresholds = " + quoted(endpoint.thresholds));
        if (endpoint.kind == Observed.Kind.EVENT
                && draft.demands.use() != Demands.Use.SIMULATE
                && choices.chance("entry", 0.3)) lines.add("entry = \"first-row\"");
    }

    private void priors() {
        List<String> priors = new ArrayList<>();
        if (!choices.chance("priors", 0.2)) return;
        for (Parameter parameter : draft.parameters.values()) {
            String omega = "omega(" + parameter.name + ")";
            if (!draft.fixed(parameter.name) && choices.chance("prior." + parameter.name, 0.6))
                priors.add(parameter.name + " = { mean = " + (float) (0.8 * parameter.init) + ", sd = 0.25 }");
            if (parameter.effects.containsKey("SEX") && !draft.fixed(parameter.name + "~SEX"))
                priors.add("\"" + parameter.name + "~SEX\" = { mean = 0.1, sd = 0.5 }");
            if (parameter.omega > 0
                    && !draft.fixed(omega)
                    && !draft.correlated.contains(parameter.name)
                    && choices.chance("prior." + omega, 0.6))
                priors.add("\"" + omega + "\" = { mode = 0.25, degrees = 6 }");
        }
        if (!priors.isEmpty()) lines.add("\n[priors]\n" + String.join("\n", priors));
    }

    private String value(String estimate, double init) {
        return draft.fixed(estimate) ? "{ init = " + text(init) + ", fixed = true }" : text(init);
    }

    private String fixed(String estimate) {
        return draft.fixed(estimate) ? ", fixed = true" : "";
    }

    private static String lower(Enum<?> word) {
        return word.name().toLowerCase(Locale.ROOT);
    }

    private static String quoted(List<String> words) {
        return words.stream().collect(Collectors.joining("\", \"", "[\"", "\"]"));
    }
}

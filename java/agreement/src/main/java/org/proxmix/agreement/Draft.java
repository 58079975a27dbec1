package org.proxmix.agreement;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A random model while it is being drawn. Its formulas are in the notation of model files, with {@code A(n)} for the amount in compartment n.
 * {@link ModelFileText} and {@link StreamText} print it.
 */
final class Draft {
    enum Scale {
        LOGNORMAL,
        NORMAL,
        LOGIT,
        PROBIT
    }

    static final class Parameter {
        final String name;
        final Scale scale;
        final double init;

        /** Standard deviations between subjects and between occasions, or 0. */
        double omega;

        double iov;

        /** Coefficients by term. */
        final Map<String, Double> effects = new LinkedHashMap<>();

        /** Whether all subjects must share it. */
        boolean shared;

        /** Whether it may change within a subject. */
        boolean changes = true;

        Parameter(String name, Scale scale, double init) {
            this.name = name;
            this.scale = scale;
            this.init = init;
        }
    }

    static final class Compartment {
        final String name;
        final int number;

        /** The terms of its differential equation. There are none if {@code pk(...)} or an ADVAN supplies it. */
        final List<String> terms = new ArrayList<>();

        /** Formulas by a model file's words for them: lag, f, rate and dur. */
        final Map<String, String> dosing = new LinkedHashMap<>();

        String start = "";
        boolean takesDoses;
        boolean takesInfusions = true;
        boolean turnsOff;

        Compartment(String name, int number) {
            this.name = name;
            this.number = number;
        }

        String amount() {
            return "A(" + number + ")";
        }
    }

    final Choices choices;
    final Language language;
    final Demands demands;
    final Map<String, Parameter> parameters = new LinkedHashMap<>();
    final List<Compartment> compartments = new ArrayList<>();
    final List<Observed> endpoints = new ArrayList<>();

    /** Assignments that depend on neither the time nor the amounts, in order. */
    final Map<String, String> assignments = new LinkedHashMap<>();

    /** The number of a control stream's output compartment if F is to stand for that, and otherwise 0. */
    int scaled;

    /** Formulas that can be observed. With compartments, none is ever negative. */
    final List<String> signals = new ArrayList<>();

    /** The names of a block of parameters with correlated random effects, and the lower triangle of their correlations. */
    final List<String> correlated = new ArrayList<>();

    final List<Double> correlations = new ArrayList<>();

    /** The probabilities of the subpopulations. */
    final List<String> mixture = new ArrayList<>();

    /** A control stream's ADVAN and TRANS, or the arguments of a model file's {@code pk(...)}; empty for differential equations alone. */
    String library = "";

    /** Abbreviated code that opens $PK. */
    final List<String> preamble = new ArrayList<>();

    boolean linear = true;

    /** Whether the equations leave a steady state undefined, as they do if they depend on the time. */
    boolean restless;

    /** Whether the product may integrate numerically, and so to about six digits only. */
    boolean numerical;

    Draft(Choices choices, Language language, Demands demands) {
        this.choices = choices;
        this.language = language;
        this.demands = demands;
    }

    boolean isStream() {
        return language == Language.STREAM;
    }

    /** Declares a parameter if it is new, at one of the given values, and returns its name. */
    String parameter(String name, Scale scale, double... values) {
        parameters.computeIfAbsent(name, unused -> new Parameter(name, scale, choices.number("init." + name, values)));
        return name;
    }

    String positive(String name, double... values) {
        return parameter(name, Scale.LOGNORMAL, values);
    }

    /** The same, for a parameter without random effects or covariates. */
    String shared(String name, Scale scale, double... values) {
        Objects.requireNonNull(parameters.get(parameter(name, scale, values))).shared = true;
        return name;
    }

    /** The same, for one that differs only between subjects. */
    String constant(String name, double... values) {
        Objects.requireNonNull(parameters.get(positive(name, values))).changes = false;
        return name;
    }

    String assign(String name, String formula) {
        if (!name.equals(formula)) assignments.put(name, formula);
        return name;
    }

    Compartment compartment(String name) {
        Compartment compartment = new Compartment(name, compartments.size() + 1);
        compartments.add(compartment);
        return compartment;
    }

    /** A model file may not list a parameter that it never uses, as happens where no endpoint observes a curve. */
    void dropUnused() {
        if (!compartments.isEmpty()) return;
        StringBuilder formulas = new StringBuilder(assignments + " " + mixture);
        for (Observed endpoint : endpoints)
            formulas.append(List.of(endpoint.formula, endpoint.sd, endpoint.thresholds));
        parameters.keySet().retainAll(List.of(formulas.toString().split("\\W+", -1)));
    }

    boolean hasEquations() {
        return compartments.stream().anyMatch(compartment -> !compartment.terms.isEmpty());
    }

    boolean hasEvents() {
        return endpoints.stream().anyMatch(endpoint -> endpoint.kind == Observed.Kind.EVENT);
    }

    boolean hasOccasions() {
        return parameters.values().stream().anyMatch(parameter -> parameter.iov > 0);
    }

    /** Whether an estimate is held at its initial value. A fit frees few, so that a small study determines them. */
    boolean fixed(String estimate) {
        if (demands.use() != Demands.Use.FIT) return choices.chance("fixed." + estimate, 0.3);
        List<String> all = new ArrayList<>();
        for (Parameter parameter : parameters.values()) {
            all.add(parameter.name);
            if (parameter.omega > 0) all.add("omega(" + parameter.name + ")");
            if (parameter.iov > 0) all.add("iov(" + parameter.name + ")");
            for (String term : parameter.effects.keySet()) all.add(parameter.name + "~" + term);
        }
        if (!correlated.isEmpty()) all.add("correlated");
        for (Observed endpoint : endpoints) all.addAll(endpoint.sizes.keySet());
        for (int i = 0; i < 3; i++) if (choices.pick("free." + i, all).equals(estimate)) return false;
        return true;
    }

    static String text(double number) {
        return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
    }
}

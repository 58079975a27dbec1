package org.proxmix.model;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.Role;
import org.proxmix.language.ModelFile;
import org.proxmix.language.Node;
import org.proxmix.language.Response;
import org.proxmix.language.Transform;

/** Recognizes linear Gaussian models, whose conditional distributions are exactly normal. */
public final class Linearity {
    private static final int NONLINEAR = 2;

    private final ModelFile model;
    private final Map<String, Integer> known = new HashMap<>();

    private Linearity(ModelFile model) {
        this.model = model;
    }

    /** Why a model is not linear and Gaussian in its random effects, or null if it is. */
    public static @Nullable String obstacle(Study study) {
        ModelFile model = study.model();
        if (study.records().roles().has(Role.CENS)) return "the data has a CENS column";
        for (ModelFile.Parameter parameter : model.parameters()) {
            if (parameter.isRandom() && parameter.transform() != Transform.NORMAL)
                return parameter.name() + " is not normally distributed";
        }
        for (ModelFile.Observation observation : model.observations()) {
            String name = observation.variable().name();
            if (observation.response() != Response.CONSTANT) return name + " does not have a constant normal error";
            if (model.equations().usesAmounts(observation.variable())
                    || new Linearity(model).degree(observation.variable()) >= NONLINEAR)
                return name + " is not linear in the random effects";
        }
        return null;
    }

    /** As a polynomial in the parameters that have random effects. */
    private int degree(Node node) {
        if (node instanceof Node.Name name) {
            Node assigned = model.equations().assignments().get(name.name());
            int parameter = model.indexOf(name.name());
            if (assigned == null)
                return parameter >= 0 && model.parameters().get(parameter).isRandom() ? 1 : 0;
            if (!known.containsKey(name.name())) known.put(name.name(), degree(assigned));
            return known.getOrDefault(name.name(), NONLINEAR);
        }
        if (!(node instanceof Node.Call call)) return 0;
        int[] degrees = new int[call.arguments().size()];
        int highest = 0;
        for (int i = 0; i < degrees.length; i++) {
            degrees[i] = degree(call.arguments().get(i));
            highest = Math.max(highest, degrees[i]);
        }
        return switch (call.function()) {
            case ADD, SUBTRACT, NEGATE -> highest;
            case MULTIPLY -> Math.min(NONLINEAR, degrees[0] + degrees[1]);
            case DIVIDE -> degrees[1] == 0 ? highest : NONLINEAR;
            case IF -> degrees[0] == 0 ? highest : NONLINEAR;
            default -> highest == 0 ? 0 : NONLINEAR;
        };
    }
}

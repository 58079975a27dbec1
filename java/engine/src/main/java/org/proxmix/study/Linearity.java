package org.proxmix.study;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.proxmix.data.event.Role;
import org.proxmix.equation.Evaluator;
import org.proxmix.equation.Parameter;
import org.proxmix.equation.ResolvedModel;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.model.Response;
import org.proxmix.model.Transform;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Variable;

/** Recognizes linear Gaussian models, whose conditional distributions are exactly normal. */
public final class Linearity {

    /** Stands for any degree above 1. */
    private static final int NONLINEAR = 2;

    private final ResolvedModel model;
    private final Map<String, Integer> known = new HashMap<>();

    private Linearity(ResolvedModel model) {
        this.model = model;
    }

    /** Why a model is not linear and Gaussian in its random effects, or null if it is. */
    public static @Nullable String obstacle(Study study) {
        ResolvedModel model = study.model();
        if (study.records().roles().has(Role.CENS)) return "the data has a CENS column";
        if (!model.logShares().isEmpty()) return "it is a mixture";
        for (Parameter parameter : model.parameters()) {
            if (parameter.isRandom() && parameter.transform() != Transform.NORMAL)
                return parameter.name() + " is not normally distributed";
        }
        for (Endpoint observation : model.endpoints()) {
            String name = observation.variable().name();
            Linearity test = new Linearity(model);
            if (observation.response() != Response.NORMAL
                    || observation.flag() != null
                    || observation.correlation() != null
                    || (test.degree(observation.value()) >= NONLINEAR
                            && test.degree(observation.variable()) < NONLINEAR))
                return name + " does not have a constant normal error";
            if (model.equations().usesAmounts(observation.value()) || test.degree(observation.value()) >= NONLINEAR)
                return name + " is not linear in the random effects";
        }
        return null;
    }

    /** Whether the slope of an observation in a residual effect may depend on the random effects. */
    public static boolean hasInteraction(Study study) {
        ResolvedModel model = study.model();
        Code code = new Code();
        Variable random = code.variable(0);
        Variable residual = code.variable(0);
        Evaluator symbols = new Evaluator(code.graph(), model.equations().assignments()) {
            private int unknowns;

            @Override
            protected Expr name(Node.Name name) {
                int parameter = model.indexOf(name.name());
                boolean varies = parameter >= 0
                        ? model.parameters().get(parameter).isRandom()
                        : model.equations().compartments().contains(name.name());
                return (varies ? random : code.constant(1)).times(code.argument(unknowns++));
            }

            @Override
            protected Expr level(Node.Level level) {
                return code.argument(unknowns++);
            }

            @Override
            protected Expr kinetics(Node.Kinetics call) {
                return random;
            }

            @Override
            protected Expr latestDose(Node.LatestDose call) {
                return random;
            }

            @Override
            protected Expr effect(Node node) {
                return (node instanceof Node.Residual
                                ? residual
                                : node instanceof Node.Previous ? random : code.constant(1))
                        .times(code.argument(unknowns++));
            }
        };
        return model.endpoints().stream()
                .anyMatch(each -> !symbols.of(each.value())
                        .localDerivative(residual)
                        .localDerivative(random)
                        .is(0));
    }

    /** As a polynomial in the parameters that have random effects, and in the residual effects. */
    private int degree(Node node) {
        if (node instanceof Node.Name name) {
            Node assigned = model.equations().assignments().get(name.name());
            int parameter = model.indexOf(name.name());
            if (assigned == null)
                return parameter >= 0 && model.parameters().get(parameter).isRandom() ? 1 : 0;
            if (!known.containsKey(name.name())) known.put(name.name(), degree(assigned));
            return known.getOrDefault(name.name(), NONLINEAR);
        }
        if (!(node instanceof Node.Call call)) return node instanceof Node.Residual ? 1 : 0;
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

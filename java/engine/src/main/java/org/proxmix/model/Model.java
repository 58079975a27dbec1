package org.proxmix.model;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;

/**
 * A mixed-effects model as a value: immutable, with no file and no data in it. A reader of any language builds one.
 *
 * @param mixture the weight of each subpopulation, to which its probability is proportional; empty for one population
 */
public record Model(
        List<FixedEffect> fixedEffects,
        List<Block> randomEffects,
        List<Block> residualEffects,
        List<Statement> statements,
        List<Endpoint> endpoints,
        Solver solver,
        List<Node> mixture,
        List<Prior> priors) {
    /**
     * How the kinetics are solved.
     *
     * @param relative the tolerance of the ODE solver
     * @param absolute NaN to follow each state's own peak
     * @param pendingDoses the least room to keep for unfinished dose records
     * @param numeric whether linear states are integrated too
     */
    public record Solver(double relative, double absolute, int pendingDoses, boolean numeric) {
        public static final Solver USUAL = new Solver(1e-6, Double.NaN, 1, false);
    }

    public Model {
        fixedEffects = List.copyOf(fixedEffects);
        randomEffects = List.copyOf(randomEffects);
        residualEffects = List.copyOf(residualEffects);
        statements = List.copyOf(statements);
        endpoints = List.copyOf(endpoints);
        mixture = List.copyOf(mixture);
        priors = List.copyOf(priors);
        Set<String> names = new HashSet<>();
        for (FixedEffect effect : fixedEffects) {
            if (!names.add(effect.name()))
                throw new InputException(effect.place(), Words.quote(effect.name()) + " is listed twice", "Remove one");
        }
    }

    /** The same effects and priors, in other statements. */
    public Model with(List<FixedEffect> fixed, List<Statement> lines, UnaryOperator<Node> outputs) {
        return new Model(
                fixed,
                randomEffects,
                residualEffects,
                lines,
                endpoints.stream().map(endpoint -> endpoint.with(outputs)).toList(),
                solver,
                mixture.stream().map(outputs).toList(),
                priors);
    }

    /** Whether doses have anywhere to go. */
    public boolean hasCompartments() {
        for (Statement statement : statements) {
            if (statement.target() == Statement.Kind.DERIVATIVE) return true;
            for (Node node : statement.value().all()) {
                if (node instanceof Node.Kinetics) return true;
            }
        }
        return false;
    }
}

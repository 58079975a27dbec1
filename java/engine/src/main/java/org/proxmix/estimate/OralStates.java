package org.proxmix.estimate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.equation.Equations;
import org.proxmix.model.Endpoint;
import org.proxmix.model.Node;
import org.proxmix.study.Study;
import org.proxmix.study.TypicalSubject;

/** Recognizes states that spell out what {@code pk(...)} would: a depot that feeds a linear, mammillary system. */
final class OralStates {

    /** The relative error within which a derivative counts as linear. */
    private static final double ROUNDING = 1e-9;

    /** Amounts at which a linear system must still be linear. */
    private static final double[] PROBES = {1e-3, 1e6};

    private final Study study;
    private final List<String> states;

    /** The depot, the central state and then any peripheral ones. */
    private final List<String> chain = new ArrayList<>();

    private final Node observed;

    private OralStates(Study study, Node observed) {
        this.study = study;
        this.observed = observed;
        states = study.model().equations().states();
    }

    /** Null if the model has no such form, or does not observe the central state itself. */
    static @Nullable OralStates find(Study study, double[] parameters) {
        Equations equations = study.model().equations();
        if (equations.kinetics() != null || equations.states().size() < 2 || study.hasTimedInputs()) return null;
        for (Endpoint observation : study.model().endpoints()) {
            OralStates found = new OralStates(study, observation.variable());
            if (found.trace(parameters)) return found;
        }
        return null;
    }

    private List<String> statesIn(Node node) {
        return states.stream()
                .filter(study.model().equations().uses(node).names()::containsKey)
                .toList();
    }

    private Node derivative(String state) {
        return study.model().equations().derivative(state);
    }

    private boolean trace(double[] parameters) {
        List<String> seen = states.contains(((Node.Name) observed).name())
                ? List.of(((Node.Name) observed).name())
                : statesIn(observed);
        if (seen.size() != 1) return false;
        String central = seen.get(0);
        List<String> peripheral = new ArrayList<>();
        for (String state : statesIn(derivative(central))) {
            List<String> sources = statesIn(derivative(state));
            if (state.equals(central)) continue;
            if (sources.equals(List.of(state))) chain.add(state);
            else if (Set.copyOf(sources).equals(Set.of(state, central))) peripheral.add(state);
            else return false;
        }
        if (chain.size() != 1 || peripheral.size() > 2) return false;
        chain.add(central);
        chain.addAll(peripheral);
        return Stream.concat(Stream.of(observed), chain.stream().map(this::derivative))
                        .allMatch(node -> isLinear(node, parameters))
                && arguments(parameters).values().stream().allMatch(value -> value > 0);
    }

    private boolean isLinear(Node node, double[] parameters) {
        double sum = 0;
        double size = 0;
        for (String state : chain) {
            sum += at(node, parameters, state);
            size += Math.abs(at(node, parameters, state));
        }
        for (double probe : PROBES) {
            double value = new TypicalSubject(
                            study, parameters, chain.stream().collect(Collectors.toMap(state -> state, state -> probe)))
                    .value(node);
            if (!(Math.abs(value / probe - sum) <= ROUNDING * size)) return false;
        }
        return true;
    }

    /** With a unit amount in one state. */
    private double at(Node node, double[] parameters, String state) {
        return new TypicalSubject(study, parameters, Map.of(state, 1.0)).value(node);
    }

    int modes() {
        return chain.size() - 1;
    }

    /** Those of the {@code pk(...)} that gives the same observations. */
    Map<String, Double> arguments(double[] parameters) {
        ToDoubleBiFunction<Integer, Integer> rate =
                (to, from) -> at(derivative(chain.get(to)), parameters, chain.get(from));
        double absorption = -rate.applyAsDouble(0, 0);
        double volume = absorption / rate.applyAsDouble(1, 0) / at(observed, parameters, chain.get(1));
        double elimination = -rate.applyAsDouble(1, 1);
        Map<String, Double> arguments = new HashMap<>(Map.of("ka", absorption, "V", volume));
        for (int c = 2; c < chain.size(); c++) {
            double inward = -rate.applyAsDouble(c, c);
            double outward = rate.applyAsDouble(c, 1) * rate.applyAsDouble(1, c) / inward;
            elimination -= outward;
            arguments.put(c == 2 ? "Q" : "Q2", outward * volume);
            arguments.put(c == 2 ? "Vp" : "Vp2", outward * volume / inward);
        }
        arguments.put("k", elimination);
        return arguments;
    }
}

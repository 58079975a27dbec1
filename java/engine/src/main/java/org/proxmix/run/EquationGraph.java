package org.proxmix.run;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.model.Block;
import org.proxmix.model.Builtin;
import org.proxmix.model.Endpoint;
import org.proxmix.model.FixedEffect;
import org.proxmix.model.Model;
import org.proxmix.model.Node;
import org.proxmix.model.Start;
import org.proxmix.model.Statement;
import org.proxmix.output.Json;
import org.proxmix.parameter.Theta;

/**
 * A fitted model's equations without the names of its variables, and with its fixed values as numbers: a form that a result can keep, and
 * in which {@link Nesting} compares two models.
 *
 * @param operations each a word, a space, and either a name, a number, or the positions of earlier operations with spaces between them
 * @param outputs the position of each thing that the likelihood depends on, by what it is
 */
public record EquationGraph(List<String> operations, Map<String, Integer> outputs) {
    static final String NUMBER = "number";

    /** A population parameter that is estimated. */
    static final String ESTIMATE = "estimate";

    /** A column, a state, the time, a standard normal random effect, or anything else that does not depend on the estimates alone. */
    static final String INPUT = "input";

    /** A standard normal residual effect. */
    static final String NOISE = "noise";

    /** The first words of outputs. */
    static final String CARRIED = "carried ";

    static final String CORRELATION = "correlation ";
    static final String KINETICS = "pk ";

    /** Theta gives the fixed values. */
    static EquationGraph of(Model model, Theta theta) {
        Builder builder = new Builder(model, theta);
        return new EquationGraph(List.copyOf(builder.operations.keySet()), builder.outputs);
    }

    /** Null unless it is what {@link #toJson} gave. */
    static @Nullable EquationGraph read(@Nullable Object json) {
        if (!(Json.at(json, "operations") instanceof List<?> operations
                && Json.at(json, "outputs") instanceof Map<?, ?> stored)) return null;
        Map<String, Integer> outputs = new LinkedHashMap<>();
        stored.forEach((name, position) ->
                outputs.put(name.toString(), position instanceof Number number ? number.intValue() : -1));
        EquationGraph graph =
                new EquationGraph(operations.stream().map(String::valueOf).toList(), outputs);
        return graph.isWhole() ? graph : null;
    }

    private boolean isWhole() {
        for (int k = 0; k < operations.size(); k++) {
            int position = k;
            if (!operations.get(k).matches("(?s)(estimate|input|noise) .*|number \\S+|[A-Z_]+( \\d{1,9})+")
                    || Arrays.stream(arguments(k)).anyMatch(argument -> argument >= position)) return false;
        }
        return outputs.values().stream().allMatch(position -> position >= 0 && position < operations.size());
    }

    Map<String, Object> toJson() {
        return Json.object("operations", operations, "outputs", outputs);
    }

    String word(int position) {
        return operations.get(position).split(" ", 2)[0];
    }

    /** All after the word. */
    String rest(int position) {
        return operations.get(position).split(" ", 2)[1];
    }

    /** None for a leaf, whose word is in lower case. */
    int[] arguments(int position) {
        return Character.isLowerCase(word(position).charAt(0))
                ? new int[0]
                : Arrays.stream(rest(position).split(" "))
                        .mapToInt(Integer::parseInt)
                        .toArray();
    }

    /** The names or numbers of one kind of leaf. */
    List<String> leaves(String word) {
        return IntStream.range(0, operations.size())
                .filter(position -> word(position).equals(word))
                .mapToObj(this::rest)
                .toList();
    }

    /** Runs the statements once, symbolically. */
    private static final class Builder {
        final Map<String, Integer> operations = new LinkedHashMap<>();
        final Map<String, Integer> outputs = new LinkedHashMap<>();

        private final Theta theta;
        private final double[] natural;
        private final Map<String, Start> fixedEffects = new HashMap<>();
        private final Map<String, Integer> effects = new HashMap<>();
        private final Map<String, Integer> variables = new HashMap<>();
        private final Set<String> assigned = new HashSet<>();
        private final Set<String> carried = new TreeSet<>();

        Builder(Model model, Theta theta) {
            this.theta = theta;
            natural = theta.natural();
            for (FixedEffect effect : model.fixedEffects()) fixedEffects.put(effect.name(), effect.start());
            for (Block block : model.randomEffects()) add(block, INPUT);
            for (Block block : model.residualEffects()) add(block, NOISE);
            for (Statement statement : model.statements()) {
                if (statement.target() == Statement.Kind.VARIABLE) assigned.add(statement.name());
            }
            for (Statement statement : model.statements()) {
                int value = of(statement.value());
                if (statement.target() == Statement.Kind.VARIABLE) variables.put(statement.name(), value);
                else outputs.put(statement.target() + " " + statement.name(), value);
            }
            for (int e = 0; e < model.endpoints().size(); e++)
                add(model.endpoints().get(e), e);
            for (int k = 0; k < model.mixture().size(); k++)
                outputs.put("weight " + k, of(model.mixture().get(k)));
            for (String name : carried) outputs.put(CARRIED + name, variables.getOrDefault(name, number(0)));
        }

        /** A random effect goes by the name of its deviation, which unlike its own does not depend on a control stream's code. */
        private void add(Block block, String kind) {
            List<Block.Effect> members = block.effects();
            for (int i = 0; i < members.size(); i++) {
                Block.Effect effect = members.get(i);
                String deviation = effect.deviationName();
                int copy = 0;
                while (operations.containsKey(kind + " " + deviation + " " + copy)) copy++;
                int noise = operation(kind, deviation + " " + copy);
                int size = deviation.isEmpty() ? number(1) : parameter(deviation, deviation, effect.deviation());
                effects.put(kind + effect.name(), operation(Builtin.MULTIPLY.name(), size + " " + noise));
                for (int j = 0; j < i; j++) {
                    String pair = CORRELATION
                            + new TreeSet<>(List.of(deviation, members.get(j).deviationName()));
                    Start start = new Start(block.correlationMatrix()[i][j], true);
                    outputs.putIfAbsent(
                            pair, parameter(Block.correlationName(members.get(j).name(), effect.name()), pair, start));
                }
            }
        }

        private void add(Endpoint endpoint, int number) {
            String name = endpoint.response() + " " + Objects.toString(endpoint.dvid(), "" + (number + 1))
                    + (endpoint.levels().isEmpty() ? "" : " " + endpoint.levels())
                    + (endpoint.entry() == Endpoint.Entry.FIRST_ROW ? " from the first row" : "");
            outputs.put(name, of(endpoint.response().isContinuous() ? endpoint.value() : endpoint.variable()));
            // After the variable come any thresholds, a flag and the like.
            List<Node.Name> parts = endpoint.names();
            for (int k = 1; k < parts.size(); k++) outputs.put(name + " part " + k, of(parts.get(k)));
        }

        /** The start decides for one that is no entry of theta, such as the effect of a term with several levels. */
        private int parameter(String entry, String name, Start start) {
            int index = theta.indexOf(entry);
            if (index < 0 ? !start.fixed() : !theta.isFixed(index)) return operation(ESTIMATE, name);
            return number(index < 0 ? start.init() : natural[index]);
        }

        private int number(double value) {
            return operation(NUMBER, Words.number(value));
        }

        private int operation(String word, String rest) {
            return operations.computeIfAbsent(word + " " + rest, unused -> operations.size());
        }

        private int of(Node node) {
            if (node instanceof Node.Literal literal) return number(literal.value());
            if (node instanceof Node.Fixed own)
                return parameter(own.name(), own.name(), fixedEffects.getOrDefault(own.name(), new Start(0, false)));
            if (node instanceof Node.Random own) return Objects.requireNonNull(effects.get(INPUT + own.name()));
            if (node instanceof Node.Residual own) return Objects.requireNonNull(effects.get(NOISE + own.name()));
            if (node instanceof Node.Name name) {
                Integer known = variables.get(name.name());
                if (known != null) return known;
                return assigned.contains(name.name())
                        ? previous(name.name())
                        : operation(INPUT, Words.fold(name.name()));
            }
            if (node instanceof Node.Previous earlier) return previous(earlier.name());
            if (node instanceof Node.Term term)
                return Double.isNaN(term.missing())
                        ? of(term.value())
                        : operation("FILLED", of(term.value()) + " " + number(term.missing()));
            if (node instanceof Node.Call call) {
                StringJoiner arguments = new StringJoiner(" ");
                for (Node argument : call.arguments()) arguments.add(Integer.toString(of(argument)));
                return operation(call.function().name(), arguments.toString());
            }
            if (node instanceof Node.Kinetics call) {
                call.arguments().forEach((name, argument) -> outputs.put(KINETICS + name, of(argument)));
                return operation(INPUT, "pk()");
            }
            if (node instanceof Node.Level level)
                return operation(INPUT, Words.fold(level.column()) + "=" + level.text());
            if (node instanceof Node.LatestDose dose)
                return operation(INPUT, (dose.isTime() ? "tad " : "lastdose ") + dose.compartment());
            return operation(INPUT, node.toString());
        }

        private int previous(String name) {
            carried.add(name);
            return operation(INPUT, "previous " + name);
        }
    }
}

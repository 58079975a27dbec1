package org.proxmix.equation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.input.Words;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Statements in which each name is assigned once, so that their order does not matter, with what each depends on. */
public final class Equations {
    public static final String TIME = "t";
    public static final int MOST_STATES = 100;

    /** Chains of assignments, and of the operations in them, are followed by recursion, so the stack limits both. */
    private static final int MOST_ASSIGNMENTS = 500;

    public static final int MOST_OPERATIONS = 1500;

    /** The statements' values, by their kind and name. */
    private final Map<Statement.Kind, Map<String, Node>> byKind = new EnumMap<>(Statement.Kind.class);

    private final Map<String, Node> assignments = group(Statement.Kind.VARIABLE);
    private final Map<String, Node> derivatives = group(Statement.Kind.DERIVATIVE);
    private final Map<String, Node> starts = group(Statement.Kind.START);
    private final Map<String, Node> modifiers = new LinkedHashMap<>();
    /** Where each left side stands, and where each start or modifier names its compartment. */
    private final Map<String, String> places = new HashMap<>();

    private final Map<String, String> mentionedCompartments = new LinkedHashMap<>();
    private final Map<String, Uses> expanded = new LinkedHashMap<>();

    private final Set<String> expanding = new LinkedHashSet<>();
    private final IdentityHashMap<Node, Uses> known = new IdentityHashMap<>();
    private final Uses all = new Uses();
    private Node.@Nullable Kinetics call;
    private @Nullable Compartments kinetics;

    /** The outputs are further expressions that read the statements. */
    public Equations(List<Statement> statements, List<Node> outputs) {
        for (Statement statement : statements) add(statement);

        for (String name : assignments.keySet()) all.include(uses(new Node.Name(name, place(name))));
        for (Statement.Kind kind : EnumSet.complementOf(EnumSet.of(Statement.Kind.VARIABLE))) {
            for (Node node : group(kind).values()) all.include(uses(node));
        }
        for (Node node : modifiers.values()) all.include(uses(node));
        for (Node output : outputs) all.include(uses(output));
        if (call != null) {
            Compartments structure = Compartments.of(call);
            kinetics = structure;
            for (Node argument : structure.arguments().values()) {
                if (usesContents(argument)) throw dependsOnAmounts(structure.place(), "an argument of pk(...)");
                if (uses(argument).time(TIME::equals)) {
                    throw new InputException(
                            structure.place(),
                            "an argument of pk(...) depends on t or tad(...), so there is no closed form",
                            "Write the model with d/dt(...)");
                }
                all.include(uses(argument));
            }
        }
        checkCompartments();
    }

    private Map<String, Node> group(Statement.Kind kind) {
        return byKind.computeIfAbsent(kind, unused -> new LinkedHashMap<>());
    }

    private void add(Statement statement) {
        String key = statement.target().of(statement.name());
        if (statement.target() instanceof Statement.Kind kind) {
            group(kind).put(statement.name(), statement.value());
        } else {
            modifiers.put(key, statement.value());
            mentionedCompartments.put(statement.name(), statement.place());
        }
        String earlier = places.put(key, statement.place());
        if (earlier != null)
            throw new InputException(
                    statement.place(),
                    Words.quote(key) + " is already defined at " + earlier,
                    "Define it once; if(c, a, b) chooses between values");
    }

    /** The assigned names, each after those that it reads, also through the arguments of {@code pk(...)}. */
    public List<String> order() {
        Set<String> ordered = new LinkedHashSet<>();
        for (String name : expanded.keySet()) addInOrder(name, ordered);
        return List.copyOf(ordered);
    }

    private void addInOrder(String name, Set<String> ordered) {
        Node value = assignments.get(name);
        if (value == null || ordered.contains(name)) return;
        for (Node node : value.all()) {
            if (node instanceof Node.Name read) addInOrder(read.name(), ordered);
        }
        ordered.add(name);
    }

    private void checkCompartments() {
        if (derivatives.size() > MOST_STATES) {
            throw new InputException(
                    place(states().get(MOST_STATES)),
                    "the model has more than " + MOST_STATES + " states",
                    "Simplify it");
        }
        for (String name : kinetics == null ? List.<String>of() : kinetics.names()) {
            if (places.containsKey(name))
                throw new InputException(
                        place(name), Words.quote(name) + " is a compartment of pk(...)", "Choose another name");
        }
        for (Node.LatestDose call : all.latestDoses) mentionedCompartments.put(call.compartment(), call.place());
        for (Map.Entry<String, String> mention : mentionedCompartments.entrySet()) {
            if (compartments().contains(mention.getKey())) continue;
            throw new InputException(
                    mention.getValue(),
                    "there is no compartment " + Words.quote(mention.getKey()),
                    Words.suggest(mention.getKey(), compartments()));
        }
        for (Map.Entry<String, Node> start : starts.entrySet()) {
            String place = place(start.getKey() + "(0)");
            if (!derivatives.containsKey(start.getKey())) {
                throw new InputException(
                        place,
                        Words.quote(start.getKey()) + " has a start but is no state",
                        "Declare it with d/dt(...), or remove the line");
            }
            requireNoAmounts(start.getValue(), place, "a start");
        }
        for (Map.Entry<String, Node> modifier : modifiers.entrySet())
            requireNoAmounts(modifier.getValue(), place(modifier.getKey()), modifier.getKey());
    }

    private void requireNoAmounts(Node node, String place, String what) {
        if (usesContents(node)) throw dependsOnAmounts(place, what);
        if (!uses(node).latestDoses.isEmpty())
            throw new InputException(
                    place,
                    what + " uses tad(...) or lastdose(...)",
                    "Write it with parameters and data columns alone; AMT is the dose's own amount");
    }

    private static InputException dependsOnAmounts(String place, String what) {
        return new InputException(
                place,
                what + " depends on the amount in a compartment",
                "Write it with parameters and data columns alone");
    }

    /** Whether the expression depends on {@code pk(...)} or on what any compartment holds. */
    public boolean usesContents(Node node) {
        return uses(node).kinetics || !Collections.disjoint(uses(node).names.keySet(), compartments());
    }

    /** Whether it depends on the compartments' contents, on their latest doses, on earlier records, or on the stops between records. */
    public boolean usesAmounts(Node node) {
        return usesContents(node)
                || !uses(node).latestDoses.isEmpty()
                || !uses(node).carried.isEmpty()
                || !uses(node).stops.isEmpty();
    }

    /** The operations in some expressions, and in the assignments that they use; each comes once. */
    public List<Node.Call> operations(Collection<Node> roots) {
        List<Node.Call> calls = new ArrayList<>();
        Set<String> visited = new HashSet<>();
        Deque<Node> open = new ArrayDeque<>(roots);
        while (!open.isEmpty()) {
            Node node = open.remove();
            if (node instanceof Node.Call operation) {
                calls.add(operation);
                open.addAll(operation.arguments());
            } else if (node instanceof Node.Name name
                    && assignments.containsKey(name.name())
                    && visited.add(name.name())) {
                open.add(assignments.get(name.name()));
            }
        }
        return calls;
    }

    public Uses uses(Node node) {
        return uses(node, 0);
    }

    private Uses uses(Node node, int depth) {
        Uses uses = known.get(node);
        if (uses != null) return uses;
        uses = new Uses();
        if (node instanceof Node.Name name) {
            if (assignments.containsKey(name.name())) return expand(name, depth);
            uses.names.put(name.name(), name);
        } else if (node instanceof Node.Level level) {
            uses.levels.add(level);
        } else if (node instanceof Node.Call operation) {
            for (Node argument : operation.arguments()) uses.include(uses(argument, depth + 1));
            uses.operations++;
        } else if (node instanceof Node.Previous previous) {
            uses.carried.add(previous.name());
        } else if (node instanceof Node.Stop stop) {
            uses.stops.add(stop);
        } else if (node instanceof Node.Subpopulation) {
            uses.subpopulation = true;
        } else if (node instanceof Node.Residual residual) {
            uses.residuals.add(residual.name());
        } else if (node instanceof Node.LatestDose latest) {
            uses.latestDoses.add(latest);
        } else if (node instanceof Node.Kinetics found) {
            if (call != null) {
                throw new InputException(
                        found.place(),
                        "pk(...) appears a second time",
                        "Assign it once and use that name, or write further compartments with d/dt(...)");
            }
            call = found;
            uses.kinetics = true;
        }
        known.put(node, uses);
        return uses;
    }

    private Uses expand(Node.Name name, int depth) {
        Uses uses = expanded.get(name.name());
        if (uses == null && depth <= MOST_OPERATIONS && expanding.size() <= MOST_ASSIGNMENTS) {
            if (!expanding.add(name.name())) {
                throw new InputException(
                        name.place(),
                        Words.quote(name.name()) + " depends on itself, through " + Words.list(expanding),
                        "Give the new value a name of its own");
            }
            uses = new Uses();
            uses.include(uses(Objects.requireNonNull(assignments.get(name.name())), depth));
            uses.assignments++;
            expanding.remove(name.name());
            expanded.put(name.name(), uses);
        }
        if (uses == null || uses.assignments > MOST_ASSIGNMENTS + 1 || uses.operations > MOST_OPERATIONS) {
            throw new InputException(
                    name.place(),
                    "the assignments are nested more than " + MOST_ASSIGNMENTS + " levels, or " + MOST_OPERATIONS
                            + " operations, deep",
                    "Simplify them");
        }
        return uses;
    }

    /** What all the equations together depend on, the arguments of {@code pk(...)} included. */
    public Uses uses() {
        return all;
    }

    public Map<String, Node> assignments() {
        return Collections.unmodifiableMap(assignments);
    }

    /** Where an assignment or a state is defined. */
    public String place(String name) {
        return Objects.requireNonNull(places.get(name));
    }

    public @Nullable Compartments kinetics() {
        return kinetics;
    }

    public List<String> states() {
        return List.copyOf(derivatives.keySet());
    }

    /** In the order in which CMT numbers them: those of {@code pk(...)}, then the states. */
    public List<String> compartments() {
        List<String> names = new ArrayList<>(kinetics == null ? List.of() : kinetics.names());
        names.addAll(derivatives.keySet());
        return names;
    }

    public Node derivative(String state) {
        return Objects.requireNonNull(derivatives.get(state));
    }

    public List<Node> derivatives() {
        return List.copyOf(derivatives.values());
    }

    public Node start(String state) {
        return starts.getOrDefault(state, new Node.Literal(0));
    }

    /** Whether the states may hold something before any dose. */
    public boolean hasStarts() {
        return !starts.isEmpty() || !all(Statement.Kind.REST).isEmpty();
    }

    /** The values of the statements of one kind, by name. */
    public Map<String, Node> all(Statement.Kind kind) {
        return Collections.unmodifiableMap(byKind.getOrDefault(kind, Map.of()));
    }

    /** Whether the statements also run between records; see {@link Statement.Kind#STOP}. */
    public boolean hasStops() {
        return !all(Statement.Kind.STOP).isEmpty();
    }

    /** The model times, by their numbers as names. */
    public Map<String, Node> modelTimes() {
        Map<String, Node> times = new LinkedHashMap<>(all(Statement.Kind.STOP));
        times.remove(Statement.LATER_DOSES);
        return times;
    }

    public boolean hasModifiers() {
        return !modifiers.isEmpty();
    }

    public @Nullable Node modifier(Statement.Modifier modifier, String compartment) {
        return modifiers.get(modifier.of(compartment));
    }
}

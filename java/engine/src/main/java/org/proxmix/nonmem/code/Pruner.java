package org.proxmix.nonmem.code;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.equation.Equations;
import org.proxmix.model.Builtin;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;
import org.proxmix.nonmem.data.Dataset;
import org.proxmix.nonmem.record.Events;

/**
 * Keeps what some values need on the records where they are used. A branch that the data never take is dropped, and so are a compartment that nothing reads and a value
 * from the record before that is never read. That matters: carrying values makes every record a step of its own.
 */
public final class Pruner {
    private final Map<String, InputException> faults;
    private final Map<String, Statement> all = new LinkedHashMap<>();
    private final RecordValues records;
    private final Dataset data;
    private final BitSet later;
    private final Map<String, BitSet> roots = new LinkedHashMap<>();
    /** By compartment, the definitions of its derivative and its start, and where those are used. */
    private final Map<String, Map<String, BitSet>> derivatives = new LinkedHashMap<>();

    /**
     * Starts from the definitions with each leaf replaced.
     *
     * @param columns as for {@link RecordValues}
     */
    public Pruner(
            Definitions definitions,
            UnaryOperator<Node> leaves,
            Function<String, double @Nullable []> columns,
            Dataset data) {
        this.data = data;
        faults = definitions.faults;
        later = data.where(row -> !data.startsSubject(row));
        for (Statement statement : definitions.all.values())
            all.put(
                    statement.name(),
                    statement.with(Fold.replaced(statement.value(), leaf -> inlined(leaves.apply(leaf), all))));
        records = new RecordValues(all, columns, data.size());
    }

    /** A name that only stands for a leaf becomes that. */
    private static Node inlined(Node leaf, Map<String, Statement> known) {
        Statement own = leaf instanceof Node.Name name ? known.get(name.name()) : null;
        boolean isAlias = own != null
                && !(own.value() instanceof Node.Call)
                && !(own.value() instanceof Node.Kinetics)
                && !own.name().startsWith("'");
        return own != null && isAlias ? own.value() : leaf;
    }

    /** Asks for a definition on some records. */
    public void need(String name, BitSet where) {
        roots.computeIfAbsent(name, unused -> new BitSet()).or(where);
    }

    /** The same, but only if a compartment's amount is read. */
    public void needWith(String compartment, String name, BitSet where) {
        derivatives
                .computeIfAbsent(compartment, unused -> new LinkedHashMap<>())
                .put(name, where);
    }

    /** The records on which each definition may be read; or else those on which it surely is, without what earlier records owe. */
    private Map<String, BitSet> needs(boolean surely, Map<String, BitSet> earlier) {
        Map<String, BitSet> needs = new HashMap<>();
        roots.forEach((name, where) -> needs.put(name, (BitSet) where.clone()));
        List<Statement> backward = new ArrayList<>(all.values());
        Collections.reverse(backward);
        Map<String, BitSet> done = new HashMap<>();
        for (boolean changed = true; changed; ) {
            changed = false;
            for (Statement statement : backward) {
                BitSet where = needs.get(statement.name());
                if (where == null || where.equals(done.get(statement.name()))) continue;
                BitSet own = (BitSet) where.clone();
                done.put(statement.name(), own);
                changed = true;
                visit(statement.value(), own, surely, (leaf, reached) -> {
                    if (leaf instanceof Node.Name name && all.containsKey(name.name()))
                        needs.computeIfAbsent(name.name(), unused -> new BitSet())
                                .or(reached);
                    if (leaf instanceof Node.Name name)
                        derivatives.getOrDefault(name.name(), Map.of()).forEach(needs::putIfAbsent);
                    if (!(leaf instanceof Node.Previous previous)) return leaf;
                    earlier.computeIfAbsent(previous.name(), unused -> new BitSet())
                            .or(reached);
                    if (!surely && isCarried(previous, reached))
                        needs.computeIfAbsent(previous.name(), unused -> new BitSet())
                                .set(0, data.size());
                    return leaf;
                });
            }
        }
        return needs;
    }

    private boolean isCarried(Node.Previous previous, BitSet where) {
        return where.intersects(later)
                && !Fold.is(Objects.requireNonNull(all.get(previous.name())).value(), 0);
    }

    /** The expression without the branches that are not taken on the given records, and with each leaf as the visitor gives it. */
    private Node visit(Node node, BitSet where, boolean surely, BiFunction<Node, BitSet, Node> visitor) {
        if (node instanceof Node.Kinetics)
            return node.withArguments(argument -> visit(argument, where, surely, visitor));
        if (!(node instanceof Node.Call call)) return visitor.apply(node, where);
        Node[] arguments = call.arguments().toArray(Node[]::new);
        BitSet[] reached = new BitSet[arguments.length];
        Arrays.fill(reached, where);
        for (int side = 1; call.function() == Builtin.IF && side <= 2; side++) {
            BitSet other = records.mayBe(arguments[0], side == 2);
            if (!other.intersects(where)) return visit(arguments[side], where, surely, visitor);
            reached[side] = (BitSet) where.clone();
            if (surely) reached[side].andNot(other);
            else reached[side].and(records.mayBe(arguments[0], side == 1));
        }
        for (int i = 0; i < arguments.length; i++) arguments[i] = visit(arguments[i], reached[i], surely, visitor);
        return Fold.call(call.function(), arguments);
    }

    /** The statements of what is needed, each after those that it reads. A needed value that cannot be computed is refused. */
    public List<Statement> statements() {
        Map<String, BitSet> needs = needs(false, new HashMap<>());
        Map<String, Statement> kept = new LinkedHashMap<>();
        for (Statement statement : all.values()) {
            BitSet where = needs.get(statement.name());
            if (where == null) continue;
            kept.put(
                    statement.name(),
                    statement.with(visit(
                            statement.value(),
                            where,
                            false,
                            (leaf, reached) -> leaf instanceof Node.Previous previous && !isCarried(previous, reached)
                                    ? Fold.ZERO
                                    : inlined(leaf, kept))));
        }
        return ordered(kept);
    }

    private List<Statement> ordered(Map<String, Statement> kept) {
        Map<String, Statement> ordered = new LinkedHashMap<>();
        Set<String> open = new HashSet<>();
        Deque<String> waiting = new ArrayDeque<>(roots.keySet());
        while (!waiting.isEmpty()) {
            Statement statement = Objects.requireNonNull(kept.get(waiting.peek()));
            if (faults.containsKey(statement.name())) throw faults.get(statement.name());
            if (ordered.containsKey(statement.name()) || !open.add(statement.name())) {
                ordered.putIfAbsent(waiting.pop(), statement);
                continue;
            }
            for (Node node : statement.value().all()) {
                if (node instanceof Node.Previous previous) waiting.add(previous.name());
                if (node instanceof Node.Name name)
                    waiting.addAll(
                            derivatives.getOrDefault(name.name(), Map.of()).keySet());
                if (node instanceof Node.Name name
                        && kept.containsKey(name.name())
                        && !ordered.containsKey(name.name())) waiting.push(name.name());
            }
        }
        return List.copyOf(ordered.values());
    }

    /** By variable, the first record on which it is surely read before its subject has set it. */
    public Map<String, Integer> readUnset() {
        Map<String, BitSet> earlier = new TreeMap<>();
        needs(true, earlier);
        Map<String, Integer> unset = new LinkedHashMap<>();
        earlier.forEach((name, read) -> {
            if (name.startsWith(Events.DERIVED)) return;
            BitSet set = setting(new Node.Name(name, ""), name, new HashMap<>());
            boolean isSet = false;
            for (int row = 0; row < data.size(); row++) {
                isSet = !data.startsSubject(row) && (isSet || set.get(row - 1));
                if (!isSet && read.get(row)) unset.putIfAbsent(name.replace(Executor.END, ""), row);
            }
        });
        return unset;
    }

    /** The records on which a value may be other than the carried one. */
    private BitSet setting(Node node, String carried, Map<String, BitSet> known) {
        if (node instanceof Node.Previous previous && previous.name().equals(carried)) return new BitSet();
        if (node instanceof Node.Name name
                && all.containsKey(name.name())
                && known.size() < Equations.MOST_OPERATIONS) {
            if (known.putIfAbsent(name.name(), new BitSet()) == null)
                known.put(name.name(), setting(all.get(name.name()).value(), carried, known));
            return Objects.requireNonNull(known.get(name.name()));
        }
        if (!(node instanceof Node.Call call && call.function() == Builtin.IF)) return records.mayBe(Fold.ONE, true);
        BitSet set = new BitSet();
        for (int side = 1; side <= 2; side++) {
            BitSet own = records.mayBe(call.arguments().get(0), side == 1);
            own.and(setting(call.arguments().get(side), carried, known));
            set.or(own);
        }
        return set;
    }
}

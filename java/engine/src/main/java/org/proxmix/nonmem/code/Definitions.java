package org.proxmix.nonmem.code;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.proxmix.api.InputException;
import org.proxmix.input.Limits;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/** Named values, each assigned once. Only a {@link Node.Previous} can refer to a later one. */
public final class Definitions {
    /** Of all the values of a stream, with its loops written out. */
    static final int MOST = 50_000;

    private static final String UNDEFINED = "no value";

    final Map<String, Statement> all = new LinkedHashMap<>();
    /** What is wrong with each value that cannot be computed. It is said only if the value is needed. */
    final Map<String, InputException> faults = new HashMap<>();

    private final Set<String> random = new HashSet<>();

    /** A name for a value of a variable; what is no operation stands for itself. */
    public Node define(String variable, Node value, String place) {
        return value instanceof Node.Call ? defineAs(variable + "'" + all.size(), value, place) : value;
    }

    public Node.Name defineAs(String name, Node value, String place) {
        Limits.require(place, all.size(), MOST, "assignments once the loops are written out");
        all.put(name, Statement.assign(name, value, place));
        if (isRandom(value)) random.add(name);
        return new Node.Name(name, place);
    }

    /** A value that refuses the model if it is needed. */
    public Node faulty(InputException fault) {
        String name = "'" + all.size();
        faults.put(name, fault);
        return defineAs(name, new Node.Name(UNDEFINED, ""), "");
    }

    /** A name that counts as random, such as a compartment's. */
    public Node.Name randomName(String name, String place) {
        random.add(name);
        return new Node.Name(name, place);
    }

    /** In NM-TRAN's sense: whether it depends on an ETA, an EPS or a compartment. */
    boolean isRandom(Node value) {
        for (Node node : value.all()) {
            if (node instanceof Node.Random
                    || node instanceof Node.Residual
                    || (node instanceof Node.Name name && random.contains(name.name()))) return true;
        }
        return false;
    }

    /** Whether a value rests on one that cannot be computed, on this record or an earlier one. */
    public boolean isFaulty(Node value) {
        Set<String> carried = new HashSet<>();
        Deque<Node> open = new ArrayDeque<>(List.of(value));
        while (!open.isEmpty()) {
            boolean found = reaches(open.remove(), leaf -> {
                if (leaf instanceof Node.Previous previous && carried.add(previous.name()))
                    open.add(new Node.Name(previous.name(), ""));
                return leaf instanceof Node.Name name && name.name().equals(UNDEFINED);
            });
            if (found) return true;
        }
        return false;
    }

    /** Whether any leaf of a value, or of those that it reads, passes a test. */
    public boolean reaches(Node value, Predicate<Node> test) {
        Set<String> seen = new HashSet<>();
        Deque<Node> open = new ArrayDeque<>(List.of(value));
        while (!open.isEmpty()) {
            for (Node node : open.remove().all()) {
                Statement own = node instanceof Node.Name name ? all.get(name.name()) : null;
                if (own == null && !(node instanceof Node.Call) && test.test(node)) return true;
                if (own != null && seen.add(own.name())) open.add(own.value());
            }
        }
        return false;
    }
}

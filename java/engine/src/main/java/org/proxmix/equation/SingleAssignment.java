package org.proxmix.equation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.proxmix.model.Node;
import org.proxmix.model.Statement;

/**
 * Rewrites statements so that each name is assigned once, and their order no longer matters. The last value of a name keeps
 * the name, earlier ones are numbered, and a read before the first becomes a {@link Node.Previous}.
 */
final class SingleAssignment {
    /** For each name, the assignments that are still to come, and the name of its present value. */
    private final Map<String, Integer> remaining = new HashMap<>();

    private final Map<String, String> present = new HashMap<>();

    private SingleAssignment() {}

    static List<Statement> of(List<Statement> statements) {
        SingleAssignment pass = new SingleAssignment();
        for (Statement statement : statements) {
            if (statement.target() == Statement.Kind.VARIABLE)
                pass.remaining.put(statement.name(), pass.remaining.getOrDefault(statement.name(), 0) + 1);
        }
        List<Statement> renamed = new ArrayList<>();
        for (Statement statement : statements) renamed.add(pass.rewrite(statement));
        return renamed;
    }

    private Statement rewrite(Statement statement) {
        Node value = read(statement.value());
        if (statement.target() != Statement.Kind.VARIABLE) return statement.with(value);
        int later = remaining.getOrDefault(statement.name(), 1) - 1;
        remaining.put(statement.name(), later);
        String version = later == 0 ? statement.name() : statement.name() + "#" + later;
        present.put(statement.name(), version);
        return Statement.assign(version, value, statement.place());
    }

    private Node read(Node node) {
        if (!(node instanceof Node.Name name)) return node.withArguments(this::read);
        if (!remaining.containsKey(name.name())) return node;
        String version = present.get(name.name());
        return version == null ? new Node.Previous(name.name()) : new Node.Name(version, name.place());
    }
}

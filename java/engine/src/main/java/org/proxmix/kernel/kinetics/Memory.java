package org.proxmix.kernel.kinetics;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.proxmix.equation.Uses;
import org.proxmix.model.Node;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * What one slot's equations read beside their parameters, data and compartments: the values that the previous record left, and
 * the facts about the stop that comes next. All start at 0.
 */
final class Memory {
    private final Code code;
    private final List<String> carried;
    private final List<Node.Stop> facts;
    private final Map<Node, Variable> values = new LinkedHashMap<>();

    Memory(Code code, Uses uses) {
        this.code = code;
        carried = List.copyOf(uses.carried());
        facts = List.copyOf(uses.stops());
        for (String name : carried) values.put(new Node.Previous(name), code.variable(0));
        for (Node.Stop fact : facts) values.put(fact, code.variable(0));
    }

    /** The variable that holds a {@link Node.Previous} or a {@link Node.Stop}. */
    Variable value(Node node) {
        return Objects.requireNonNull(values.get(node));
    }

    /** Takes the values of another memory of the same equations, without their derivatives. */
    void hold(Memory other) {
        values.forEach((node, variable) -> code.set(variable, other.value(node).held()));
    }

    /** Ends a record or a stop: keeps the values that the next will read. */
    void carry(Scope scope) {
        code.assign(
                carried.stream().map(name -> value(new Node.Previous(name))).toArray(Variable[]::new),
                Exprs.of(carried.size(), j -> scope.of(new Node.Name(carried.get(j), ""))));
    }

    /** Sets each fact about the next stop that the equations read. */
    void headFor(Function<Node.Stop, Expr> fact) {
        code.assign(
                facts.stream().map(this::value).toArray(Variable[]::new),
                facts.stream().map(fact).toArray(Expr[]::new));
    }
}

package org.proxmix.program;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Forward differentiation of a whole program. Each variable whose derivative is needed gets a companion variable, and
 * each assignment to it also assigns the companion. Applied to an ODE solver, this integrates the forward sensitivity
 * equations with the solver's own steps.
 */
final class Tangents {
    /** The derivative of a variable with respect to some independent variables, in the order of their numbers. */
    private record Companion(Variable variable, Variable of, List<Variable> directions) {}

    private final Graph graph;
    private final List<Statement> statements;
    private final Map<Variable, List<Statement>> assignments = new HashMap<>();
    private final Map<Variable, BitSet> dependents = new LinkedHashMap<>();
    private final Map<Variable, ChainRule> rules = new HashMap<>();
    private final Map<List<Variable>, Variable> companions = new HashMap<>();
    private final Map<Variable, Companion> meanings = new LinkedHashMap<>();
    private final Deque<Companion> unassigned = new ArrayDeque<>();
    private final Map<Expr, Expr> resolved = new HashMap<>();

    Tangents(Graph graph, List<Statement> program) {
        this.graph = graph;
        statements = Statement.flatten(program);
    }

    void resolvePartials() {
        for (Statement statement : statements) {
            if (statement.kind != Statement.Kind.ASSIGN) continue;
            for (Variable target : statement.targets) {
                assignments.computeIfAbsent(target, unused -> new ArrayList<>()).add(statement);
            }
        }
        for (Statement statement : statements) {
            for (int i = 0; i < statement.values.size(); i++) statement.values.set(i, resolve(statement.values.get(i)));
        }
        while (!unassigned.isEmpty()) assign(unassigned.remove());
    }

    /** Of the highest derivative that any of some variables has. */
    int order(Variable[] variables) {
        List<Variable> among = List.of(variables);
        int order = 0;
        for (Companion companion : meanings.values()) {
            if (among.contains(companion.of()))
                order = Math.max(order, companion.directions().size());
        }
        return order;
    }

    private Expr resolve(Expr expr) {
        if (!expr.hasPartial) return expr;
        Expr result = resolved.get(expr);
        if (result == null) {
            Expr[] operands = new Expr[expr.operands.length];
            for (int i = 0; i < operands.length; i++) operands[i] = resolve(expr.operands[i]);
            result = expr.op == Op.PARTIAL
                    ? rule((Variable) operands[1]).derivative(operands[0])
                    : graph.make(expr.op, operands);
            resolved.put(expr, result);
        }
        return result;
    }

    // Companions go first, so that the original can then be overwritten in place.
    private void assign(Companion companion) {
        for (Statement statement : assignments.getOrDefault(companion.of(), List.of())) {
            Expr value = statement.values.get(statement.targets.indexOf(companion.of()));
            for (Variable direction : companion.directions())
                value = rule(direction).derivative(value);
            statement.targets.add(0, companion.variable());
            statement.values.add(0, value);
        }
    }

    private ChainRule rule(Variable direction) {
        ChainRule rule = rules.get(direction);
        if (rule == null) {
            BitSet active = dependentsOf(direction);
            dependents.put(direction, active);
            rule = new ChainRule(
                    active, variable -> variable.independent ? graph.constant(1) : companion(variable, direction));
            rules.put(direction, rule);
        }
        return rule;
    }

    private BitSet dependentsOf(Variable direction) {
        BitSet active = (BitSet) direction.reads.clone();
        for (int before = 0; before != active.cardinality(); ) {
            before = active.cardinality();
            for (Companion known : meanings.values()) {
                if (active.get(known.of().index)) active.set(known.variable().index);
            }
            for (Statement statement : statements) {
                if (statement.kind != Statement.Kind.ASSIGN) continue;
                for (int i = 0; i < statement.targets.size(); i++) {
                    Variable target = statement.targets.get(i);
                    if (!target.independent
                            && statement.values.get(i).smoothReads.intersects(active)) active.set(target.index);
                }
            }
        }
        return active;
    }

    private Variable companion(Variable variable, Variable direction) {
        Companion inner = meanings.get(variable);
        Variable original = inner == null ? variable : inner.of();
        List<Variable> directions = new ArrayList<>(inner == null ? List.of() : inner.directions());
        int place = 0;
        while (place < directions.size() && directions.get(place).index < direction.index) place++;
        directions.add(place, direction);
        List<Variable> key = new ArrayList<>(directions);
        key.add(original);
        Variable made = companions.get(key);
        if (made == null) {
            made = graph.variable(false);
            companions.put(key, made);
            Companion companion = new Companion(made, original, directions);
            meanings.put(made, companion);
            unassigned.add(companion);
            for (BitSet active : dependents.values()) {
                if (active.get(original.index)) active.set(made.index);
            }
        }
        return made;
    }
}

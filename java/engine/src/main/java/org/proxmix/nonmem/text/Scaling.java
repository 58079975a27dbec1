package org.proxmix.nonmem.text;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.proxmix.model.Builtin;
import org.proxmix.model.FixedEffect;

/**
 * Lets a selection's terms act on variables that have no ETA. Each {@code F1 = value} becomes {@code F1 = value * EXP(#F1)}, where
 * #F1 is a {@link FixedEffect#placeholder} for the sum of the terms. A value that depends on the variable has that factor already.
 */
public final class Scaling {
    /** For each scaled variable, the variables whose values so far depend on it. */
    private final Map<String, Set<String>> dependents = new HashMap<>();

    public Scaling(List<String> variables) {
        for (String variable : variables) dependents.put(variable, new HashSet<>(Set.of(variable)));
    }

    /** The blocks of a stream must come in the order in which they run. */
    List<Instruction> applied(List<Instruction> block) {
        return dependents.isEmpty() ? block : block.stream().map(this::applied).toList();
    }

    private Instruction applied(Instruction instruction) {
        if (instruction instanceof Instruction.Branch branch)
            return new Instruction.Branch(
                    branch.condition(), applied(branch.then()), applied(branch.otherwise()), branch.line());
        if (instruction instanceof Instruction.Loop loop)
            return new Instruction.Loop(loop.condition(), applied(loop.body()), loop.line());
        if (!(instruction instanceof Instruction.Assignment assignment)) return instruction;
        String target = assignment.target().name();
        Set<String> read = new HashSet<>();
        assignment.value().eachSymbol(symbol -> read.add(symbol.name()));
        for (Set<String> names : dependents.values()) {
            if (read.stream().anyMatch(names::contains)) names.add(target);
        }
        Set<String> own = dependents.get(target);
        if (own == null || read.stream().anyMatch(own::contains)) return instruction;
        Expression terms =
                new Expression.Symbol(FixedEffect.placeholder(target, "").name(), List.of());
        return new Instruction.Assignment(
                assignment.target(),
                new Expression.Operation(
                        Builtin.MULTIPLY, List.of(assignment.value(), new Expression.Symbol("EXP", List.of(terms)))),
                assignment.line());
    }
}

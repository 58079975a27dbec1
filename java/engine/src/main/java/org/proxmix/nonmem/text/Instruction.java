package org.proxmix.nonmem.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A statement of abbreviated code, as it was written. */
public sealed interface Instruction {
    Line line();

    record Assignment(Expression.Symbol target, Expression value, Line line) implements Instruction {}

    /** An ELSE IF is a branch inside the second list. */
    record Branch(Expression condition, List<Instruction> then, List<Instruction> otherwise, Line line)
            implements Instruction {}

    record Loop(Expression condition, List<Instruction> body, Line line) implements Instruction {}

    record Call(Expression.Symbol routine, Line line) implements Instruction {}

    /** It declares the present parameters impossible. */
    record Exit(Line line) implements Instruction {}

    /** WRITE and its kin, which change no value. */
    record Output(Line line) implements Instruction {}

    /** Something that is refused, unless it is never reached. */
    record Unsupported(String what, Line line) implements Instruction {}

    /** The names that some instructions set, without looking into their blocks. */
    static Set<String> assigned(List<Instruction> instructions) {
        Set<String> names = new HashSet<>();
        for (Instruction each : instructions) {
            if (each instanceof Assignment assignment)
                names.add(assignment.target().name());
            if (each instanceof Call call && call.routine().name().equals("RANDOM"))
                call.routine().eachSymbol(symbol -> names.add(symbol.name()));
        }
        return names;
    }

    /** These and all that are nested in them, in order. */
    static List<Instruction> flattened(List<Instruction> block) {
        List<Instruction> all = new ArrayList<>();
        for (Instruction each : block) {
            all.add(each);
            if (each instanceof Loop loop) all.addAll(flattened(loop.body()));
            if (!(each instanceof Branch branch)) continue;
            all.addAll(flattened(branch.then()));
            all.addAll(flattened(branch.otherwise()));
        }
        return all;
    }
}

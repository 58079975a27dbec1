package org.proxmix.program;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Removes the assignments and blocks that no output of a program depends on. */
final class DeadCode {
    private final BitSet needed = new BitSet();

    private DeadCode() {}

    static void remove(List<Statement> program) {
        DeadCode pass = new DeadCode();
        for (int before = -1; before != pass.needed.cardinality(); ) {
            before = pass.needed.cardinality();
            pass.mark(program);
        }
        pass.sweep(program);
    }

    /** Marks what the useful statements read, and says whether there is any. */
    private boolean mark(List<Statement> block) {
        boolean any = false;
        for (int i = block.size() - 1; i >= 0; i--) any |= mark(block.get(i));
        return any;
    }

    private boolean mark(Statement statement) {
        boolean useful = !statement.places.isEmpty() || mark(statement.body);
        for (int i = 0; i < statement.targets.size(); i++) {
            if (!needed.get(statement.targets.get(i).index)) continue;
            useful = true;
            if (statement.kind == Statement.Kind.ASSIGN) needed.or(statement.values.get(i).reads);
        }
        if (useful && statement.kind != Statement.Kind.ASSIGN) {
            for (Expr value : statement.values) needed.or(value.reads);
        }
        return useful;
    }

    private void sweep(List<Statement> block) {
        List<Statement> kept = new ArrayList<>();
        for (Statement statement : block) {
            if (!mark(statement)) continue;
            kept.add(statement);
            sweep(statement.body);
            for (int i = statement.targets.size() - 1; statement.kind == Statement.Kind.ASSIGN && i >= 0; i--) {
                if (needed.get(statement.targets.get(i).index)) continue;
                statement.targets.remove(i);
                statement.values.remove(i);
            }
        }
        block.clear();
        block.addAll(kept);
    }
}

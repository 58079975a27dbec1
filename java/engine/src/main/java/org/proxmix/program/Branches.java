package org.proxmix.program;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Chooses between two expressions of one form where they differ, so that their common operations are done once. */
public final class Branches {
    private final Expr condition;
    private final Map<List<Expr>, Expr> known = new HashMap<>();

    private Branches(Expr condition) {
        this.condition = condition;
    }

    /** The value of {@link Expr#select}. */
    public static Expr merged(Expr condition, Expr whereTrue, Expr elsewhere) {
        return new Branches(condition).merge(whereTrue, elsewhere);
    }

    private Expr merge(Expr a, Expr b) {
        if (a.id == b.id || a.op != b.op || a.operands.length == 0 || a.op.compareTo(Op.ERFC) > 0)
            return condition.select(a, b);
        Expr merged = known.get(List.of(a, b));
        if (merged != null) return merged;
        int last = a.operands.length - 1;
        boolean crossed = (a.op == Op.ADD || a.op == Op.MULTIPLY)
                && likeness(a.operands[0], b.operands[1]) + likeness(a.operands[1], b.operands[0])
                        > likeness(a.operands[0], b.operands[0]) + likeness(a.operands[1], b.operands[1]);
        merged = a.graph.make(a.op, Exprs.of(last + 1, i -> merge(a.operands[i], b.operands[crossed ? last - i : i])));
        known.put(List.of(a, b), merged);
        return merged;
    }

    private static int likeness(Expr a, Expr b) {
        return a.id == b.id ? 2 : a.op == b.op ? 1 : 0;
    }
}

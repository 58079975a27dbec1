package org.proxmix.program;

/** A register that a program can assign. */
public final class Variable extends Expr {
    /** Derivatives may be taken with respect to it, and none flows through its assignments. */
    final boolean independent;

    Variable(Graph graph, int id, int index, boolean independent) {
        super(graph, id, Op.VARIABLE, new Expr[0], 0, index, 0);
        this.independent = independent;
    }
}

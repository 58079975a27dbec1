package org.proxmix.program;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A step of a program before assembly. It evaluates all its values first, and then acts on them. */
final class Statement {
    enum Kind {
        /** targets = values. */
        ASSIGN,
        /** targets = four random numbers; the values are the draw, subject and chain. */
        UNIFORMS,
        NORMALS,
        /** Writes the values to the channels or columns given as places. */
        EMIT,
        STORE,
        /** Sums the one value; the places are its order and index. */
        SUM,
        /** Runs the body once, or repeatedly, if the one value is 1 in some lane. */
        IF_ANY,
        WHILE_ANY,
        EACH_ROW
    }

    final Kind kind;
    final List<Variable> targets = new ArrayList<>();
    final List<Expr> values = new ArrayList<>();
    final List<Integer> places = new ArrayList<>();
    final List<Statement> body = new ArrayList<>();

    Statement(Kind kind, Expr... values) {
        this.kind = kind;
        Collections.addAll(this.values, values);
    }

    /** The statements and all those nested in them, in order. */
    static List<Statement> flatten(List<Statement> statements) {
        List<Statement> all = new ArrayList<>();
        for (Statement statement : statements) {
            all.add(statement);
            if (!statement.body.isEmpty()) all.addAll(flatten(statement.body));
        }
        return all;
    }
}

package org.proxmix.kernel;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Variable;

/** Hands out a slot's random numbers, from a counter that advances with every use. */
final class Draws {
    private final Code code;
    private final Expr subject;
    private final Expr chain;
    private final Variable counter;

    Draws(Code code, Expr subject, Expr chain) {
        this.code = code;
        this.subject = subject;
        this.chain = chain;
        counter = code.variable(0);
    }

    Draws(Code code, Workspace workspace) {
        this(code, workspace.subject(code), workspace.chain(code));
    }

    Expr[] uniforms(int count) {
        return take(count, false);
    }

    Expr[] normals(int count) {
        return take(count, true);
    }

    private Expr[] take(int count, boolean normal) {
        Expr[] values = new Expr[count];
        for (int first = 0; first < count; first += 4) {
            Expr[] four = normal ? code.normals(counter, subject, chain) : code.uniforms(counter, subject, chain);
            code.add(counter, code.constant(1));
            System.arraycopy(four, 0, values, first, Math.min(4, count - first));
        }
        return values;
    }
}

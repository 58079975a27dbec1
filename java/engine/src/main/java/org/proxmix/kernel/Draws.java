package org.proxmix.kernel;

import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Variable;

/** Hands out a slot's random numbers, from a counter that advances with every use. */
public final class Draws {
    private final Code code;
    private final Expr subject;
    private final Expr chain;
    private final Variable counter;

    public Draws(Code code, Expr subject, Expr chain) {
        this.code = code;
        this.subject = subject;
        this.chain = chain;
        counter = code.variable(0);
    }

    public Draws(Code code, Operands operands) {
        this(code, operands.subject(code), operands.chain(code));
    }

    public Expr[] uniforms(int count) {
        return take(count, false);
    }

    public Expr[] normals(int count) {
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

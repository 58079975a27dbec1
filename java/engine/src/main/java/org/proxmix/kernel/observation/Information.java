package org.proxmix.kernel.observation;

import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Adds up the expected information in some directions, which is never indefinite and needs only first derivatives. */
final class Information {
    private final Code code;
    private final Variable[] directions;
    /** A packed triangle. */
    final Variable[] sums;

    Information(Code code, Variable[] directions) {
        this.code = code;
        this.directions = directions;
        sums = code.zeros(Matrices.packedLength(directions.length));
    }

    /** Adds weight * (d quantity)(d quantity)' where the mask is 1. */
    void add(Expr mask, Expr quantity, Expr weight) {
        add(mask, slopes(quantity), weight);
    }

    /** The derivatives of a quantity in the directions. */
    Expr[] slopes(Expr quantity) {
        return Exprs.of(directions.length, j -> quantity.partial(directions[j]));
    }

    /** Adds weight times the outer product of a vector where the mask is 1. */
    void add(Expr mask, Expr[] vector, Expr weight) {
        Expr[] slope = Exprs.masked(mask, vector);
        code.assign(sums, Exprs.plus(sums, Exprs.packedOuter(Exprs.times(slope, mask.select(weight, 0)), slope)));
    }
}

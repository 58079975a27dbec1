package org.proxmix.kernel.approximate;

import org.proxmix.kernel.Operands;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;

/** Resident columns of which each subpopulation has its own. A program runs for one subpopulation, counted from 1. */
final class SubpopulationColumns {
    /** As [subpopulation][column]. */
    final int[][] numbers;

    private final Operands operands;

    SubpopulationColumns(Operands operands, int count) {
        this.operands = operands;
        numbers = new int[Math.max(1, operands.study().model().logShares().size())][];
        for (int k = 0; k < numbers.length; k++) numbers[k] = operands.newColumns(count);
    }

    /** It is the first control of each program. */
    static Expr subpopulation(Code code, Operands operands) {
        return operands.control(code, 0);
    }

    Expr[] load(Code code) {
        return Exprs.pick(subpopulation(code, operands).minus(1), numbers.length, k -> code.load(numbers[k]));
    }

    /** What the subject's first chain stored, in any of its chains. */
    Expr[] pool(Code code) {
        return Exprs.pick(subpopulation(code, operands).minus(1), numbers.length, k -> operands.pool(code, numbers[k]));
    }

    void store(Code code, Expr[] values) {
        for (int k = 0; k < numbers.length; k++)
            code.store(
                    numbers[k],
                    numbers.length == 1
                            ? values
                            : Exprs.select(
                                    subpopulation(code, operands).equalTo(k + 1), values, code.load(numbers[k])));
    }
}

package org.proxmix.kernel.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/**
 * Solves x' = A x + b exactly, for any constant A and b, by scaling and squaring a Taylor series (Moler and Van Loan 2003, method 3).
 * It carries exp(A t) - I, which keeps the digits of slow rates beside fast ones. Zeros fold away, so a sparse system stays cheap.
 */
public final class MatrixExponential {
    /** Beyond so many states, the squarings cost more than an integrator's steps. */
    public static final int MOST_STATES = 16;

    /** With this norm and degree, the series is cut at 1e-15. */
    private static final double LARGEST_NORM = 0.25;

    private static final int DEGREE = 11;
    private static final int MOST_SQUARINGS = 80;

    private MatrixExponential() {}

    /** The states after some time. */
    public static Expr[] advance(Code code, Expr[][] matrix, Expr[] inflow, Expr[] states, Expr length) {
        int size = states.length;
        Expr norm = code.constant(0);
        for (int j = 0; j < size; j++) {
            Expr column = code.constant(0);
            for (Expr[] row : matrix) column = column.plus(row[j].abs());
            norm = norm.max(column);
        }
        Variable step = code.variable(length);
        Variable squarings = code.variable(0);
        code.whileTrue(norm.times(step).above(LARGEST_NORM).and(squarings.below(MOST_SQUARINGS)), () -> {
            code.set(step, step.times(0.5));
            code.add(squarings, code.constant(1));
        });
        // The inflow is one more column, of a state that stays 1. Here the matrices are stored by column.
        Expr[][] change = new Expr[size + 1][];
        for (int j = 0; j <= size; j++) {
            int own = j;
            Expr[] first = Exprs.of(size, i -> own < size ? matrix[i][own] : inflow[i]);
            change[j] = series(code, matrix, first, step);
        }
        code.whileTrue(squarings.above(0), () -> {
            Expr[][] rows = rows(change);
            List<Variable> targets = new ArrayList<>();
            List<Expr> values = new ArrayList<>();
            for (Expr[] column : change) {
                for (int i = 0; i < size; i++) {
                    if (!(column[i] instanceof Variable entry)) continue;
                    targets.add(entry);
                    values.add(entry.times(2).plus(Exprs.dot(rows[i], column)));
                }
            }
            code.assign(targets.toArray(new Variable[0]), values.toArray(new Expr[0]));
            code.add(squarings, code.constant(-1));
        });

        Expr[][] rows = rows(change);
        return Exprs.of(size, i -> {
            Expr[] row = rows[i].clone();
            row[i] = row[i].plus(1);
            return Exprs.dot(row, states).plus(change[size][i]);
        });
    }

    private static Expr[][] rows(Expr[][] columns) {
        return Exprs.transposed(Arrays.copyOf(columns, columns.length - 1));
    }

    /** The sum over k of h^k A^(k - 1) v / k!, by Horner's rule. An entry that A can never reach is the constant 0. */
    private static Expr[] series(Code code, Expr[][] matrix, Expr[] first, Expr step) {
        BitSet reached = reached(matrix, first);
        Expr[] sum = Exprs.of(first.length, i -> reached.get(i) ? code.variable(0) : code.constant(0));
        int[] stored = reached.stream().toArray();
        if (stored.length == 0) return sum;
        code.repeat(code.constant(DEGREE), round -> {
            Expr[] next =
                    Exprs.times(Exprs.plus(first, Exprs.times(matrix, sum)), step.over(round.subtractedFrom(DEGREE)));
            code.assign(
                    Arrays.stream(stored).mapToObj(i -> (Variable) sum[i]).toArray(Variable[]::new),
                    Exprs.of(stored.length, k -> next[stored[k]]));
        });
        return sum;
    }

    /**
     * The entries of A^k v that may be other than 0 for some k. It follows the flows and adds no values, since constants of opposite
     * signs would cancel in a sum that is not 0 term by term.
     */
    private static BitSet reached(Expr[][] matrix, Expr[] vector) {
        BitSet reached = new BitSet();
        for (int i = 0; i < vector.length; i++) reached.set(i, !vector[i].is(0));
        for (int round = 1; round < vector.length; round++) {
            for (int from : reached.stream().toArray()) {
                for (int to = 0; to < vector.length; to++) {
                    if (!matrix[to][from].is(0)) reached.set(to);
                }
            }
        }
        return reached;
    }
}

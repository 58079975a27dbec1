package org.proxmix.kernel.kinetics;

import java.util.BitSet;
import org.proxmix.kernel.solver.OdeSolver;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Shapes;
import org.proxmix.program.Variable;

/** Which of some states have slopes A x + b over an interval, with A and b constant, and what those are. */
final class LinearSlopes {
    /** [to][from]; it and the inflow hold only in the rows that are linear. */
    final Expr[][] matrix;

    final Expr[] inflow;
    private final Variable[] states;
    private final Expr[] written;
    private final BitSet linear = new BitSet();

    LinearSlopes(Code code, Variable[] states, OdeSolver.Slopes slopes) {
        this.states = states;
        Variable time = code.variable(0);
        written = slopes.apply(states, time);
        inflow = slopes.apply(Exprs.filled(states.length, code.constant(0)), code.constant(0));
        matrix = new Expr[states.length][];
        for (int i = 0; i < states.length; i++) {
            Expr slope = written[i];
            linear.set(i, !Shapes.reads(slope, time) && Shapes.isAffine(slope, states));
            matrix[i] = linear.get(i) ? Exprs.of(states.length, j -> slope.localDerivative(states[j])) : new Expr[0];
        }
    }

    int size() {
        return states.length;
    }

    boolean isLinear(int state) {
        return linear.get(state);
    }

    boolean allLinear() {
        return linear.cardinality() == states.length;
    }

    /** Whether one state's amount is in another's slope. */
    boolean acts(int from, int to) {
        return Shapes.reads(written[to], states[from]);
    }
}

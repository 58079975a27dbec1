package org.proxmix.kernel.kinetics;

import java.util.Arrays;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.kernel.solver.MatrixExponential;
import org.proxmix.kernel.solver.OdeSolver;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** Moves states over one interval: exactly where they are linear, and otherwise by the solver. */
final class Propagator {
    private final Code code;
    private final OdeSolver solver;
    private final Variable[] states;

    Propagator(Code code, OdeSolver solver, Variable[] states) {
        this.code = code;
        this.solver = solver;
        this.states = states;
    }

    /**
     * Writes the move.
     *
     * @param linear null if the solver is to move every state
     * @param timeScale that of any closed form outside the states which drives them
     *
     */
    void advance(
            @Nullable LinearSlopes linear,
            OdeSolver.Slopes slopes,
            OdeSolver.Switches switches,
            Expr length,
            Expr timeScale) {
        LinearBlock block = linear == null ? null : LinearBlock.find(linear);
        int solved = block == null ? 0 : block.members.length;
        if (linear != null
                && solved < states.length
                && linear.allLinear()
                && states.length <= MatrixExponential.MOST_STATES) {
            finish(
                    Matrices.indices(states.length, i -> true),
                    MatrixExponential.advance(code, linear.matrix, linear.inflow, states, length));
            return;
        }
        // An integrator conserves what passes between its own states, which a steady state near capacity depends on.
        if (block == null || (solved < states.length && solver.followsRates())) {
            solver.advance(states, Matrices.indices(states.length, i -> true), slopes, switches, length, timeScale);
            return;
        }
        Expr[] start = code.snapshot(block.start(states));
        solver.notePeaks(block.members, pick(states, block.members));
        int[] rest = Matrices.indices(
                states.length, i -> Arrays.stream(block.members).noneMatch(member -> member == i));
        BiFunction<Expr[], Expr, Expr[]> whole = (own, elapsed) -> {
            Expr[] all = new Expr[states.length];
            Expr[] exact = block.after(start, elapsed);
            for (int k = 0; k < exact.length; k++) all[block.members[k]] = exact[k];
            for (int k = 0; k < own.length; k++) all[rest[k]] = own[k];
            return all;
        };
        if (rest.length > 0)
            solver.advance(
                    variables(rest),
                    rest,
                    (own, elapsed) -> pick(slopes.apply(whole.apply(own, elapsed), elapsed), rest),
                    new OdeSolver.Switches(
                            (own, elapsed) -> switches.gaps().apply(whole.apply(own, elapsed), elapsed),
                            switches.moveJumps()),
                    length,
                    timeScale.min(block.timeScale(start)));
        finish(block.members, block.after(start, length));
    }

    private void finish(int[] places, Expr[] values) {
        solver.notePeaks(places, pick(states, places));
        code.assign(variables(places), values);
        solver.notePeaks(places, pick(states, places));
    }

    private Variable[] variables(int[] places) {
        return Arrays.stream(places).mapToObj(i -> states[i]).toArray(Variable[]::new);
    }

    private static Expr[] pick(Expr[] all, int[] places) {
        return Exprs.of(places.length, k -> all[places[k]]);
    }
}

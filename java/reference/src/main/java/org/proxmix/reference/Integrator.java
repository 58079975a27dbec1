package org.proxmix.reference;

import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;

/** Solves every system, linear or not, by Dormand and Prince's method of order 8, to at least ten digits. */
final class Integrator {
    interface Slopes {
        void at(double time, double[] state, double[] out);
    }

    private static final double PIECE = 0.5;

    private Integrator() {}

    static double[] smoothly(Slopes slopes, double from, double to, double[] start) {
        return solve(slopes, from, to, 1, start);
    }

    /** For slopes that may jump with the time. It stops at every half unit, so it sees any input that lasts that long. */
    static double[] inPieces(Slopes slopes, double from, double to, double[] start) {
        double[] state = start;
        double time = from;
        while (time != to) {
            double end = to > time
                    ? Math.min(to, (Math.floor(time / PIECE) + 1) * PIECE)
                    : Math.max(to, (Math.ceil(time / PIECE) - 1) * PIECE);
            state = solve(slopes, time, end, time == 0 ? 6 : 1, state);
            time = end;
        }
        return state;
    }

    /**
     * Integrates over s from 0 to 1, where the time is from + (to - from) s^power. A power above 1 removes a singularity at the start,
     * such as a Weibull hazard's. The slopes are taken just inside the ends, where they might jump.
     */
    private static double[] solve(Slopes slopes, double from, double to, int power, double[] start) {
        double[] state = start.clone();
        if (state.length == 0) return state;
        FirstOrderDifferentialEquations equations = new FirstOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return start.length;
            }

            @Override
            public void computeDerivatives(double position, double[] at, double[] out) {
                double s = Math.max(1e-12, Math.min(1 - 1e-12, position));
                double stretch = (to - from) * (power == 1 ? 1 : Math.pow(s, power - 1));
                slopes.at(from + stretch * s, at, out);
                for (int i = 0; i < out.length; i++) {
                    out[i] *= power * stretch;
                    if (!Double.isFinite(out[i])) throw new Undefined("a slope is not finite");
                }
            }
        };
        DormandPrince853Integrator method = new DormandPrince853Integrator(0, 1, 1e-12, 1e-10);
        method.setInitialStepSize(Math.min(1, 0.5 / Math.abs(to - from)));
        method.setMaxEvaluations(200_000);
        try {
            method.integrate(equations, 0, start, 1, state);
        } catch (MathIllegalArgumentException | MathIllegalStateException cause) {
            throw new Undefined("the equations are too stiff");
        }
        return state;
    }
}

package org.proxmix.kernel;

import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;

/** The truth for ODEs: Commons Math's eighth-order method, in steps too short to miss any input. */
final class Integration {
    interface Slopes {
        double[] at(double time, double[] states);
    }

    private Integration() {}

    /** Moves the states in place, and returns them. */
    static double[] advance(Slopes slopes, double[] states, double from, double to, double longestStep) {
        if (from == to) return states;
        FirstOrderDifferentialEquations system = new FirstOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return states.length;
            }

            @Override
            public void computeDerivatives(double time, double[] x, double[] slope) {
                System.arraycopy(slopes.at(time, x), 0, slope, 0, x.length);
            }
        };
        new DormandPrince853Integrator(1e-14, longestStep, 1e-13, 1e-12).integrate(system, from, states, to, states);
        return states;
    }
}

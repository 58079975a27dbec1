package org.proxmix.kernel.solver;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Graph;

/** The explicit Runge-Kutta pair of orders 5 and 4 (Dormand and Prince 1980). */
final class DormandPrince {
    private static final double[] TIMES = {1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1};
    private static final double[][] WEIGHTS = {
        {1.0 / 5},
        {3.0 / 40, 9.0 / 40},
        {44.0 / 45, -56.0 / 15, 32.0 / 9},
        {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
        {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
        {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}
    };
    private static final double[] ERROR = {
        71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40
    };

    /**
     * Step times eigenvalue beyond which a step counts as stiff. Stability ends at 3.3, but no mode that is still alive
     * is accurate past 1, and at tight tolerances a fast mode holds the step there.
     */
    private static final double EDGE = 1;

    private DormandPrince() {}

    static OdeSolver.Trial step(OdeSolver.Slopes slopes, Expr[] states, Expr[] first, Expr time, Expr size) {
        Graph graph = size.graph();
        List<Expr[]> stages = new ArrayList<>();
        stages.add(first);
        Expr[] previous = states;
        Expr[] point = states;
        for (int s = 0; s < TIMES.length; s++) {
            previous = point;
            point = OdeSolver.combine(states, size, WEIGHTS[s], stages);
            stages.add(slopes.apply(point, time.plus(size.times(TIMES[s]))));
        }
        // The last two stages are at one time, so their differences estimate the largest eigenvalue (Hairer and Wanner,
        // IV.2).
        Expr change = Exprs.sumOfSquares(graph, Exprs.minus(stages.get(6), stages.get(5)))
                .times(size.squared());
        Expr stiff = change.above(
                Exprs.sumOfSquares(graph, Exprs.minus(point, previous)).times(EDGE * EDGE));
        return new OdeSolver.Trial(
                point,
                OdeSolver.combine(Exprs.filled(states.length, graph.constant(0)), size, ERROR, stages),
                stages.get(6),
                stiff);
    }
}

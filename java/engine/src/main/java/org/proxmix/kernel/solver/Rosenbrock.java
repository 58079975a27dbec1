package org.proxmix.kernel.solver;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Exprs;
import org.proxmix.program.Variable;

/** RODAS, the L-stable linearly implicit pair of orders 4 and 3 (Hairer and Wanner, Solving ODEs II, IV.7). */
final class Rosenbrock {

    /** The diagonal of the method's tableau. */
    private static final double GAMMA = 0.25;

    private static final double[] TIMES = {0, 0.386, 0.21, 0.63, 1, 1};
    private static final double[] TIME_WEIGHTS = {0.25, -0.1043, 0.1035, -0.0362, 0, 0};
    private static final double[][] POINTS = {
        {},
        {1.544},
        {0.9466785280815826, 0.2557011698983284},
        {3.314825187068521, 2.896124015972201, 0.9986419139977817},
        {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
        {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1}
    };
    private static final double[][] COUPLINGS = {
        {},
        {-5.6688},
        {-2.430093356833875, -0.2063599157091915},
        {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
        {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
        {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}
    };

    private Rosenbrock() {}

    static OdeSolver.Trial step(
            Code code, OdeSolver.Slopes slopes, Variable[] states, Expr[] first, Variable time, Expr size) {
        Expr[] slope = slopes.apply(states, time);
        Expr[] drift = Exprs.of(states.length, i -> slope[i].localDerivative(time));
        Expr[][] matrix = new Expr[states.length][states.length];
        for (int i = 0; i < states.length; i++) {
            for (int j = 0; j < states.length; j++)
                matrix[i][j] = slope[i].localDerivative(states[j]).negated();
            matrix[i][i] = matrix[i][i].plus(size.reciprocal().times(1 / GAMMA));
        }
        factor(matrix);
        List<Expr[]> stages = new ArrayList<>();
        Expr[] point = states;
        for (int s = 0; s < TIMES.length; s++) {
            point = OdeSolver.combine(states, code.constant(1), POINTS[s], stages);
            Expr[] there = s == 0 ? first : slopes.apply(point, time.plus(size.times(TIMES[s])));
            Expr[] right = OdeSolver.combine(
                    Exprs.plus(there, Exprs.times(drift, size.times(TIME_WEIGHTS[s]))),
                    size.reciprocal(),
                    COUPLINGS[s],
                    stages);
            stages.add(code.snapshot(solve(matrix, right)));
        }
        Expr[] result = Exprs.plus(point, stages.get(5));
        return new OdeSolver.Trial(result, stages.get(5), slopes.apply(result, time.plus(size)), code.constant(1));
    }

    /**
     * LU in place; zeros fold away, so a sparse Jacobian stays cheap. There is no pivoting: a bad pivot shows as a large
     * error, and the shorter step that follows strengthens the diagonal.
     */
    private static void factor(Expr[][] matrix) {
        for (int k = 0; k < matrix.length; k++) {
            for (int i = k + 1; i < matrix.length; i++) {
                matrix[i][k] = matrix[i][k].times(matrix[k][k].reciprocal());
                for (int j = k + 1; j < matrix.length && !matrix[i][k].is(0); j++)
                    matrix[i][j] = matrix[i][j].minus(matrix[i][k].times(matrix[k][j]));
            }
        }
    }

    private static Expr[] solve(Expr[][] factors, Expr[] right) {
        Expr[] x = right.clone();
        for (int i = 0; i < x.length; i++) {
            for (int k = 0; k < i; k++) x[i] = x[i].minus(factors[i][k].times(x[k]));
        }
        for (int i = x.length - 1; i >= 0; i--) {
            for (int k = i + 1; k < x.length; k++) x[i] = x[i].minus(factors[i][k].times(x[k]));
            x[i] = x[i].times(factors[i][i].reciprocal());
        }
        return x;
    }
}

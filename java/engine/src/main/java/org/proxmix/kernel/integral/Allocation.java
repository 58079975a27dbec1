package org.proxmix.kernel.integral;

import java.util.Arrays;
import org.proxmix.kernel.Workspace;
import org.proxmix.math.Matrices;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Program;

/**
 * Gives more samples to the subjects whose integrals have varied most. It learns only from earlier integrals, so it biases none. It
 * applies where a subject fills its tiles, since elsewhere the others would wait for it.
 */
final class Allocation {
    /** A variance falls as the points to this power. */
    private static final double CONVERGENCE = 1.5;

    /** What is kept of the earlier integrals' variances at each new one. */
    private static final double KEPT = 0.7;

    /** The range of a subject's points, in doublings of the usual number. */
    private static final int FEWEST = -1;

    private static final int MOST = 3;

    private final Workspace workspace;
    private final boolean applies;
    private final int column;
    private double[] variances;

    /** The doublings of each subject, now and in the column; empty for none. */
    private double[] proposed = {};

    private double[] resident = {};

    Allocation(Workspace workspace, int slots) {
        this.workspace = workspace;
        applies = slots >= Program.LANES / 2;
        column = applies ? workspace.newColumns(1)[0] : -1;
        variances = new double[applies ? workspace.subjects() : 0];
    }

    boolean applies() {
        return applies;
    }

    /** A slot's points, given the usual number. */
    Expr points(Code code, Expr usual) {
        return applies
                ? usual.times(code.load(column).times(Math.log(2)).exp())
                        .plus(0.5)
                        .floor()
                        .min(Lattice.MOST_POINTS)
                : usual;
    }

    /** From the subjects' variances in an integral of so many points, with the doublings that it had. */
    void learn(double[] found, int points, double[] doublings) {
        double[] scaled = new double[found.length];
        for (int i = 0; i < scaled.length; i++) {
            double own = found[i]
                    * Math.pow(
                            Math.scalb((double) points, doublings.length == 0 ? 0 : (int) doublings[i]), CONVERGENCE);
            scaled[i] = Double.isFinite(own) ? own : 0;
        }
        variances = Matrices.plus(scaled, KEPT, variances);
        double mean = Matrices.mean(variances);
        proposed = new double[variances.length];
        for (int i = 0; i < proposed.length && mean > 0; i++)
            proposed[i] = Math.max(
                    FEWEST,
                    Math.min(MOST, Math.rint(Math.log(variances[i] / mean) / Math.log(2) / (1 + CONVERGENCE) + 0.5)));
    }

    double[] proposed() {
        return proposed;
    }

    void use(double[] doublings) {
        if (Arrays.equals(doublings, resident)) return;
        workspace.write(column, doublings.length == 0 ? new double[variances.length] : doublings);
        resident = doublings;
    }
}

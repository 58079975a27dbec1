package org.proxmix.optimize;

import java.util.BitSet;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;

/**
 * Judges the Monte Carlo error of standard errors from two independent integrals. Along a flat direction the information
 * is all noise, and may look like a little information; but then it does not repeat.
 */
public final class RoughErrors {

    /** That of one observation about a log standard deviation; with less, the variance is as good as zero. */
    private static final double LEAST_INFORMATION = 2;

    /** The least share of the complete-data information that a direction is given. */
    private static final double FLAT = 1e-12;

    private RoughErrors() {}

    /** The entries of theta whose variances differ between the integrals by more than a ratio. */
    public static BitSet unsettled(Evaluation earlier, Evaluation later, double ratio) {
        BitSet unsettled = new BitSet();
        if (!earlier.isFinite()) return unsettled;
        int[] judged = judged(later);

        double[] before = variances(earlier, judged);
        double[] after = variances(later, judged);
        for (int k = 0; k < judged.length; k++) {
            if (Math.abs(Math.log(before[k] / after[k])) > Math.log(ratio)) unsettled.set(judged[k]);
        }
        return unsettled;
    }

    /** The free entries, less those at a boundary and scales next to zero. */
    public static int[] judged(Evaluation evaluation) {
        Theta theta = evaluation.theta();
        return Matrices.indices(
                theta.size(),
                i -> !theta.isFixed(i)
                        && !Boundary.WIDE.holds(evaluation, i)
                        && !(theta.parameter(i) < 0 && evaluation.information()[i][i] < LEAST_INFORMATION));
    }

    /** Of some entries, with the others held. */
    public static double[] variances(Evaluation evaluation, int[] entries) {
        double[][] information = Matrices.select(evaluation.information(), entries);
        Cholesky factor = Cholesky.tryOf(information);
        if (factor != null) return Matrices.diagonal(factor.inverse());
        double[] diagonal = Matrices.select(evaluation.completeInformation(), entries);
        for (int k = 0; k < diagonal.length; k++) diagonal[k] = Math.max(diagonal[k], Matrices.TINY);
        return Matrices.diagonal(
                Spectrum.of(information, diagonal).inverse(value -> 1 / Math.max(FLAT, Math.abs(value))));
    }
}

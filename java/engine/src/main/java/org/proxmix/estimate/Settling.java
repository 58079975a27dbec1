package org.proxmix.estimate;

import java.util.BitSet;
import org.proxmix.kernel.Integral;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Theta;

/**
 * Judges the Monte Carlo error of standard errors from two independent integrals. Along a flat direction the information
 * is all noise, and may look like a little information; but then it does not repeat.
 */
final class Settling {
    /** Of variances. The earlier integral is the noisier, so the later one's error is well under this. */
    private static final double LARGEST_RATIO = 1.5;

    private Settling() {}

    /** The entries of theta whose variances differ between the integrals. */
    static BitSet unsettled(Integral earlier, Integral later) {
        BitSet unsettled = new BitSet();
        if (!Newton.isUsable(earlier)) return unsettled;
        int[] judged = judged(later);

        double[] before = variances(earlier, judged);
        double[] after = variances(later, judged);
        for (int k = 0; k < judged.length; k++) {
            if (Math.abs(Math.log(before[k] / after[k])) > Math.log(LARGEST_RATIO)) unsettled.set(judged[k]);
        }
        return unsettled;
    }

    /** The free entries, less those at a boundary and scales next to zero. */
    static int[] judged(Integral integral) {
        Theta theta = integral.theta();
        return Matrices.indices(
                theta.size(),
                i -> !theta.isFixed(i)
                        && !Boundary.WIDE.holds(integral, i)
                        && !(theta.isGlobal(i) && integral.information()[i][i] < 2));
    }

    /** Of some entries, with the others held. */
    static double[] variances(Integral integral, int[] entries) {
        double[][] information = Matrices.select(integral.information(), entries);
        Cholesky factor = Cholesky.tryOf(information);
        if (factor != null) return Matrices.diagonal(factor.inverse());
        double[] diagonal = Matrices.select(integral.completeInformation(), entries);
        for (int k = 0; k < diagonal.length; k++) diagonal[k] = Math.max(diagonal[k], 1e-100);
        return Matrices.diagonal(
                Spectrum.of(information, diagonal).inverse(value -> 1 / Math.max(1e-12, Math.abs(value))));
    }
}

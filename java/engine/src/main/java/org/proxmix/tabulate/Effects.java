package org.proxmix.tabulate;

import java.util.List;
import java.util.function.Supplier;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.record.VarianceBlock;

/** Draws of a stream's ETAs or EPSs. */
final class Effects {
    private Effects() {}

    /** As [effect][place], from a supply of so many standard normal numbers at a time. */
    static double[][] correlated(List<VarianceBlock> blocks, int places, Supplier<double[]> normals) {
        double[][] effects = new double[VarianceBlock.rows(blocks)][places];
        for (VarianceBlock block : blocks) {
            int[] rows = block.varying();
            Cholesky factor = Cholesky.of(Matrices.select(block.covariance(), rows));
            for (int j = 0; j < rows.length; j++) {
                double[] normal = normals.get();
                for (int i = j; i < rows.length; i++)
                    effects[block.first() + rows[i]] =
                            Matrices.plus(effects[block.first() + rows[i]], factor.lower(i, j), normal);
            }
        }
        return effects;
    }
}

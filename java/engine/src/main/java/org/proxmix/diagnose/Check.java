package org.proxmix.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;

/**
 * Statistics of one endpoint's data over time, beside where the model puts them.
 *
 * @param measure what the statistics measure
 * @param steps whether they hold from each time to the next, as a survival curve does
 */
public record Check(int endpoint, String title, String measure, double[] times, boolean steps, List<Band> bands) {
    /** The 2.5th, 50th and 97.5th percentiles of the simulated statistic. */
    public record Band(String name, double[] observed, double[] lower, double[] median, double[] upper) {
        /** The simulated statistics are as [replicate][time]. */
        static Band of(String name, double[] observed, double[][] simulated) {
            double[][] sorted = Arrays.stream(Matrices.transposed(simulated))
                    .map(Quantiles::sorted)
                    .toArray(double[][]::new);
            DoubleFunction<double[]> at = share -> Arrays.stream(sorted)
                    .mapToDouble(values -> Quantiles.of(values, share))
                    .toArray();
            return new Band(name, observed, at.apply(0.025), at.apply(0.5), at.apply(0.975));
        }
    }
}

package org.proxmix.diagnose;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.proxmix.math.Matrices;
import org.proxmix.math.Quantiles;

/**
 * Statistics of one series' data over time, beside where the model puts them.
 *
 * @param series its place among {@link Measurements#series}
 * @param stratum empty for all the data
 * @param afterDose whether time counts from the latest dose
 * @param measure what the statistics measure
 *
 */
public record Check(
        int series,
        String title,
        String stratum,
        boolean afterDose,
        String measure,
        double[] times,
        Kind kind,
        List<Band> bands) {
    /** What the statistics are. */
    public enum Kind {
        /** Percentiles, in the units of DV. */
        PERCENTILES,
        /** Shares of a bin's observations. */
        FREQUENCIES,
        /** Shares of subjects, which hold from each time to the next. */
        SURVIVAL
    }

    /** Whether it is of all the data, by the data's own time. */
    public boolean isPlain() {
        return stratum.isEmpty() && !afterDose;
    }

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

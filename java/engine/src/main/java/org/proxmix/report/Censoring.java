package org.proxmix.report;

import java.util.Arrays;
import org.proxmix.study.Observations;
import org.proxmix.study.Study;

/**
 * Censors simulated values as the data were. A row that was censored keeps its limit. A measured row does not say what its limit was:
 * it takes the least severe of its subject's, unless its value is beyond that, or else the least severe of its endpoint's.
 */
final class Censoring {
    /**
     * What is seen of a value.
     *
     * @param side 1 if the true value is under this one, -1 if it is above, and 0 if it is this one
     */
    record Value(double value, int side) {}

    /** By observation. */
    private final double[] lower;

    private final double[] upper;

    Censoring(Study study) {
        lower = limits(study, 1);
        upper = limits(study, -1);
    }

    /** On one side, by observation; infinite where the endpoint has none. */
    private static double[] limits(Study study, int side) {
        Observations observations = study.observations();
        double[] limits = new double[observations.count()];
        for (int e = 0; e < study.model().endpoints().size(); e++) {
            int[] own = observations.of(e);
            // Mirrored by the side, so that a lower limit is less severe.
            double[] bySubject = new double[study.subjects().size()];
            Arrays.fill(bySubject, Double.POSITIVE_INFINITY);
            for (int k : own) {
                int i = observations.subject(k);
                if (observations.censoring(k) == side)
                    bySubject[i] = Math.min(bySubject[i], side * observations.value(k));
            }
            double least =
                    Arrays.stream(bySubject).filter(Double::isFinite).min().orElse(Double.NEGATIVE_INFINITY);
            for (int k : own) {
                double value = side * observations.value(k);
                double subjects = bySubject[observations.subject(k)];
                limits[k] = side * (observations.censoring(k) == side ? value : subjects <= value ? subjects : least);
            }
        }
        return limits;
    }

    Value of(int observation, double drawn) {
        if (drawn < lower[observation]) return new Value(lower[observation], 1);
        return drawn > upper[observation] ? new Value(upper[observation], -1) : new Value(drawn, 0);
    }
}

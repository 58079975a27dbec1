package org.proxmix.diagnose;

import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.proxmix.study.Study;

/** How badly a subject's own curve fits: its count of IWRES, and their mean square. */
public record Misfit(int count, double meanSquare) {
    /** The columns are those of {@link Diagnostics}. */
    public static Misfit of(Study study, Map<String, double[]> columns, int subject) {
        double[] residuals = Objects.requireNonNull(columns.get("IWRES"));
        int count = 0;
        double sum = 0;
        for (int k = study.observations().first(subject);
                k < study.observations().first(subject + 1);
                k++) {
            if (Double.isNaN(residuals[k])) continue;
            count++;
            sum += residuals[k] * residuals[k];
        }
        return new Misfit(count, sum / count);
    }

    /** The chi-square as a normal score (Wilson and Hilferty 1931), so that subjects with few and many samples compare. */
    private double score() {
        double variance = 2.0 / (9 * count);
        return count == 0 ? Double.NEGATIVE_INFINITY : (Math.cbrt(meanSquare) - 1 + variance) / Math.sqrt(variance);
    }

    /** All the subjects, worst first. */
    public static int[] order(Study study, Map<String, double[]> columns) {
        double[] scores = IntStream.range(0, study.subjects().size())
                .mapToDouble(i -> of(study, columns, i).score())
                .toArray();
        return IntStream.range(0, scores.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -scores[i]))
                .mapToInt(i -> i)
                .toArray();
    }
}

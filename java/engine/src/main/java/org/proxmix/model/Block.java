package org.proxmix.model;

import java.util.List;
import org.proxmix.api.InputException;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/**
 * Jointly normal effects of mean 0: a block of NONMEM's OMEGA or SIGMA.
 *
 * @param correlations their starts: the lower triangle by rows, without its diagonal
 * @param keepsZeros whether a correlation that starts at 0 stays there; in each row, those must come first
 */
public record Block(
        Level level,
        List<Effect> effects,
        List<Double> correlations,
        boolean fixedCorrelations,
        boolean keepsZeros,
        String place) {
    /** What draws the effects anew. */
    public enum Level {
        SUBJECT,
        OCCASION,
        OBSERVATION
    }

    /**
     * One effect.
     *
     * @param deviationName what its standard deviation is reported as; empty for a residual effect whose deviation is just 1.
     *     Effects with the same one share that, and their correlations.
     * @param namesParameter whether the parameter that it enters takes its name and its place in the order
     */
    public record Effect(String name, String deviationName, Start deviation, boolean namesParameter) {
        public Effect(String name, String deviationName, Start deviation) {
            this(name, deviationName, deviation, false);
        }
    }

    public Block {
        effects = List.copyOf(effects);
        correlations = List.copyOf(correlations);
        if (correlations.size() != Matrices.packedLength(effects.size() - 1))
            throw new IllegalArgumentException(
                    effects.size() + " effects cannot have " + correlations.size() + " correlations");
        if (Cholesky.tryOf(matrix(effects.size(), correlations)) == null)
            throw new InputException(
                    place,
                    "no random effects can have these correlations",
                    "Keep each between -1 and 1, and make them weaker if there are several");
    }

    public static Block of(Level level, Effect effect, String place) {
        return new Block(level, List.of(effect), List.of(), false, false, place);
    }

    /** What the correlation of two effects is reported as. */
    public static String correlationName(String earlier, String later) {
        return "corr(" + earlier + "," + later + ")";
    }

    /** In the order of the effects. */
    public double[][] correlationMatrix() {
        return matrix(effects.size(), correlations);
    }

    private static double[][] matrix(int size, List<Double> correlations) {
        double[][] matrix = new double[size][size];
        for (int i = 0, at = 0; i < size; i++) {
            matrix[i][i] = 1;
            for (int j = 0; j < i; j++, at++) {
                matrix[i][j] = correlations.get(at);
                matrix[j][i] = matrix[i][j];
            }
        }
        return matrix;
    }
}

package org.proxmix.kernel.latent;

import org.proxmix.compute.Sums;
import org.proxmix.kernel.Directions;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Code;
import org.proxmix.program.Expr;
import org.proxmix.program.Summand;

/** Sums slots' gradients and informations in some directions, and carries them over to theta through the terms. */
public final class ScoreSums {
    private final Directions directions;
    private final Summand[] gradient;
    private final Summand[] information;

    /** The information is a packed triangle. */
    public ScoreSums(Code code, Directions directions, Expr[] slotGradient, Expr[] slotInformation) {
        this.directions = directions;
        gradient = new Summand[slotGradient.length];
        information = new Summand[slotInformation.length];
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] = directions.isPredictor(i) ? code.sumByTerm(slotGradient[i]) : code.sum(slotGradient[i]);
            for (int j = 0; j <= i; j++) {
                Expr entry = slotInformation[Matrices.packedIndex(i, j)];
                information[Matrices.packedIndex(i, j)] = directions.isPredictor(i)
                        ? code.sumByPair(entry)
                        : directions.isPredictor(j) ? code.sumByTerm(entry) : code.sum(entry);
            }
        }
    }

    /** The gradient in the given entries of theta, each slot counting with the given weight. */
    public double[] gradient(Sums sums, Theta theta, int[] indices, double weight) {
        double[] result = new double[indices.length];
        for (int k = 0; k < result.length; k++) {
            int direction = directions.of(theta, indices[k]);
            if (direction >= 0) result[k] = weight * sums.get(gradient[direction], theta.term(indices[k]), 0);
        }
        return result;
    }

    public double[][] information(Sums sums, Theta theta, int[] indices, double weight) {
        double[][] result = new double[indices.length][indices.length];
        int[] direction = new int[indices.length];
        for (int k = 0; k < result.length; k++) {
            direction[k] = directions.of(theta, indices[k]);
            for (int l = 0; l <= k && direction[k] >= 0; l++) {
                if (direction[l] < 0) continue;
                int first = theta.term(indices[k]);
                int second = theta.term(indices[l]);
                Summand summand = information[Matrices.packedIndex(direction[k], direction[l])];
                result[k][l] = weight * sums.get(summand, Math.max(first, second), Math.min(first, second));
                result[l][k] = result[k][l];
            }
        }
        return result;
    }
}

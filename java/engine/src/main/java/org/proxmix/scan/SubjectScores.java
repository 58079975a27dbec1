package org.proxmix.scan;

import java.util.ArrayList;
import java.util.List;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Theta;

/**
 * Each subject's derivatives in the linear predictors, at a fit.
 *
 * @param scores as [parameter][subject]
 * @param information as [packed pair of parameters][subject]
 */
public record SubjectScores(Theta theta, double[][] scores, double[][] information) {
    /** The share of a parameter's scores that others must explain to stand in for it; the rest may be Monte Carlo error. */
    private static final double MIMICKED = 0.9;

    public static SubjectScores of(Evaluation at) {
        SubjectResults subjects = at.subjects().get();
        return new SubjectScores(at.theta(), subjects.scores(), subjects.information());
    }

    /** As if some subjects had no data. */
    SubjectScores without(int[] subjects) {
        SubjectScores rest = new SubjectScores(theta, Matrices.copy(scores), Matrices.copy(information));
        for (int i : subjects) {
            for (double[] values : rest.scores) values[i] = 0;
            for (double[] values : rest.information) values[i] = 0;
        }
        return rest;
    }

    /** As if a term on the direction's lead moved all its parameters. */
    public SubjectScores along(Correlated.Direction direction) {
        int lead = direction.lead();
        SubjectScores moved = new SubjectScores(theta, scores.clone(), information.clone());
        moved.scores[lead] = combined(scores, direction.weights());
        double[][] across = new double[scores.length][];
        for (int q = 0; q < across.length; q++) {
            double[][] column = new double[scores.length][];
            for (int p = 0; p < column.length; p++) column[p] = information(p, q);
            across[q] = combined(column, direction.weights());
            moved.information[Matrices.packedIndex(lead, q)] = across[q];
        }
        moved.information[Matrices.packedIndex(lead, lead)] = combined(across, direction.weights());
        return moved;
    }

    /** The weighted sum of some rows. */
    public static double[] combined(double[][] rows, double[] weights) {
        double[] sum = new double[rows[0].length];
        for (int p : Matrices.indices(weights.length, k -> weights[k] != 0))
            sum = Matrices.plus(sum, weights[p], rows[p]);
        return sum;
    }

    /** Whether a move of some other parameters can stand in for one of this, as a move of V and CL does for one of bioavailability. */
    public boolean isMimicked(int parameter, int[] others) {
        List<double[]> basis = new ArrayList<>();
        for (int other : others) Matrices.extendBasis(basis, scores[other], Matrices.NEW_SHARE);
        return !Matrices.extendBasis(basis, scores[parameter], 1 - MIMICKED);
    }

    double[] information(int parameter, int other) {
        return information[Matrices.packedIndex(parameter, other)];
    }
}

package org.proxmix.scan;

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

    double[] information(int parameter, int other) {
        return information[Matrices.packedIndex(parameter, other)];
    }
}

package org.proxmix.infer;

import java.util.Arrays;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;
import org.proxmix.model.Transform;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/**
 * Each subject's estimates, as [parameter][subject].
 *
 * @param values the parameters on their own scales, at the conditional mode of the random effects
 * @param effects those modes; zeros for a parameter without one
 * @param deviations their conditional standard deviations
 * @param shrinkage for each parameter, 1 - sd(effects) / omega, or NaN
 * @param latent the modes of all latent variables, as [latent variable][subject]; in a mixture, a last row has the most
 *     probable subpopulations
 * @param covariances see {@link SubjectResults#covariances}
 * @param subpopulations see {@link SubjectResults#subpopulations}
 */
public record Individuals(
        double[][] values,
        double[][] effects,
        double[][] deviations,
        double[] shrinkage,
        double[][] latent,
        double[][] covariances,
        double[][] subpopulations) {
    static Individuals of(Evaluation at) {
        SubjectResults results = at.subjects().get();
        return of(at.theta(), results.modes(), results.deviations(), results.covariances(), results.subpopulations());
    }

    /** At given latent variables, as [latent variable][subject], which are taken as certain. */
    public static Individuals at(Theta theta, double[][] latent) {
        double[][] none = {};
        return of(theta, latent, new double[latent.length][theta.subjects()], none, none);
    }

    private static Individuals of(
            Theta theta, double[][] modes, double[][] spreads, double[][] covariances, double[][] subpopulations) {
        VarianceStructure structure = theta.structure();
        int count = structure.parameterCount();
        double[][] values = new double[count][];
        double[][] effects = new double[count][theta.subjects()];
        double[][] deviations = new double[count][theta.subjects()];
        double[] shrinkage = new double[count];
        for (int p = 0; p < count; p++) {
            int latent = structure.latentOf(p);
            values[p] = theta.predictor(p);
            shrinkage[p] = Double.NaN;
            if (latent >= 0) {
                effects[p] = Matrices.plus(modes[latent], -1, values[p]);
                deviations[p] = spreads[latent];
                shrinkage[p] = 1 - Matrices.spread(effects[p]) / theta.omega(latent);
            }
            Transform transform = structure.parameters().get(p).transform();
            for (int i = 0; i < values[p].length; i++) values[p][i] = transform.toNatural(values[p][i] + effects[p][i]);
        }

        double[][] latent = Arrays.copyOf(modes, modes.length + Math.min(1, subpopulations.length));
        if (subpopulations.length > 0) latent[modes.length] = Categorical.likeliest(subpopulations);
        return new Individuals(values, effects, deviations, shrinkage, latent, covariances, subpopulations);
    }
}

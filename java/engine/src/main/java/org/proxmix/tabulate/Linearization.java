package org.proxmix.tabulate;

import java.util.Arrays;
import java.util.function.Function;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;
import org.proxmix.study.Observations;

/** The observations' model to first order in the random effects, around given values of them. Arrays are by observation. */
final class Linearization {
    /** Of the central differences, in standard deviations of the random effect. */
    private static final double STEP = 0.01;

    /** The log of a standard deviation that adds nothing to a variance. */
    private static final double SILENT = -100;

    /** f + G (0 - eta). */
    final double[] means;

    private final Predictor predictor;
    private final Theta theta;
    private final double[][] at;
    private final double[][] omega;
    private final double[] deviations;
    /** The random effects, as [observation][latent variable]. */
    private final double[][] etas;
    /** G, as [observation][latent variable]. */
    private final double[][] slopes;
    /** Likewise those of the residual standard deviation. */
    private final double[][] deviationSlopes;

    /** The values are as [latent variable][subject]. */
    Linearization(Observations observations, Predictor predictor, Theta theta, double[][] at) {
        this.predictor = predictor;
        this.theta = theta;
        this.at = at;
        omega = theta.covariance();
        Predictor.Predictions centre = predictor.individual(theta, at);
        means = centre.values();
        deviations = centre.deviations();
        Predictor.Predictions[][] around = around(theta);
        slopes = slopes(around, Predictor.Predictions::values);
        deviationSlopes = slopes(around, Predictor.Predictions::deviations);
        double[][] typical = theta.latentMeans();
        etas = new double[means.length][typical.length];
        for (int k = 0; k < means.length; k++) {
            int subject = observations.subject(k);
            Arrays.setAll(etas[k], j -> at[j][subject] - typical[j][subject]);
            means[k] -= Matrices.dot(slopes[k], etas[k]);
        }
    }

    /** For each latent variable, the predictions a step below and a step above. */
    private Predictor.Predictions[][] around(Theta with) {
        Predictor.Predictions[][] around = new Predictor.Predictions[omega.length][2];
        for (int j = 0; j < omega.length; j++) {
            for (int side = 0; side < 2; side++) {
                double step = (2 * side - 1) * STEP * theta.omega(j);
                double[][] moved = at.clone();
                moved[j] = Arrays.stream(at[j]).map(value -> value + step).toArray();
                around[j][side] = predictor.individual(with, moved);
            }
        }
        return around;
    }

    private double[][] slopes(Predictor.Predictions[][] around, Function<Predictor.Predictions, double[]> part) {
        double[][] found = new double[means.length][omega.length];
        for (int j = 0; j < omega.length; j++) {
            double[] rise = Matrices.plus(part.apply(around[j][1]), -1, part.apply(around[j][0]));
            double run = 2 * STEP * theta.omega(j);
            for (int k = 0; k < rise.length; k++) found[k][j] = rise[k] == 0 ? 0 : rise[k] / run;
        }
        return found;
    }

    /** G times a root of Omega, as [observation][column]. */
    double[][] factor() {
        Cholesky root = Cholesky.damped(omega, Matrices.diagonal(omega), 0);
        double[][] factor = new double[means.length][omega.length];
        for (int k = 0; k < factor.length; k++) {
            for (int j = 0; j < omega.length; j++) {
                for (int i = j; i < omega.length; i++) factor[k][j] += slopes[k][i] * root.lower(i, j);
            }
        }
        return factor;
    }

    /**
     * What INTERACTION adds to the residual variances, when each residual effect's part of the standard deviation is linearized too.
     * Linearizing the whole deviation gives less, and stands in only where the parts do not add up, because the code itself reads SIGMA.
     */
    double[] interaction() {
        double[] whole = added(deviations, deviationSlopes);
        int[] effects = Arrays.stream(theta.variances())
                .filter(i -> theta.is(i, VarianceStructure.Kind.RESIDUAL))
                .toArray();
        if (effects.length < 2 || Arrays.stream(whole).noneMatch(value -> Math.abs(value) > 0)) return whole;
        double[] sum = new double[whole.length];
        double[] variances = new double[whole.length];
        for (int effect : effects) {
            double[] values = theta.values().clone();
            for (int other : effects) values[other] = other == effect ? values[other] : SILENT;
            Theta alone = theta.with(values);
            double[] part = predictor.individual(alone, at).deviations();
            sum = Matrices.plus(sum, 1, added(part, slopes(around(alone), Predictor.Predictions::deviations)));
            for (int k = 0; k < part.length; k++) variances[k] += part[k] * part[k];
        }
        for (int k = 0; k < sum.length; k++) {
            if (Math.abs(Math.sqrt(variances[k]) - deviations[k]) <= 1e-9 * deviations[k]) whole[k] = sum[k];
        }
        return whole;
    }

    /** What the mean square of a deviation h has beyond h^2, where it is linear in the ETAs with slope D: (h - D eta)^2 + D Omega D' - h^2. */
    private double[] added(double[] deviation, double[][] by) {
        double[] added = new double[deviation.length];
        for (int k = 0; k < added.length; k++) {
            double back = Matrices.dot(by[k], etas[k]);
            added[k] = back * (back - 2 * deviation[k]) + Matrices.dot(by[k], Matrices.times(omega, by[k]));
        }
        return added;
    }
}

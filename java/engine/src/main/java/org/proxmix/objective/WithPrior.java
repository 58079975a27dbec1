package org.proxmix.objective;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.model.Prior;
import org.proxmix.parameter.Formulas;
import org.proxmix.parameter.Theta;

/** Any log-likelihood plus the log of the model's priors, without their constants. Its maximum is the posterior mode. */
public record WithPrior(Objective likelihood, List<Prior> priors) implements Objective {
    /** Of central differences in an entry of theta. They are exact for a normal prior on that scale. */
    private static final double STEP = 1e-3;

    public static Objective of(Objective likelihood, List<Prior> priors) {
        return priors.isEmpty() ? likelihood : new WithPrior(likelihood, priors);
    }

    @Override
    public Evaluation at(Theta theta) {
        return plusPriors(likelihood.at(theta));
    }

    @Override
    public Evaluation adaptedAt(Theta theta) {
        return plusPriors(likelihood.adaptedAt(theta));
    }

    /** What the priors add to minus twice the log-likelihood. */
    public static double deviance(List<Prior> priors, Theta theta) {
        double sum = 0;
        for (Prior prior : priors) sum += deviance(prior, new Formulas(theta, prior.values()).values(theta.natural()));
        return sum;
    }

    private static double deviance(Prior prior, double[] values) {
        if (prior instanceof Prior.Normal normal) {
            double[] whitened = Cholesky.of(Matrices.symmetric(array(normal.covariance())))
                    .whiten(Matrices.plus(values, -1, array(normal.mean())));
            return Matrices.dot(whitened, whitened);
        }
        Prior.InverseWishart wishart = (Prior.InverseWishart) prior;
        Cholesky factor = Cholesky.tryOf(Matrices.symmetric(values));
        if (factor == null) return Double.NaN;
        double[][] mode = Matrices.symmetric(array(wishart.mode()));
        double sum = 0;
        for (int j = 0; j < mode.length; j++) sum += 2 * Math.log(factor.lower(j, j)) + factor.solve(mode[j])[j];
        return wishart.degrees() * sum;
    }

    private static double[] array(List<Double> values) {
        return values.stream().mapToDouble(value -> value).toArray();
    }

    /** A prior counts as data do in the information, and in the squares of the scores. */
    private Evaluation plusPriors(Evaluation plain) {
        Theta theta = plain.theta();
        double[] gradient = plain.gradient().clone();
        double[][] curvature = new double[theta.size()][theta.size()];
        for (Prior prior : priors) differentiate(prior, theta, gradient, curvature);
        double[] complete = plain.completeInformation().clone();
        for (int i = 0; i < complete.length; i++) complete[i] += Math.abs(curvature[i][i]);
        return new Evaluation(
                theta,
                plain.logLikelihood() - deviance(priors, theta) / 2,
                plain.variance(),
                gradient,
                sum(plain.information(), curvature),
                sum(plain.scoreSquares(), curvature),
                complete,
                plain.latentInformation(),
                plain.efficiency(),
                plain.subjects());
    }

    private static double[][] sum(double[][] a, double[][] b) {
        double[][] sum = new double[a.length][];
        for (int i = 0; i < sum.length; i++) sum[i] = Matrices.plus(a[i], 1, b[i]);
        return sum;
    }

    private static void differentiate(Prior prior, Theta theta, double[] gradient, double[][] curvature) {
        Formulas formulas = new Formulas(theta, prior.values());
        int[] moving = IntStream.range(0, prior.values().size())
                .flatMap(k -> Arrays.stream(formulas.entries(k)))
                .distinct()
                .filter(i -> !theta.isFixed(i))
                .toArray();
        for (int i : moving) {
            for (int j : moving) {
                if (j > i) continue;
                double[] corners = new double[4];
                for (int corner = 0; corner < corners.length; corner++) {
                    double[] values = theta.values().clone();
                    values[i] += (corner < 2 ? STEP : -STEP) / 2;
                    values[j] += (corner % 2 == 0 ? STEP : -STEP) / 2;
                    corners[corner] =
                            deviance(prior, formulas.values(theta.with(values).natural())) / 2;
                }
                curvature[i][j] += (corners[0] - corners[1] - corners[2] + corners[3]) / (STEP * STEP);
                curvature[j][i] = curvature[i][j];
                if (i == j) gradient[i] -= (corners[0] - corners[3]) / (2 * STEP);
            }
        }
    }
}

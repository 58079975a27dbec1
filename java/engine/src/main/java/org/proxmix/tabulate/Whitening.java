package org.proxmix.tabulate;

import java.util.Arrays;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;

/** Multiplies one subject's residuals by an inverse root of their covariance C = diag(v) + B B'. */
final class Whitening {
    /** Which root of C. */
    enum Root {
        SYMMETRIC,
        CHOLESKY
    }

    /** With more observations than this, and three times as many as B has columns, eigenvectors take longer than the integral. */
    private static final int MOST_FOR_EIGENVECTORS = 60;
    /** The trapezoid rule's step in log t. Its relative error is about exp(-pi^2 / STEP). */
    private static final double STEP = 0.5;
    /** How far in log t the integral goes beyond the roots of the eigenvalues, where the integrand falls like exp(-distance). */
    private static final double TAIL = 18;
    /** No residual variance is less than this share of its observation's whole variance, which keeps C regular. */
    private static final double LEAST_SHARE = 1e-14;

    private final double[][] factor;
    private final double[] variances;

    /** The factor B is as [observation][column]. */
    Whitening(double[][] factor, double[] residualVariances) {
        this.factor = factor;
        variances = new double[factor.length];
        Arrays.setAll(
                variances,
                k -> Math.max(
                        residualVariances[k],
                        Math.max(Matrices.TINY, LEAST_SHARE * Matrices.dot(factor[k], factor[k]))));
    }

    double[] apply(Root root, double[] residuals) {
        int size = residuals.length;
        if (root == Root.SYMMETRIC && size > Math.max(MOST_FOR_EIGENVECTORS, 3 * factor[0].length))
            return byIntegral(residuals);
        double[][] covariance = new double[size][size];
        for (int m = 0; m < size; m++) {
            for (int n = 0; n <= m; n++) {
                covariance[m][n] = Matrices.dot(factor[m], factor[n]) + (m == n ? variances[m] : 0);
                covariance[n][m] = covariance[m][n];
            }
        }
        if (root == Root.CHOLESKY)
            return Cholesky.damped(covariance, Matrices.diagonal(covariance), 0).whiten(residuals);
        double[] ones = new double[size];
        Arrays.fill(ones, 1);
        return Matrices.times(Spectrum.of(covariance, ones).inverse(value -> 1 / Math.sqrt(value)), residuals);
    }

    /** C^(-1/2) r = 2/pi times the integral of (C + t^2 I)^-1 r over t > 0, which takes time in proportion to the observations. */
    private double[] byIntegral(double[] residuals) {
        double least = Double.POSITIVE_INFINITY;
        double trace = 0;
        for (int k = 0; k < variances.length; k++) {
            least = Math.min(least, variances[k]);
            trace += variances[k] + Matrices.dot(factor[k], factor[k]);
        }
        double[] sum = new double[residuals.length];
        for (double log = Math.log(least) / 2 - TAIL; log < Math.log(trace) / 2 + TAIL; log += STEP)
            sum = Matrices.plus(sum, 2 / Math.PI * STEP * Math.exp(log), solve(Math.exp(2 * log), residuals));
        return sum;
    }

    /** (C + s I)^-1 r = D^-1 (r - B (I + B' D^-1 B)^-1 B' D^-1 r), with D = diag(v + s), by Woodbury's identity. */
    private double[] solve(double shift, double[] residuals) {
        int columns = factor[0].length;
        double[][] inner = Matrices.identity(columns);
        double[] projected = new double[columns];
        for (int k = 0; k < residuals.length; k++) {
            for (int i = 0; i < columns; i++) {
                double weighted = factor[k][i] / (variances[k] + shift);
                projected[i] += weighted * residuals[k];
                for (int j = 0; j < columns; j++) inner[i][j] += weighted * factor[k][j];
            }
        }
        double[] effects = Cholesky.damped(inner, Matrices.diagonal(inner), 0).solve(projected);
        double[] solution = new double[residuals.length];
        Arrays.setAll(solution, k -> (residuals[k] - Matrices.dot(factor[k], effects)) / (variances[k] + shift));
        return solution;
    }
}

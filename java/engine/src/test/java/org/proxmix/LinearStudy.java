package org.proxmix;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import org.proxmix.api.Fit;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/** A random intercept and slope, whose marginal likelihood is a multivariate normal density. */
public final class LinearStudy {
    static final double[] TIMES = {0, 1, 2, 3, 5};

    final double[][] values;
    final double[][] covariates;

    /** Covariate 1 acts on the intercept, and covariate 2 on the slope. */
    public LinearStudy(int subjects, int covariateCount, double effect, double correlation, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        values = new double[subjects][TIMES.length];
        covariates = new double[subjects][covariateCount];
        for (int i = 0; i < subjects; i++) {
            for (int j = 0; j < covariateCount; j++) covariates[i][j] = 3 + (1 + j % 3) * random.nextGaussian();
            double z = random.nextGaussian();
            double a = 10 + 2 * z + effect * 2 * covariates[i][0];
            double b = 1
                    + 0.5 * (correlation * z + Math.sqrt(1 - correlation * correlation) * random.nextGaussian())
                    - effect * 0.3 * covariates[i][1];
            for (int j = 0; j < TIMES.length; j++) values[i][j] = a + b * TIMES[j] + random.nextGaussian();
        }
    }

    Path write(Path folder, String modelKeys, String parameters) {
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        StringBuilder table = new StringBuilder("ID");
        for (int j = 1; j <= covariates[0].length; j++) table.append(",x").append(j);
        for (int i = 0; i < values.length; i++) {
            for (int j = 0; j < TIMES.length; j++) data.append(i + "," + TIMES[j] + "," + values[i][j] + "\n");
            table.append('\n').append(i);
            for (double x : covariates[i]) table.append(',').append(x);
        }
        Fixtures.write(folder, "covariates.csv", table);
        String model = Fixtures.model("y = a + b * t", parameters, "error = 'constant'")
                .replace("[parameters]", modelKeys + "\n[parameters]");
        return Fixtures.study(folder, "covariates = 'covariates.csv'\n" + model, data);
    }

    public Path write(Path folder) {
        return write(
                folder, "", "a = { init = 5, distribution = 'normal' }; b = { init = 2, distribution = 'normal' }");
    }

    static Map<String, Double> valuesOf(Fit fit) {
        Map<String, Double> values = new LinkedHashMap<>();
        fit.estimates().forEach((name, estimate) -> values.put(name, estimate.value()));
        return values;
    }

    /** Names that are absent count as 0. */
    public double logLikelihood(Map<String, Double> theta) {
        double sa = theta.getOrDefault("omega(a)", 0.0);
        double sb = theta.getOrDefault("omega(b)", 0.0);
        double[][] covariance = new double[TIMES.length][TIMES.length];
        for (int j = 0; j < TIMES.length; j++) {
            for (int k = 0; k < TIMES.length; k++)
                covariance[j][k] = sa * sa
                        + sb * sb * TIMES[j] * TIMES[k]
                        + theta.getOrDefault("corr(a,b)", 0.0) * sa * sb * (TIMES[j] + TIMES[k]);
            covariance[j][j] += Math.pow(theta.get("add(y)"), 2);
        }
        var density = new MultivariateNormalDistribution(null, new double[TIMES.length], covariance);
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            double[] mean = {theta.get("a"), theta.get("b")};
            for (Map.Entry<String, Double> entry : theta.entrySet()) {
                if (entry.getKey().contains("~x"))
                    mean[entry.getKey().charAt(0) - 'a'] += entry.getValue()
                            * covariates[i][Integer.parseInt(entry.getKey().substring(3)) - 1];
            }
            sum += Math.log(density.density(
                    Matrices.plus(Arrays.stream(values[i]).map(y -> y - mean[0]).toArray(), -mean[1], TIMES)));
        }
        return sum;
    }

    private static Map<String, Double> moved(Map<String, Double> theta, String name, double step) {
        Map<String, Double> moved = new LinkedHashMap<>(theta);
        moved.merge(name, step, Double::sum);
        return moved;
    }

    double slope(Map<String, Double> theta, String name) {
        return (logLikelihood(moved(theta, name, 1e-4)) - logLikelihood(moved(theta, name, -1e-4))) / 2e-4;
    }

    /** The fit is within so many standard errors of the exact maximum, and has its likelihood and standard errors. */
    void assertMaximum(Fit fit, double distance) {
        assertTrue(fit.converged(), fit.warnings()::toString);
        Map<String, Double> theta = valuesOf(fit);
        List<String> free = theta.keySet().stream()
                .filter(name -> !fit.estimates().get(name).fixed())
                .toList();
        double[] gradient =
                free.stream().mapToDouble(name -> slope(theta, name)).toArray();
        double[][] information = new double[free.size()][free.size()];
        for (int k = 0; k < gradient.length; k++) {
            for (int l = 0; l <= k; l++)
                information[k][l] = (slope(moved(theta, free.get(k), -1e-4), free.get(l))
                                - slope(moved(theta, free.get(k), 1e-4), free.get(l)))
                        / 2e-4;
        }
        double[][] covariance = Cholesky.of(information).inverse();
        assertEquals(
                0,
                Math.sqrt(Matrices.dot(gradient, Matrices.times(covariance, gradient))),
                distance,
                "distance from the maximum");
        assertEquals(-2 * logLikelihood(theta), fit.minus2LogLik(), 0.05);
        for (int k = 0; k < gradient.length; k++)
            assertEquals(
                    1,
                    fit.estimates().get(free.get(k)).standardError().orElseThrow() / Math.sqrt(covariance[k][k]),
                    0.05,
                    free.get(k));
    }
}

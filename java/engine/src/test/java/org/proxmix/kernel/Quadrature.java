package org.proxmix.kernel;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.proxmix.Fixtures;
import org.proxmix.compute.Engine;
import org.proxmix.kernel.integral.ExactLikelihood;
import org.proxmix.kernel.integral.ImportanceSampler;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Evaluation;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;

/** The truth for studies with one random effect: the marginal likelihood by the trapezoidal rule, and its derivatives. */
public final class Quadrature {
    /** One subject's log-likelihood given its standard normal random effect. The values are the natural ones, by name. */
    public interface Conditional {
        double logLikelihood(ToDoubleFunction<String> values, int subject, double z);
    }

    private Quadrature() {}

    public static double logNormal(double x, double mean, double deviation) {
        return -0.5 * Math.pow((x - mean) / deviation, 2) - Math.log(deviation * Math.sqrt(2 * Math.PI));
    }

    public static double logLikelihood(Theta theta, Conditional conditional) {
        Map<String, Double> values = new HashMap<>();
        double[] natural = theta.natural();
        for (int i = 0; i < natural.length; i++) values.put(theta.name(i), natural[i]);
        double total = 0;
        for (int subject = 0; subject < theta.subjects(); subject++) {
            double sum = 0;
            for (int node = -350; node <= 350; node++)
                sum += 0.02
                        * Math.exp(conditional.logLikelihood(values::get, subject, 0.02 * node)
                                + logNormal(0.02 * node, 0, 1));
            total += Math.log(sum);
        }
        return total;
    }

    /** Importance sampling at the initial values gives the same likelihood, gradient and information. */
    public static void verify(Path model, Engine engine, Conditional conditional, double tolerance) {
        try (Workspace workspace = Fixtures.open(model, Study.Purpose.FIT, engine, 2, 4)) {
            Theta theta = workspace.study().start();
            Chains chains = new Chains(workspace);
            chains.restart(theta);
            ExactLikelihood likelihood =
                    new ExactLikelihood(new ImportanceSampler(workspace, chains, false), 128, 0, 1);
            likelihood.begin(theta, 8);
            likelihood.sampler().adopt(likelihood.at(theta));
            Evaluation integral = likelihood.withSamples(512, 1).at(theta);

            assertEquals(logLikelihood(theta, conditional), integral.logLikelihood(), tolerance);
            SplittableRandom random = new SplittableRandom(1);
            for (int trial = 0; trial < 3; trial++) {
                double[] direction = IntStream.range(0, theta.size())
                        .mapToDouble(i -> theta.isFixed(i) ? 0 : random.nextGaussian())
                        .toArray();
                double h = 1e-3;
                double[] at = DoubleStream.of(-h, 0, h)
                        .map(step ->
                                logLikelihood(theta.with(Matrices.plus(theta.values(), step, direction)), conditional))
                        .toArray();
                double curvature = -(at[0] - 2 * at[1] + at[2]) / (h * h);
                double scale = 1 + Math.abs(curvature);
                assertEquals(
                        (at[2] - at[0]) / (2 * h),
                        Matrices.dot(integral.gradient(), direction),
                        tolerance * scale,
                        "gradient");
                assertEquals(
                        curvature,
                        Matrices.dot(direction, Matrices.times(integral.information(), direction)),
                        10 * tolerance * scale,
                        "information");
            }
        }
    }
}

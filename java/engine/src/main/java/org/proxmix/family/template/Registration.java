package org.proxmix.family.template;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Dense;
import org.proxmix.math.Matrices;

/** Draws images' deformations at one theta, by Hamiltonian Monte Carlo. Threads may share one. */
final class Registration {
    private static final int LEAPFROG_STEPS = 8;

    /** Of a fit, each of which finds a new mass matrix. */
    private static final int USUAL_ITERATIONS = 200;

    /** The log of the conditional density, and its gradient. */
    record Slope(double value, double[] gradient) {}

    private final KernelGrid grid;
    private final Warp warp;
    private final double[] theta;
    private final double[][] precision;

    /** The mass matrix: the curvature for an image that equals the template. */
    private final Cholesky mass;

    /** Theta is laid out as in {@link TemplateModel}. */
    Registration(KernelGrid grid, Warp warp, double[] theta, double[][] covariance) {
        this.grid = grid;
        this.warp = warp;
        this.theta = theta;
        precision = Cholesky.of(covariance).inverse();
        double[][] changes = new double[warp.width * warp.height][];
        KernelGrid.Probe probe = grid.new Probe();
        for (int pixel = 0; pixel < changes.length; pixel++) {
            probe.value(theta, 1, pixel % warp.width, Math.floorDiv(pixel, warp.width));
            changes[pixel] = warp.sensitivity(pixel, probe.slopeAcross, probe.slopeDown);
        }
        double[][] curvature = Dense.gram(changes, USUAL_ITERATIONS);
        for (int k = 0; k < curvature.length; k++)
            curvature[k] = Matrices.plus(precision[k], 1 / theta[0], curvature[k]);
        mass = Cholesky.damped(curvature, Matrices.diagonal(curvature), 0);
    }

    Slope slope(double[] image, double[] weights) {
        KernelGrid.Probe probe = grid.new Probe();
        double[][] places = warp.places(weights);
        double squares = 0;
        for (int pixel = 0; pixel < image.length; pixel++) {
            double residual = image[pixel] - probe.value(theta, 1, places[0][pixel], places[1][pixel]);
            squares += residual * residual;
            places[0][pixel] = residual * probe.slopeAcross / theta[0];
            places[1][pixel] = residual * probe.slopeDown / theta[0];
        }
        double[] pull = Matrices.times(precision, weights);
        return new Slope(
                -(squares / theta[0] + Matrices.dot(pull, weights)) / 2,
                Matrices.plus(warp.pullBack(places), -1, pull));
    }

    /** Returns new weights, or null if the proposal is rejected. */
    double @Nullable [] propose(double[] image, double[] weights, double size, SplittableRandom random) {
        double[] momentum = mass.colour(DoubleStream.generate(random::nextGaussian)
                .limit(weights.length)
                .toArray());
        Slope here = slope(image, weights);
        double before = here.value() - Matrices.dot(momentum, mass.solve(momentum)) / 2;
        double[] position = weights;
        for (int step = 0; step < LEAPFROG_STEPS; step++) {
            momentum = Matrices.plus(momentum, size / 2, here.gradient());
            position = Matrices.plus(position, size, mass.solve(momentum));
            here = slope(image, position);
            momentum = Matrices.plus(momentum, size / 2, here.gradient());
        }
        return -random.nextExponential() < here.value() - Matrices.dot(momentum, mass.solve(momentum)) / 2 - before
                ? position
                : null;
    }
}

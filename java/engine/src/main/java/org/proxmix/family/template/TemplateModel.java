package org.proxmix.family.template;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.proxmix.compute.Workers;
import org.proxmix.loop.Batches;
import org.proxmix.loop.LatentModel;
import org.proxmix.loop.Recipe;
import org.proxmix.loop.Step;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;

/**
 * The template model as the loop sees it. Theta is the noise's variance, the template's weights, and the packed
 * covariance of the deformations. The statistics are the template's normal equations, and the packed sum of z z'.  Two
 * priors keep both estimates defined with few images (Allassonnière, Amit and Trouvé 2007).
 */
final class TemplateModel implements LatentModel {
    private static final int WARP_LANDMARKS = 6;
    private static final int CHUNKS = 4;
    private static final double TARGET_ACCEPTANCE = 0.7;

    /** The prior of the deformations counts as one image for each weight, each weight having this share of the image as its deviation. */
    private static final double PRIOR_IMAGES = 2 * WARP_LANDMARKS * WARP_LANDMARKS;

    private static final double PRIOR_SHIFT = 0.04;

    /** On the template's weights, as a share of an image for each pixel that a landmark covers. */
    private static final double RIDGE = 0.1;

    private static final double LEAST_VARIANCE = 1e-6;

    final KernelGrid grid;
    final Warp warp;
    final double background;

    /** Less the background, to which the template falls outside its grid. */
    private final double[][] images;

    private final double[][] deformations;
    private final double[] stepSizes;
    private final double batch;
    private final long seed;
    private final Workers workers;
    private final double squares;
    private double[] totals;
    private int sweeps;

    TemplateModel(Images given, int landmarks, double batch, long seed, Workers workers) {
        this.batch = batch;
        this.seed = seed;
        this.workers = workers;
        grid = new KernelGrid(given.width(), given.height(), landmarks);
        warp = new Warp(given.width(), given.height(), WARP_LANDMARKS);
        background = given.background();
        images = Arrays.stream(given.pixels())
                .map(image ->
                        Arrays.stream(image).map(pixel -> pixel - background).toArray())
                .toArray(double[][]::new);
        squares = Arrays.stream(images)
                .mapToDouble(image -> Matrices.dot(image, image))
                .sum();
        deformations = new double[images.length][warp.size()];
        stepSizes = new double[images.length];
        Arrays.fill(stepSizes, 0.15);
        totals = recount();
    }

    private int firstSquare() {
        return grid.size() * (1 + KernelGrid.BAND);
    }

    /** The statistics of the present deformations, from scratch. */
    double[] recount() {
        double[] sums = new double[firstSquare() + Matrices.packedLength(warp.size())];
        for (int i = 0; i < images.length; i++) accumulate(i, 1, sums);
        return sums;
    }

    private void accumulate(int image, double multiple, double[] sums) {
        KernelGrid.Probe probe = grid.new Probe();
        double[] weights = deformations[image];
        double[][] places = warp.places(weights);
        for (int pixel = 0; pixel < places[0].length; pixel++)
            probe.accumulate(places[0][pixel], places[1][pixel], images[image][pixel], multiple, sums);
        for (int k = 0, at = firstSquare(); k < weights.length; k++) {
            for (int l = 0; l <= k; l++) sums[at++] += multiple * weights[k] * weights[l];
        }
    }

    /** The fit without deformations. */
    double[] start() {
        return maximize(totals, true);
    }

    @Override
    public double[] simulate(double[] theta, Step step) {
        int sweep = sweeps++;
        int[] chosen = Batches.choose(images.length, batch, Philox.stream(seed, sweep, 0, 1));
        Registration registration = new Registration(grid, warp, theta, covariance(theta));
        double[][] changes = new double[CHUNKS][totals.length];
        workers.run(CHUNKS, (chunk, thread) -> {
            for (int c = chunk; c < chosen.length; c += CHUNKS) {
                int i = chosen[c];
                SplittableRandom random = Philox.stream(seed, sweep, i, 0);
                double[] moved = registration.propose(
                        images[i], deformations[i], stepSizes[i] * random.nextDouble(0.7, 1.3), random);
                if (step.exploring()) stepSizes[i] *= Math.exp(0.4 * ((moved == null ? 0 : 1) - TARGET_ACCEPTANCE));
                if (moved == null) continue;
                accumulate(i, -1, changes[chunk]);
                deformations[i] = moved;
                accumulate(i, 1, changes[chunk]);
            }
        });
        for (double[] change : changes) totals = Matrices.plus(totals, 1, change);
        return totals.clone();
    }

    @Override
    public double[] update(double[] theta, double[] statistics, Recipe.Update how, Step step) {
        // Until most images have moved, their deformations say nothing about the covariance.
        return maximize(statistics, step.iteration() * batch < 5);
    }

    private double[] maximize(double[] statistics, boolean priorCovariance) {
        double[][] products = grid.products(statistics);
        double[] moments = IntStream.range(0, grid.size())
                .mapToDouble(k -> statistics[k * (1 + KernelGrid.BAND)])
                .toArray();
        double ridge = RIDGE * images[0].length / grid.size();
        for (int k = 0; k < products.length; k++) products[k][k] += ridge;
        double[] weights =
                Cholesky.damped(products, Matrices.diagonal(products), 0).solve(moments);
        double[] theta = new double[1 + weights.length + Matrices.packedLength(warp.size())];
        theta[0] = Math.max(
                LEAST_VARIANCE,
                (squares - Matrices.dot(weights, moments) - ridge * Matrices.dot(weights, weights))
                        / images.length
                        / images[0].length);
        System.arraycopy(weights, 0, theta, 1, weights.length);
        double prior = Math.pow(PRIOR_SHIFT * Math.max(warp.width, warp.height), 2);
        for (int k = 0, at = 0; k < warp.size(); k++) {
            for (int l = 0; l <= k; l++, at++) {
                double own = k == l ? prior : 0;
                theta[1 + weights.length + at] = priorCovariance
                        ? own
                        : (statistics[firstSquare() + at] + PRIOR_IMAGES * own) / (images.length + PRIOR_IMAGES);
            }
        }
        return theta;
    }

    double[][] covariance(double[] theta) {
        double[][] covariance = new double[warp.size()][warp.size()];
        for (int k = 0; k < covariance.length; k++) {
            for (int l = 0; l < covariance.length; l++)
                covariance[k][l] = theta[1 + grid.size() + Matrices.packedIndex(k, l)];
        }
        return covariance;
    }

    /** The template under a deformation, row by row and without noise. */
    double[] render(double[] theta, double[] deformation) {
        KernelGrid.Probe probe = grid.new Probe();
        double[][] places = warp.places(deformation);
        return IntStream.range(0, places[0].length)
                .mapToDouble(pixel -> background + probe.value(theta, 1, places[0][pixel], places[1][pixel]))
                .toArray();
    }

    /** The noise stands for the whole fit: single weights are poorly determined, though the picture is not. */
    @Override
    public double[] completeErrors(double[] theta) {
        double[] errors = new double[theta.length];
        Arrays.fill(errors, Double.POSITIVE_INFINITY);
        errors[0] = 0.3 * theta[0] / Math.sqrt(images.length);
        return errors;
    }

    @Override
    public int units() {
        return images.length;
    }
}

package org.proxmix.family.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Workers;
import org.proxmix.loop.LatentModel;
import org.proxmix.loop.Recipe;
import org.proxmix.loop.Step;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;
import org.proxmix.math.Philox;

/**
 * The penalized Potts likelihood as the loop sees it. The latent variables are chains from the model, and the gradient is
 * the data's mean statistics less theirs. Each coordinate's step is divided by its statistic's variance.
 */
public final class PottsModel implements LatentModel {
    private static final double LEAST_VARIANCE = 0.01;
    private static final double LONGEST_STEP = 0.5;
    private static final int CHUNKS = 16;

    /** The weight of each iteration in the mean gradient that tells whether the maximum is far. */
    private static final double FORGETTING = 0.04;

    private final Potts model;
    private final Options options;
    private final Workers workers;
    private final double lambda;

    /** The pairs that may have an edge; null for all. */
    private final @Nullable BitSet support;

    private final double[] observed;
    private final double[] deviations;
    private final byte[][] chains;
    private final Curvature curvature;
    private final double[] meanGradient;

    /** The number of samples whose standard errors set the precision to reach. */
    private final int samples;

    private double lipschitz = 1;
    private int sweeps;
    private boolean far = true;

    /** The lasso. The chains start at the data. */
    public PottsModel(Potts model, byte[][] data, double lambda, Options options, Workers workers) {
        this(model, data, lambda, null, options, workers);
    }

    /** The likelihood of some edges, without a penalty. */
    PottsModel(Potts model, byte[][] data, BitSet support, Options options, Workers workers) {
        this(model, data, 0, support, options, workers);
    }

    private PottsModel(
            Potts model, byte[][] data, double lambda, @Nullable BitSet support, Options options, Workers workers) {
        this.support = support;
        this.model = model;
        this.lambda = lambda;
        this.options = options;
        this.workers = workers;
        observed = model.statistics(data);
        chains = new byte[options.chains().orElse(Math.max(256, Math.min(2048, data.length)))][];
        Arrays.setAll(chains, c -> data[c % data.length].clone());
        samples = Math.min(data.length, 4 * chains.length);
        double[] squares = new Potts(
                        model.nodes(),
                        model.states(),
                        Arrays.stream(model.values())
                                .map(value -> value * value)
                                .toArray())
                .statistics(data);
        deviations = new double[observed.length];
        for (int i = 0; i < deviations.length; i++) {
            // The penalty leaves a pair's chance of agreeing up to lambda from the data's.
            double agreeing = observed[i] + Math.max(-lambda, Math.min(lambda, 0.5 - observed[i]));
            deviations[i] = Math.sqrt(Math.max(
                    LEAST_VARIANCE,
                    i < model.pairs() ? agreeing * (1 - agreeing) : squares[i] - observed[i] * observed[i]));
        }
        curvature = new Curvature(model, deviations);
        meanGradient = new double[observed.length];
    }

    /** No edges, and the fields that give each node the data's mean statistics. */
    public double[] start() {
        double[] theta = new double[observed.length];
        for (int i = model.pairs(); i < theta.length; i++)
            theta[i] = model.values().length == 0
                    ? within(i, Math.log(observed[i] * model.states()))
                    : linearField(observed[i]);
        return theta;
    }

    /** By bisection, since the mean grows with the field. */
    private double linearField(double mean) {
        double field = 0;
        for (double reach = options.bound() / 2; reach > 1e-6; reach /= 2) {
            double[] weights = Matrices.plus(new double[model.states()], field, model.values());
            double total = Categorical.exponentiate(weights);
            field += Matrices.dot(weights, model.values()) / total < mean ? reach : -reach;
        }
        return field;
    }

    /** The least lambda at which independent nodes with the data's frequencies need no edge. */
    static double largestLambda(Potts model, byte[][] data) {
        Agreements agreements = new Agreements(model, data);
        return Link.all(model.nodes())
                .mapToDouble(link -> Math.abs(agreements.excess(link)))
                .max()
                .orElse(0);
    }

    @Override
    public double[] simulate(double[] theta, Step step) {
        sweep(theta);
        return model.statistics(chains);
    }

    private void sweep(double[] theta) {
        PottsSampler sampler = new PottsSampler(model, theta);
        int sweep = sweeps++;
        workers.run(CHUNKS, (chunk, thread) -> {
            SplittableRandom random = Philox.stream(options.seed(), sweep, chunk, 0);
            for (int c = chunk; c < chains.length; c += CHUNKS) {
                // Clusters change their states quickly, but join and split slowly; single nodes do the opposite.
                if (options.sampler().orElse(Sampler.WOLFF) == Sampler.WOLFF) sampler.wolff(chains[c], random);
                sampler.gibbs(chains[c], random);
            }
        });
    }

    @Override
    public double[] update(double[] theta, double[] statistics, Recipe.Update how, Step step) {
        double[] gradient = Matrices.plus(observed, -1, statistics);
        if (step.exploring() && (step.iteration() < 20 || step.iteration() % 5 == 0))
            lipschitz = Math.max(
                    Math.max(1, 0.8 * lipschitz),
                    curvature.largest(chains, i -> theta[i] != 0 || residual(i, 0, gradient[i]) > 0));
        double[] next = new double[theta.length];
        for (int i = 0; i < next.length; i++) {
            double size = step.size() / (lipschitz * deviations[i] * deviations[i]);
            double moved = theta[i] + size * gradient[i];
            if (i < model.pairs()) moved = Math.signum(moved) * Math.max(0, Math.abs(moved) - size * lambda);
            next[i] = within(i, Math.max(theta[i] - LONGEST_STEP, Math.min(theta[i] + LONGEST_STEP, moved))) + 0.0;
        }
        Matrices.moveToward(meanGradient, Math.max(FORGETTING, 1.0 / (step.iteration() + 1)), gradient);
        // The largest of so many noisy means is about this big even at the maximum.
        double noise = Math.sqrt(FORGETTING * Math.log(model.size() - model.pairs()) * samples / chains.length);
        far = step.iteration() * FORGETTING < 2 || gap(next, meanGradient) > Math.max(0.3, 0.8 * noise);
        return next;
    }

    private double within(int index, double value) {
        if (support != null && index < model.pairs() && !support.get(index)) return 0;
        return Math.max(
                index < model.pairs() && options.nonNegative() ? 0 : -options.bound(),
                Math.min(options.bound(), value));
    }

    /** How far one entry is from its optimality condition. */
    private double residual(int index, double value, double gradient) {
        double penalty = index < model.pairs() ? lambda : 0;
        // An edge that noise keeps near zero is as good as at zero.
        double slope = Math.abs(value) < 0.5 / (deviations[index] * Math.sqrt(samples))
                ? Math.signum(gradient) * Math.max(0, Math.abs(gradient) - penalty)
                : gradient - Math.signum(value) * penalty;
        return Math.abs(within(index, value + slope) - value);
    }

    /** The largest residual, in standard errors of the data's statistics. */
    private double gap(double[] theta, double[] gradient) {
        double largest = 0;
        for (int i = 0; i < theta.length; i++)
            largest = Math.max(largest, residual(i, theta[i], gradient[i]) * Math.sqrt(samples) / deviations[i]);
        return largest;
    }

    /** The same at a fixed theta, from precise statistics. */
    double gap(double[] theta) {
        return gap(theta, Matrices.plus(observed, -1, precise(theta, 100)));
    }

    /** Full steps from ever more precise statistics, which remove the noise that the loop leaves in the steep directions. */
    double[] polish(double[] rough) {
        double[] theta = rough;
        for (int multiple = 4; multiple <= 64; multiple *= 2) {
            for (int again = 0; again < 2; again++)
                theta = update(theta, precise(theta, multiple), Recipe.Update.PROXIMAL, new Step(sweeps, 1, 1));
        }
        return theta;
    }

    /** So many states of the chains, from one sweep after another. */
    byte[][] draws(double[] theta, int count) {
        byte[][] draws = new byte[count][];
        for (int i = 0; i < count; i++) {
            if (i % chains.length == 0) sweep(theta);
            draws[i] = chains[i % chains.length].clone();
        }
        return draws;
    }

    /** From so many times as many draws as there are samples. */
    private double[] precise(double[] theta, int multiple) {
        double[] mean = simulate(theta, new Step(0, 0, 0));
        for (int sweep = 1; (long) sweep * chains.length < (long) multiple * samples + chains.length; sweep++)
            Matrices.moveToward(mean, 1.0 / sweep, simulate(theta, new Step(0, 0, 0)));
        return mean;
    }

    @Override
    public double[] completeErrors(double[] theta) {
        return Arrays.stream(deviations)
                .map(deviation -> 1 / (deviation * Math.sqrt(samples)))
                .toArray();
    }

    @Override
    public int units() {
        return samples;
    }

    @Override
    public boolean isFar() {
        return far;
    }
}

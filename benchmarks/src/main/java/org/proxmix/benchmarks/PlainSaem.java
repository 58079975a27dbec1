package org.proxmix.benchmarks;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.loop.Batches;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;

/** SAEM with the kernels that the papers describe, and nothing of the engine's. Parameters are independent and lognormal. */
final class PlainSaem {
    enum Kernel {
        /** Twice each: a draw from the population, a walk in each coordinate, and a walk in all. The widths adapt to 40% accepted. */
        REFERENCE,
        /** Two draws from the normal approximation at the mode for 20 iterations, and then the reference kernel. */
        INDEPENDENT,
        /** The same, with chains that start at the mode. */
        INDEPENDENT_FROM_MODE,
        /** One walk in each coordinate, with the variances of Kuhn, Matias and Rebafka. */
        FIXED_WALK
    }

    /**
     * @param annealed the iterations in which a variance falls by at most 3%
     * @param explore the iterations with a weight of 1, after which it decays by that power
     * @param batchOnly whether the statistics leave out the subjects that did not move
     */
    record Plan(Kernel kernel, int annealed, int explore, double decay, double batch, boolean batchOnly) {}

    /** For when no chain has moved. */
    private static final double LEAST_VARIANCE = 1e-6;

    private static final double[] FIXED_VARIANCES = {0.02, 0.01, 0.03};

    private final List<PlainSubject> subjects;
    private final Plan plan;
    private final SplittableRandom random;
    private final int size;
    private final double[] means;
    private final double[] variances;
    private final double[][] positions;
    private final double[][] modes;
    private final double[] misfits;

    /** Of the walk in each coordinate, and last the factor of the walk in all. */
    private final double[] widths;

    private double residualVariance = 1;
    private final double[] statistics;

    /** Chains start at the typical values; a fixed walk would then collapse, so its chains are drawn. */
    PlainSaem(List<PlainSubject> subjects, double[] typical, double omega, Plan plan, long seed) {
        this.subjects = subjects;
        this.plan = plan;
        random = new SplittableRandom(seed);
        size = typical.length;
        means = Arrays.stream(typical).map(Math::log).toArray();
        variances = DoubleStream.generate(() -> omega * omega).limit(size).toArray();
        widths = DoubleStream.generate(() -> 0.5).limit(size + 1L).toArray();
        positions = Stream.generate(means::clone).limit(subjects.size()).toArray(double[][]::new);
        modes = Matrices.copy(positions);
        if (plan.kernel() == Kernel.FIXED_WALK) Arrays.setAll(positions, i -> fromPopulation());
        misfits = IntStream.range(0, positions.length)
                .mapToDouble(i -> subjects.get(i).misfit().applyAsDouble(positions[i]))
                .toArray();
        statistics = new double[2 * size + 1];
    }

    /** One parameter's typical value and its omega after each iteration. */
    double[][] trace(int parameter, int iterations) {
        double[][] trace = new double[2][iterations];
        for (int k = 0; k < iterations; k++) {
            int[] moving = Batches.choose(subjects.size(), plan.batch(), random);
            move(moving, k);
            update(plan.batchOnly() ? moving : Matrices.indices(subjects.size(), i -> true), k);
            trace[0][k] = Math.exp(means[parameter]);
            trace[1][k] = Math.sqrt(variances[parameter]);
        }
        return trace;
    }

    private void move(int[] moving, int iteration) {
        if (plan.kernel() == Kernel.FIXED_WALK) {
            for (int j = 0; j < size; j++) walk(moving, j, j + 1, unused -> 1, Math.sqrt(FIXED_VARIANCES[j]));
        } else if (plan.kernel() != Kernel.REFERENCE && iteration < 20) {
            for (int i : moving) drawAtMode(i, iteration == 0 && plan.kernel() == Kernel.INDEPENDENT_FROM_MODE);
        } else {
            for (int round = 0; round < 2; round++) {
                for (int i : moving) {
                    double[] drawn = fromPopulation();
                    decide(i, drawn, logPrior(positions[i]) - logPrior(drawn));
                }
            }
            for (int turn = 0; turn < 2 * size; turn++)
                widths[turn % size] *= 1 + 0.4 * (walk(moving, turn % size, turn % size + 1, j -> widths[j], 1) - 0.4);
            for (int round = 0; round < 2; round++)
                widths[size] *= 1 + 0.4 * (walk(moving, 0, size, j -> widths[j], widths[size]) - 0.4);
        }
    }

    private double[] fromPopulation() {
        return IntStream.range(0, size)
                .mapToDouble(j -> random.nextGaussian(means[j], Math.sqrt(variances[j])))
                .toArray();
    }

    /** In a range of coordinates. Returns the share accepted. */
    private double walk(int[] moving, int from, int to, IntToDoubleFunction width, double factor) {
        double accepted = 0;
        for (int i : moving) {
            double[] drawn = positions[i].clone();
            for (int j = from; j < to; j++) drawn[j] += factor * width.applyAsDouble(j) * random.nextGaussian();
            accepted += decide(i, drawn, 0) ? 1 : 0;
        }
        return accepted / moving.length;
    }

    private double logPrior(double[] z) {
        double sum = 0;
        for (int j = 0; j < size; j++) sum -= (z[j] - means[j]) * (z[j] - means[j]) / (2 * variances[j]);
        return sum;
    }

    private double logDensity(double misfit, double[] z) {
        return logPrior(z) - misfit / (2 * residualVariance);
    }

    /** The last argument is log q(current) - log q(drawn). */
    private boolean decide(int i, double[] drawn, double correction) {
        double misfit = subjects.get(i).misfit().applyAsDouble(drawn);
        if (!(-random.nextExponential()
                < logDensity(misfit, drawn) - logDensity(misfits[i], positions[i]) + correction)) return false;
        positions[i] = drawn;
        misfits[i] = misfit;
        return true;
    }

    private Cholesky precisionAtMode(int i) {
        double[][] precision = subjects.get(i).curvature(modes[i]);
        for (int j = 0; j < size; j++) {
            precision[j] = Matrices.plus(new double[size], 1 / residualVariance, precision[j]);
            precision[j][j] += 1 / variances[j];
        }
        return Cholesky.damped(
                precision,
                Arrays.stream(variances).map(variance -> 1 / variance).toArray(),
                0);
    }

    /** Newton steps, which are halved until they rise. */
    private void climb(int i) {
        PlainSubject subject = subjects.get(i);
        ToDoubleFunction<double[]> height = z -> logDensity(subject.misfit().applyAsDouble(z), z);
        for (int steps = 0; steps < 50; steps++) {
            double[] from = modes[i];
            double[] slope = subject.gradient(from);
            Arrays.setAll(slope, j -> -slope[j] / residualVariance - (from[j] - means[j]) / variances[j]);
            double[] step = precisionAtMode(i).solve(slope);
            if (Matrices.dot(step, slope) < 1e-4) return;
            double length = Math.min(1, 1 / Math.sqrt(Matrices.dot(step, step)));
            while (length > 1e-6
                    && !(height.applyAsDouble(Matrices.plus(from, length, step)) > height.applyAsDouble(from)))
                length /= 2;
            modes[i] = Matrices.plus(from, length, step);
        }
    }

    private void drawAtMode(int i, boolean startsThere) {
        climb(i);
        if (startsThere) decide(i, modes[i], Double.POSITIVE_INFINITY);
        Cholesky spread = Cholesky.of(precisionAtMode(i).inverse());
        for (int round = 0; round < 2; round++) {
            double[] noise =
                    DoubleStream.generate(random::nextGaussian).limit(size).toArray();
            double[] back = spread.whiten(Matrices.plus(positions[i], -1, modes[i]));
            decide(
                    i,
                    Matrices.plus(modes[i], 1, spread.colour(noise)),
                    (Matrices.dot(noise, noise) - Matrices.dot(back, back)) / 2);
        }
    }

    private void update(int[] counted, int iteration) {
        double[] drawn = new double[statistics.length];
        for (int i : counted) {
            for (int j = 0; j < size; j++) {
                drawn[j] += positions[i][j] / counted.length;
                drawn[size + j] += positions[i][j] * positions[i][j] / counted.length;
            }
            drawn[2 * size] += misfits[i] / subjects.get(i).observations() / counted.length;
        }
        Matrices.moveToward(statistics, Math.pow(Math.max(1, iteration + 1 - plan.explore()), -plan.decay()), drawn);
        double kept = iteration < plan.annealed() ? 0.97 : 0;
        for (int j = 0; j < size; j++) {
            means[j] = statistics[j];
            variances[j] =
                    Math.max(Math.max(LEAST_VARIANCE, kept * variances[j]), statistics[size + j] - means[j] * means[j]);
        }
        if (subjects.get(0).observations() > 0)
            residualVariance = Math.max(kept * residualVariance, statistics[2 * size]);
    }
}

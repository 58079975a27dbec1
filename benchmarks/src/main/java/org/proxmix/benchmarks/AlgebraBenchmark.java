package org.proxmix.benchmarks;

import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Dense;

/** Plain Java against jblas by size, copying included. The first size at which jblas wins is the crossover. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 2, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 2, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
        value = 1,
        jvmArgsAppend = {"-XX:+UseSerialGC", "-Xms128m", "-Xmx128m", "-XX:+AlwaysPreTouch"})
public class AlgebraBenchmark {
    private static final int SUBJECTS = 1000;
    private static final int CANDIDATES = 128;

    /** The score vectors, the terms, or an eighth of the side of the matrix to factor. */
    @Param({"2", "4", "8", "16", "32", "64"})
    public int size;

    @Param({"false", "true"})
    public boolean jblas;

    private double[][] candidates = {};
    private double[][] vectors = {};
    private double[][] definite = {};

    @Setup
    public void fill() {
        SplittableRandom random = new SplittableRandom(1);
        candidates = vectors(CANDIDATES, random);
        vectors = vectors(size, random);
        double[][] factor = vectors(8 * size, random);
        definite = Dense.products(factor, factor, false);
    }

    private static double[][] vectors(int count, SplittableRandom random) {
        return Stream.generate(() -> random.doubles(SUBJECTS, -1, 1).toArray())
                .limit(count)
                .toArray(double[][]::new);
    }

    @Benchmark
    public double[][] candidateScores() {
        return Dense.products(candidates, vectors, jblas);
    }

    @Benchmark
    public double[][][] outerProducts() {
        return Dense.weighedProducts(vectors, new double[][] {candidates[0]}, jblas);
    }

    @Benchmark
    public @Nullable Cholesky cholesky() {
        return Cholesky.tryOf(definite, jblas);
    }
}

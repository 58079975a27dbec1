package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** The time in which the loop alone finds the penalized fit of the two-compartment ODE model, from the fit without covariates. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2)
@Measurement(iterations = 10)
@Fork(1)
public class ConvergenceBenchmark {
    /** See {@link LassoProblem#distance}. */
    private static final double ACCURACY = 1;

    /** See {@link Choices#of}. */
    @Param("NATIVE")
    public String backend = "";

    @Param({"MCPG:1", "SAPG:1", "SAEM:1", "SAEM:0.5", "SAEM:0.1"})
    public String method = "";

    private @Nullable Rig rig;
    private @Nullable LassoProblem problem;

    @Setup
    public void open() {
        Path model = SelectionDesigns.twoCompartmentOdes();
        problem = LassoProblem.twoCompartment();
        rig = new Rig(model, Choices.of(backend, method).withPolish(false));
    }

    @Setup(Level.Iteration)
    public void restart() {
        Objects.requireNonNull(rig).warmUp(Objects.requireNonNull(problem).start());
    }

    @Benchmark
    public int reach() {
        return Objects.requireNonNull(problem).iterationsToReach(Objects.requireNonNull(rig), ACCURACY);
    }

    @TearDown
    public void close() {
        Objects.requireNonNull(rig).close();
    }
}

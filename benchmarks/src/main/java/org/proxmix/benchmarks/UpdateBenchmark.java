package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.proxmix.api.Options;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;

/** Whole iterations of the loop, as subject updates per second. One update moves one chain of one subject. */
@State(Scope.Benchmark)
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class UpdateBenchmark {
    /** See {@link Choices#of}. */
    @Param({"NATIVE", "JAVA"})
    public String backend = "";

    /** The subjects of the one-compartment study; or ODE, the penalized two-compartment one. */
    @Param({"40", "1000", "100000", "ODE"})
    public String study = "";

    @Param({"MCPG:1", "SAPG:1", "SAEM:1", "SAEM:0.5", "SAEM:0.1"})
    public String method = "";

    private @Nullable Rig rig;
    private @Nullable Theta theta;
    private Penalization penalty = Penalization.NONE;
    private long updatesInCall;

    /** What JMH reports beside the calls. */
    @AuxCounters(AuxCounters.Type.OPERATIONS)
    @State(Scope.Thread)
    public static class Counts {
        public long subjectUpdates;

        @Setup(Level.Iteration)
        public void clear() {
            subjectUpdates = 0;
        }
    }

    @Setup
    public void open() {
        boolean odes = study.equals("ODE");
        Path model = odes ? SelectionDesigns.twoCompartmentOdes() : Designs.oneCompartment(Integer.parseInt(study), 1);
        int count = odes ? 100 : Math.max(100, 20_000 / Integer.parseInt(study));
        Options options = Choices.of(backend, method).withIterations(count, 0);
        rig = new Rig(model, options);
        theta = rig.start();
        if (odes) {
            LassoProblem problem = LassoProblem.twoCompartment();
            theta = problem.solution();
            penalty = problem.penalty();
        }
        rig.warmUp(theta);
        // Each call's first sweep moves every subject, whatever the batch.
        updatesInCall = Math.round(
                (1 + options.batch().orElse(1) * (count - 1)) * rig.workspace.subjects() * rig.chains.moving);
    }

    @Benchmark
    public Theta iterate(Counts counts) {
        counts.subjectUpdates += updatesInCall;
        theta = Objects.requireNonNull(rig)
                .run(Objects.requireNonNull(theta), penalty, (step, values, statistics) -> {});
        return theta;
    }

    @TearDown
    public void close() {
        Objects.requireNonNull(rig).close();
    }
}

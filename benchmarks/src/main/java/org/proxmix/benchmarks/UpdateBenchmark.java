package org.proxmix.benchmarks;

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
import org.proxmix.api.Algorithm;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;
import org.proxmix.estimate.WarmUp;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;

/** Whole iterations of the loop, as subject updates per second. One update moves one chain of one subject. */
@State(Scope.Benchmark)
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class UpdateBenchmark {
    @Param({"NATIVE", "JAVA"})
    public Backend backend = Backend.NATIVE;

    @Param({"40", "1000", "100000"})
    public int subjects;

    /** An algorithm, and its batch. */
    @Param({"MCPG:1", "SAPG:1", "SAEM:1", "SAEM:0.5", "SAEM:0.1"})
    public String method = "";

    private @Nullable Rig rig;
    private @Nullable Theta theta;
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
        int colon = method.indexOf(':');
        int count = Math.max(100, 20_000 / subjects);
        Options options = Options.defaults()
                .withAlgorithm(Algorithm.valueOf(method.substring(0, colon)))
                .withBatch(Double.parseDouble(method.substring(colon + 1)))
                .withBackend(backend)
                .withIterations(count, 0);
        rig = new Rig(Designs.oneCompartment(subjects, 1), options);
        theta = rig.start();
        WarmUp.reachesData(rig.chains, rig.sweep, theta);
        // Each call's first sweep moves every subject, whatever the batch.
        updatesInCall = Math.round((1 + options.batch().orElse(1) * (count - 1)) * rig.workspace.slots());
    }

    @Benchmark
    public Theta iterate(Counts counts) {
        counts.subjectUpdates += updatesInCall;
        theta = Objects.requireNonNull(rig)
                .run(Objects.requireNonNull(theta), Penalization.NONE, (step, values, statistics) -> {});
        return theta;
    }

    @TearDown
    public void close() {
        Objects.requireNonNull(rig).close();
    }
}

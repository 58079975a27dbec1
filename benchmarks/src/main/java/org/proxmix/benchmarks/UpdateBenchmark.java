package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Supplier;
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
import org.proxmix.compute.CudaEngine;
import org.proxmix.compute.Engine;
import org.proxmix.compute.JavaEngine;
import org.proxmix.compute.NativeEngine;
import org.proxmix.data.TableReader;
import org.proxmix.estimate.Charge;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.MixedModel;
import org.proxmix.estimate.WarmUp;
import org.proxmix.kernel.Chains;
import org.proxmix.kernel.Sweep;
import org.proxmix.kernel.Workspace;
import org.proxmix.language.ModelReader;
import org.proxmix.loop.Loop;
import org.proxmix.model.Study;
import org.proxmix.model.Timeline;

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

    private @Nullable Workspace workspace;
    private Supplier<double[]> iterations = () -> new double[0];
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
        int count = Math.max(1, 20_000 / subjects);
        Options options = Options.defaults()
                .withAlgorithm(Algorithm.valueOf(method.substring(0, colon)))
                .withBatch(Double.parseDouble(method.substring(colon + 1)))
                .withIterations(count, 0);
        Path file = Designs.oneCompartment(subjects, 1);
        Study study = new Study(
                ModelReader.read(file), TableReader.read(file.resolveSibling("data.csv")), null, Study.Purpose.FIT);
        Engine engine = backend == Backend.CUDA
                ? new CudaEngine(0)
                : backend == Backend.JAVA
                        ? new JavaEngine()
                        : NativeEngine.offered().get(0);
        Workspace opened = new Workspace(
                new Timeline(study), engine, options.threads(), Estimator.chainsFor(study, options, engine), 1);
        workspace = opened;
        Method chosen = Method.of(study, options);
        Chains chains = new Chains(opened);
        Sweep sweep = new Sweep(opened, chains, chosen.sampler(), options.batch());
        WarmUp.reachesData(chains, sweep, study.start());
        MixedModel model = new MixedModel(sweep, study.start(), Charge.NONE, false);
        double[][] theta = {study.start().values()};
        iterations = () -> theta[0] = Loop.run(model, chosen.schedule(), theta[0], (step, values, statistics) -> {});
        updatesInCall = Math.round(options.batch() * count * opened.slots());
    }

    @Benchmark
    public double[] iterate(Counts counts) {
        counts.subjectUpdates += updatesInCall;
        return iterations.get();
    }

    @TearDown
    public void close() {
        Objects.requireNonNull(workspace).close();
    }
}

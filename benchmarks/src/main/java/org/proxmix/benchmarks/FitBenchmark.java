package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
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
import org.proxmix.Proxmix;

/** A whole fit on each back end, from reading the file to the standard errors. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 2)
@Measurement(iterations = 5, time = 2)
@Fork(1)
public class FitBenchmark {
    @Param({"NATIVE", "JAVA"})
    public String backend = "";

    @Param({"40", "1000"})
    public int subjects;

    private Path model = Path.of("");

    @Setup
    public void simulate() {
        model = Designs.oneCompartment(subjects, 1);
    }

    @Benchmark
    public double fit() {
        return Proxmix.fit(model, Choices.of(backend, "SAEM:1").withReport(false))
                .minus2LogLik();
    }
}

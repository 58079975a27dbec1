package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.proxmix.api.Backend;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.compute.NativeEngine;
import org.proxmix.compute.cuda.CudaEngine;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.data.format.TableReader;
import org.proxmix.data.genotype.CovariateSource;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.MixedModel;
import org.proxmix.estimate.WarmUp;
import org.proxmix.estimate.Workload;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.Chains;
import org.proxmix.kernel.sampler.Sweep;
import org.proxmix.loop.LatentModel;
import org.proxmix.loop.Loop;
import org.proxmix.math.Matrices;
import org.proxmix.model.Analysis;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;
import org.proxmix.toml.ModelReader;

/** A mixed model's loop without the steps around it, so that each iterate can be watched. */
final class Rig implements AutoCloseable {
    final Workspace workspace;
    final Chains chains;
    final Sweep sweep;
    private final Method method;

    Rig(Path file, Options options) {
        Analysis model = ModelReader.read(file);

        Study study = new Study(
                model,
                TableReader.read(Objects.requireNonNull(model.data().file())),
                model.data().covariates().stream()
                        .map(each -> CovariateSource.read(each, Optional.empty()))
                        .toList(),
                Study.Purpose.FIT);
        Engine engine = options.backend() == Backend.CUDA
                ? new CudaEngine(options.device(), options.kernels())
                : options.backend() == Backend.JAVA || NativeEngine.failure() != null
                        ? new JavaEngine()
                        : NativeEngine.offered().get(0);
        workspace = new Workspace(
                new Timeline(study),
                engine,
                options.threads(),
                Estimator.chainsFor(study, options, engine),
                options.seed());
        method = Method.of(study, options);
        chains = new Chains(workspace, Math.min(workspace.chains(), new Workload(study).movingChains(options)));
        sweep = new Sweep(workspace, chains, method.sampler(), options.batch().orElse(1), 1);
        chains.restart(start());
    }

    Theta start() {
        return workspace.study().start();
    }

    /** Starts the chains as a fit does. */
    void warmUp(Theta theta) {
        WarmUp.reachesData(chains, sweep, theta);
    }

    /** Without annealing. */
    Theta run(Theta from, Penalization penalty, Loop.Observer observer) {
        return run(from, new MixedModel(sweep, from, penalty, false), observer);
    }

    Theta run(Theta from, LatentModel model, Loop.Observer observer) {
        return from.with(
                Loop.run(model, method.schedule(), from.values(), observer).estimate());
    }

    /** One estimate after each iteration from the initial values, on its natural scale. */
    double[] trace(String name) {
        int index = Matrices.indices(start().size(), i -> start().name(i).equals(name))[0];
        DoubleStream.Builder trace = DoubleStream.builder();
        chains.restart(start());
        run(
                start(),
                Penalization.NONE,
                (step, values, statistics) -> trace.add(start().with(values).natural()[index]));
        return trace.build().toArray();
    }

    @Override
    public void close() {
        workspace.close();
    }
}

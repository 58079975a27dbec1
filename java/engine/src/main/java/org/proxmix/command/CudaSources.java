package org.proxmix.command;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.proxmix.compute.Engine;
import org.proxmix.compute.cuda.KernelSource;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.estimate.Method;
import org.proxmix.infer.Fitter;
import org.proxmix.infer.Simulator;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.approximate.ApproximateLikelihood;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Program;
import org.proxmix.study.Study;

/** A model's programs as CUDA source files, which need no device to write. */
final class CudaSources {
    private CudaSources() {}

    /** By file name: those that a fit by the job's method starts with, and those that predict and simulate. */
    static Map<String, String> of(Job job) {
        Study study = job.study;
        Engine engine = new JavaEngine();
        Method method = study.purpose().isObserved() ? job.method() : null;
        try (Workspace workspace =
                job.open(engine, method == null ? 1 : Fitter.chainsFor(study, method, job.options, engine, false))) {
            Theta start = job.start();
            if (method != null) {
                Plan.Step step = Objects.requireNonNullElse(
                        method.plan().estimation(), method.plan().evaluation());
                if (method.samples()) new Fitter(workspace, method, job.options, false).exact();
                if (!step.isExact()) new ApproximateLikelihood(workspace, step, start).at(start);
            }
            new Simulator(workspace, start, 0).predictor().population(start);
            Map<String, String> files = new LinkedHashMap<>();
            for (Program program : workspace.programs()) files.put(program.name() + ".cu", KernelSource.of(program));
            return files;
        }
    }
}

package org.proxmix.command;

import java.util.List;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.estimate.Method;
import org.proxmix.infer.Outcome;
import org.proxmix.infer.Simulator;
import org.proxmix.parameter.Theta;
import org.proxmix.report.ReplicateSummary;
import org.proxmix.report.SimulationStudy;
import org.proxmix.resample.Replicates;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;
import org.proxmix.study.Study;

/** {@code sse}: stochastic simulation and estimation. */
public final class SseCommand {
    private SseCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = new Job(model, options, Study.Purpose.SIMULATE);
        job.requireEstimable();
        Preflight.check(Task.SSE, job);
        if (!job.study.followsNonmem()) Simulator.requireDrawable(job.study);
        Method method = job.estimatingMethod();
        job.provenance.schedule(method.algorithm(), method.schedule());
        job.engine(true);
        Theta truth = job.start();
        try (Checkpoint checkpoint = job.checkpoint("sse", truth)) {
            List<Outcome> outcomes =
                    job.replicate(Replicates.Kind.SIMULATION, truth, job.replicates(Job.USUAL_REPLICATES), checkpoint);
            return SimulationStudy.of(job.study, truth, new ReplicateSummary(outcomes), job.provenance, checkpoint);
        }
    }
}

package org.proxmix.command;

import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Engine;
import org.proxmix.infer.Posterior;
import org.proxmix.kernel.Workspace;
import org.proxmix.report.SampleReport;
import org.proxmix.run.Engines;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;

/** {@code sample}: draws each subject's parameters given its data. */
public final class SampleCommand {
    private SampleCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = Job.evaluated(model, options);
        Preflight.check(Task.SAMPLE, job);
        Sampler sampler = job.method().sampler();
        Engine engine = job.engine(true);
        try (Workspace workspace = job.open(engine, options.chains().orElse(Posterior.USUAL_CHAINS))) {
            Posterior posterior = Posterior.sample(workspace, job.start(), sampler, options);
            job.provenance.fact("evaluations", workspace.evaluations());
            job.provenance.finished("estimate");
            return SampleReport.of(job.study, posterior, Engines.opener(engine, options), job.provenance);
        }
    }
}

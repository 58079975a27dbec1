package org.proxmix.command;

import java.util.List;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.infer.Outcome;
import org.proxmix.parameter.Theta;
import org.proxmix.report.FitReport;
import org.proxmix.report.FitResult;
import org.proxmix.resample.Replicates;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;

/** {@code bootstrap}: a fit, and refits on resampled subjects. */
public final class BootstrapCommand {
    private BootstrapCommand() {}

    public static Fit run(ModelSource model, Options options) {
        Job job = Job.observed(model, options);
        Preflight.check(Task.BOOTSTRAP, job);
        if (options.lambda().isPresent())
            throw new InputException("--lambda", "the bootstrap refits without a penalty", "Remove it");
        // What would stop the replicates is found before the fit.
        Replicates.strata(job.study, options);
        Estimation estimation = new Estimation(job, job.estimatingMethod(), false);
        Theta start = job.start();
        try (Checkpoint checkpoint = job.checkpoint("bootstrap", start)) {
            FitResult result = estimation.run(start, null, checkpoint);
            List<Outcome> outcomes = job.replicate(
                    Replicates.Kind.BOOTSTRAP,
                    result.inference().theta(),
                    options.replicates().orElse(Job.USUAL_REPLICATES),
                    checkpoint);
            return FitReport.of(result, outcomes, job.provenance, checkpoint);
        }
    }
}

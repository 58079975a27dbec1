package org.proxmix.command;

import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.report.StudyReport;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;
import org.proxmix.study.Study;

/** {@code predict}: the population predictions. */
public final class PredictCommand {
    private PredictCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = new Job(model, options, Study.Purpose.PREDICT);
        Preflight.check(Task.PREDICT, job);
        try (Workspace workspace = job.open(job.engine(false), 1)) {
            Predictor.Predictions predictions = new Predictor(workspace).population(job.start());
            predictions.requireNumbers(job.study, predictions.values());
            return StudyReport.predictions(job.study, predictions.values(), job.provenance);
        }
    }
}

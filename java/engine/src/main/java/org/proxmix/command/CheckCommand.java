package org.proxmix.command;

import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.candidate.Candidates;
import org.proxmix.report.StudyReport;
import org.proxmix.run.ModelSource;
import org.proxmix.study.Study;

/** {@code check}: says how the inputs were read. */
public final class CheckCommand {
    private CheckCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = new Job(model, options, Study.Purpose.FIT);
        boolean selects = !job.study.analysis().search().candidates().isEmpty() || job.study.covariateFile() != null;
        return StudyReport.check(job.study, selects ? new Candidates(job.study) : null, job.provenance);
    }
}

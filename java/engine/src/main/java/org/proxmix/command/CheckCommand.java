package org.proxmix.command;

import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.model.Plan;
import org.proxmix.output.Bundle;
import org.proxmix.output.OutputFolder;
import org.proxmix.report.StudyReport;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;
import org.proxmix.scan.Scan;
import org.proxmix.study.Study;

/** {@code check}: says how the inputs were read. */
public final class CheckCommand {
    private CheckCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = new Job(model, options, Study.Purpose.FIT);
        Preflight.check(Task.CHECK, job);
        Bundle output = describe(job, options);
        if (options.emitCuda())
            CudaSources.of(job).forEach((name, source) -> output.add(name, OutputFolder.text(source)));
        else if (options.outputFolder().isPresent()) output.add("check.txt", OutputFolder.text(output.summary()));
        return output;
    }

    private static Bundle describe(Job job, Options options) {
        Study study = job.study;
        Plan plan = study.purpose() == Study.Purpose.FIT
                ? job.method().plan()
                : study.analysis().plan();
        if (study.analysis().search().candidates().isEmpty()
                && study.covariateFiles().stream().allMatch(file -> file.source.isAncestry()))
            return StudyReport.check(study, plan, null, job.provenance);
        Offer offer = Offer.forSelection(study, options);
        Scan counts = Scan.census(offer, options);
        Candidates candidates = new Candidates(study, offer, counts.shortlist()::get, counts.census());
        candidates.warnings().forEach(study.notes()::warn);
        return StudyReport.check(study, plan, candidates, job.provenance);
    }
}

package org.proxmix.command;

import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.model.Plan;
import org.proxmix.model.Search;
import org.proxmix.output.Bundle;
import org.proxmix.output.OutputFolder;
import org.proxmix.parameter.Theta;
import org.proxmix.report.StudyReport;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;
import org.proxmix.scan.Scan;
import org.proxmix.study.Study;

/** {@code check}: says how the inputs were read. */
public final class CheckCommand {
    private CheckCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = new Job(model, options, options.evaluate() ? Study.Purpose.EVALUATE : Study.Purpose.FIT);
        Preflight.check(Task.CHECK, job);
        Bundle output = describe(job, options);
        if (options.emitCuda())
            CudaSources.of(job).forEach((name, source) -> output.add(name, OutputFolder.text(source)));
        else if (options.outputFolder().isPresent()) output.add("check.txt", OutputFolder.text(output.summary()));
        return output;
    }

    private static Bundle describe(Job job, Options options) {
        Study study = job.study;
        Plan plan = study.purpose().isObserved()
                ? job.method().plan()
                : study.analysis().plan();
        Theta start = job.start();
        return StudyReport.check(study, plan, start, candidates(study, options), job.provenance);
    }

    /** What would stop a selection stops the check only if the user has asked for one, since a fit would go ahead. */
    private static String candidates(Study study, Options options) {
        Search search = study.analysis().search();
        boolean asked = !search.candidates().isEmpty()
                || !search.parameters().isEmpty()
                || !options.search().isEmpty();
        if (!asked && study.covariateFiles().stream().allMatch(file -> file.source.isAncestry())) return "";
        try {
            Offer offer = Offer.forSelection(study, options);
            if (offer.isExhausted()) return "none, since the model has them all";
            Scan counts = Scan.census(offer, options);
            Candidates candidates = new Candidates(study, offer, counts.shortlist()::get, counts.census());
            candidates.warnings().forEach(study.notes()::warn);
            return StudyReport.describe(study, candidates);
        } catch (InputException refusal) {
            if (asked) throw refusal;
            // A damaged genotype file may show only here.
            if (study.covariateFiles().stream().anyMatch(file -> file.source.genotypes() != null))
                study.notes().warn("A selection would stop. " + refusal.getMessage());
            return "none, so select would stop. " + refusal.getMessage();
        }
    }
}

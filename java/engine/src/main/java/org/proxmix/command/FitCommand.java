package org.proxmix.command;

import java.util.List;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.LikelihoodMethod;
import org.proxmix.api.Options;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.model.Plan;
import org.proxmix.parameter.Theta;
import org.proxmix.report.FitReport;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;
import org.proxmix.select.LassoPath;
import org.proxmix.study.Study;

/** {@code fit}: maximum likelihood, or one penalized fit. */
public final class FitCommand {
    private FitCommand() {}

    public static Fit run(ModelSource model, Options options) {
        Job job = Job.observed(model, options);
        Preflight.check(Task.FIT, job);
        boolean penalizes = options.lambda().isPresent();
        if (penalizes && options.likelihood().orElse(LikelihoodMethod.EXACT) != LikelihoodMethod.EXACT)
            throw new InputException("--lambda", "a penalized fit uses the exact likelihood", "Remove --likelihood");
        Estimation estimation =
                new Estimation(job, penalizes ? job.estimatingMethod().with(Plan.EXACT) : job.method(), false);
        Estimation.Stage search = penalizes ? penalized(job.study, options) : null;
        Theta start = penalizes ? job.start().withTerms(List.of()) : job.start();
        try (Checkpoint checkpoint = job.checkpoint("fit", start)) {
            return FitReport.of(estimation.run(start, search, checkpoint), List.of(), job.provenance, checkpoint);
        }
    }

    private static Estimation.Stage penalized(Study study, Options options) {
        Candidates candidates = new Candidates(study, Offer.forPenalty(study));
        candidates.warnings().forEach(study.notes()::warn);
        return (estimator, plain) -> {
            LassoPath.Solution solution = LassoPath.solve(estimator, candidates, plain, options);
            return new Estimation.Choice(solution.optimum(), solution.penalty(), null);
        };
    }
}

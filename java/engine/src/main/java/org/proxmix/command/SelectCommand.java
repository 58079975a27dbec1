package org.proxmix.command;

import java.util.List;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.candidate.Candidates;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;
import org.proxmix.report.FitReport;
import org.proxmix.report.FitResult;
import org.proxmix.resample.Replicates;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.ModelSource;
import org.proxmix.select.Selection;
import org.proxmix.study.Study;

/** {@code select}: chooses among the candidates, and may repeat that on random halves of the subjects. */
public final class SelectCommand {
    private SelectCommand() {}

    public static Fit run(ModelSource model, Options options) {
        Job job = new Job(model, options, Study.Purpose.FIT);
        if (options.lambda().isPresent())
            throw new InputException("--lambda", "select chooses lambda itself", "Use fit for one penalized fit");
        if (options.penalty() == Penalty.RIDGE)
            throw new InputException(
                    "--penalty ridge",
                    "it never sets a coefficient to zero, so it cannot select",
                    "Use it with fit --lambda, or use elastic-net");
        Estimation estimation = new Estimation(job);
        Candidates candidates = new Candidates(job.study);
        Theta start = job.start().withTerms(List.of());
        Estimation.Search search = (estimator, plain) -> {
            Selection selection = Selection.run(estimator, candidates, plain, options);
            return new Estimation.Choice(selection.chosen(), Penalization.NONE, selection);
        };
        try (Checkpoint checkpoint = job.checkpoint("select", start)) {
            FitResult result = estimation.run(start, search, checkpoint);
            return FitReport.of(
                    result,
                    job.replicate(Replicates.Kind.SUBSAMPLE, start, options.stability(), checkpoint),
                    job.provenance,
                    checkpoint);
        }
    }
}

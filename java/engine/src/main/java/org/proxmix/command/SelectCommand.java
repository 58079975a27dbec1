package org.proxmix.command;

import java.util.List;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.candidate.Additions;
import org.proxmix.candidate.Ancestry;
import org.proxmix.candidate.Offer;
import org.proxmix.compute.Engine;
import org.proxmix.estimate.Estimator;
import org.proxmix.infer.Outcome;
import org.proxmix.kernel.Workspace;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.report.ChosenModel;
import org.proxmix.report.FitReport;
import org.proxmix.report.FitResult;
import org.proxmix.report.SelectionReport;
import org.proxmix.resample.Replicates;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Engines;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.scan.VaryingScores;
import org.proxmix.select.Selection;

/** {@code select}: chooses among the candidates, and may repeat that on random halves of the subjects. */
public final class SelectCommand {
    private SelectCommand() {}

    public static Fit run(ModelSource model, Options options) {
        Job plain = Job.observed(model, options);
        plain.warnOfIdleStrata();
        if (options.lambda().isPresent())
            throw new InputException("--lambda", "select chooses lambda itself", "Use fit for one penalized fit");
        if (options.penalty() == Penalty.RIDGE)
            throw new InputException(
                    "--penalty ridge",
                    "it never sets a coefficient to zero, so it cannot select",
                    "Use it with fit --lambda, or use elastic-net");
        if (options.alpha().isPresent() && options.fdr().isPresent())
            throw new InputException("--alpha", "it contradicts --fdr", "Give one of them");
        if ((options.alpha().isPresent() || options.fdr().isPresent())
                && (options.plainEbic()
                        || options.ebicGamma() != Options.defaults().ebicGamma()))
            plain.provenance.warn("The options of EBIC do not affect a selection by --alpha or --fdr.");
        String text = model.text(options);
        Offer offer = Offer.forSelection(plain.study, options);
        Ancestry ancestry = Ancestry.of(plain.study, offer);
        List<String> adjustments = ancestry.adjustments(plain.study, offer.parameters());
        VaryingScores varying = screen(plain, new Additions(offer.varyingCoefficients(), adjustments, ancestry));
        Job job = new Job(plain, new Additions(varying.promising(), adjustments, ancestry));

        Estimation estimation = new Estimation(job, job.estimatingMethod(), true);

        Theta start = job.start().withTerms(List.of());
        Estimation.Stage search = (estimator, empty) -> {
            Selection selection = Selection.run(estimator, offer, varying, empty, options);
            return new Estimation.Choice(selection.chosen(), Penalization.NONE, selection);
        };
        try (Checkpoint checkpoint = job.checkpoint("select", start)) {
            FitResult result = estimation.run(start, search, checkpoint);
            List<Outcome> subsamples = job.replicate(Replicates.Kind.SUBSAMPLE, start, options.stability(), checkpoint);
            return FitReport.of(
                    result,
                    new SelectionReport(result, ancestry, subsamples, new ChosenModel(text, result, ancestry, options)),
                    job.provenance,
                    checkpoint);
        }
    }

    /**
     * An integral's cost grows as the square of the number of placeholders. So one fit with them all tests the terms that change
     * within subjects, and the search keeps only the promising ones.
     */
    private static VaryingScores screen(Job plain, Additions all) {
        if (all.varying().isEmpty()) return VaryingScores.NONE;
        Job wide = new Job(plain, all);
        Options options = wide.options;
        Engine engine = Engines.choose(options, wide.timeline, new Provenance(options), true);
        try (Workspace workspace = wide.open(engine, Estimator.chainsFor(wide.study, options, engine))) {
            Optimum empty = new Estimator(workspace, wide.method(), options, true)
                    .maximize(wide.start().withTerms(List.of()))
                    .optimum();
            return new VaryingScores(wide.study, all.varying(), Selection.scores(wide.study, empty.evaluation()));
        }
    }
}

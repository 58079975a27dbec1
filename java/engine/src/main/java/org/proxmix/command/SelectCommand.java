package org.proxmix.command;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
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
import org.proxmix.run.Task;
import org.proxmix.scan.VaryingScores;
import org.proxmix.select.Adjustments;
import org.proxmix.select.Selection;
import org.proxmix.select.VaryingScreen;

/** {@code select}: chooses among the candidates, and may repeat that on random halves of the subjects. */
public final class SelectCommand {
    /** Ends a search before its conclusions, because candidates for which its model has no placeholders could win. */
    private static final class Outgrown extends RuntimeException {
        private static final long serialVersionUID = 1;

        final String[] candidates;

        Outgrown(List<String> candidates) {
            super(null, null, false, false);
            this.candidates = candidates.toArray(String[]::new);
        }
    }

    private static final String SCREENING = "Screening the covariates that change";

    private final Job plain;
    private final Options options;

    /** Of the user's model. */
    private final String text;

    private final Offer offer;
    private final Ancestry ancestry;
    private final List<String> adjustments;

    private SelectCommand(Job plain, String text) {
        this.plain = plain;
        this.text = text;
        options = plain.options;
        offer = Offer.forSelection(plain.study, options);
        ancestry = Ancestry.of(plain.study, offer);
        adjustments = ancestry.adjustments(plain.study, offer.parameters());
    }

    public static Fit run(ModelSource model, Options options) {
        Job plain = Job.observed(model, options);
        Preflight.check(Task.SELECT, plain);
        if (options.lambda().isPresent())
            throw new InputException("--lambda", "select chooses lambda itself", "Use fit for one penalized fit");
        if (options.penalty() == Penalty.RIDGE)
            throw new InputException(
                    "--penalty ridge",
                    "it never sets a coefficient to zero, so it cannot select",
                    "Use it with fit --lambda, or use elastic-net");
        if (options.alpha().isPresent() && options.fdr().isPresent())
            throw new InputException("--alpha", "it contradicts --fdr", "Give one of them");
        SelectCommand command = new SelectCommand(plain, model.text(options));
        List<String> varying = command.offer.varyingCoefficients();
        if (varying.isEmpty()) return command.select(null);
        Job bare = command.holding(List.of());
        Theta empty = aside(
                bare,
                estimator -> estimator.maximize(Adjustments.first(bare.start())).theta());
        options.progress().update(SCREENING, 0, 0);
        return aside(
                command.holding(varying),
                estimator -> command.select(new VaryingScreen(estimator, command.offer, empty)));
    }

    /** Does some work with an estimator of its own, of which no checkpoint is kept. */
    private static <T> T aside(Job job, Function<Estimator, T> work) {
        Options options = job.options;
        Engine engine = Engines.choose(options, job.timeline, new Provenance(options), true);
        try (Workspace workspace = job.open(engine, Estimator.chainsFor(job.study, options, engine))) {
            return work.apply(new Estimator(workspace, job.method(), options, true));
        }
    }

    /** The job with placeholders for some of the candidates that change within subjects. */
    private Job holding(Collection<String> varying) {
        return new Job(plain, new Additions(List.copyOf(varying), adjustments, ancestry));
    }

    /**
     * Searches until the screen, if there is one, finds nothing more. A checkpoint has the first search alone: a resumed run replays
     * that, and repeats any later one.
     */
    private Fit select(@Nullable VaryingScreen screen) {
        Set<String> held = new LinkedHashSet<>(screen == null ? List.of() : screen.promising());
        Job job = holding(held);
        try (Checkpoint checkpoint = job.checkpoint("select", job.start().withTerms(List.of()))) {
            for (Checkpoint journal = checkpoint; ; journal = null) {
                try {
                    return report(job, search(job, held, screen, journal), checkpoint);
                } catch (Outgrown more) {
                    held.addAll(List.of(more.candidates));
                    job = holding(held);
                }
            }
        }
    }

    private FitResult search(
            Job job, Set<String> held, @Nullable VaryingScreen screen, @Nullable Checkpoint checkpoint) {
        // Placeholders may change the order of a control stream's parameters.
        Offer own = held.isEmpty() ? offer : Offer.forSelection(job.study, options);
        Estimation.Stage stage = (estimator, empty) -> {
            Selection selection = Selection.run(
                    estimator, own, screen == null ? VaryingScores.NONE : screen.scores(), empty, options);
            if (screen != null && !held.containsAll(offer.varyingCoefficients())) {
                options.progress().update(SCREENING, 0, 0);
                List<String> promising = screen.promisingBeside(selection);
                if (!held.containsAll(promising)) throw new Outgrown(promising);
            }
            return new Estimation.Choice(selection.chosen(), Penalization.NONE, selection);
        };
        return new Estimation(job, job.estimatingMethod(), true).run(Adjustments.first(job.start()), stage, checkpoint);
    }

    private Fit report(Job job, FitResult result, @Nullable Checkpoint checkpoint) {
        List<Outcome> subsamples = job.replicate(
                Replicates.Kind.SUBSAMPLE, job.start().withTerms(List.of()), options.stability(), checkpoint);
        return FitReport.of(
                result,
                new SelectionReport(result, ancestry, subsamples, new ChosenModel(text, result, ancestry, options)),
                job.provenance,
                checkpoint);
    }
}

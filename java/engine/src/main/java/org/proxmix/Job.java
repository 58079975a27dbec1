package org.proxmix;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Penalty;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Journal;
import org.proxmix.compute.JournaledEngine;
import org.proxmix.data.Limits;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Charge;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.Optimum;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Outcome;
import org.proxmix.infer.Posterior;
import org.proxmix.infer.Simulator;
import org.proxmix.kernel.Predictor;
import org.proxmix.kernel.Workspace;
import org.proxmix.model.Candidates;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;
import org.proxmix.model.Timeline;
import org.proxmix.report.Checkpoint;
import org.proxmix.report.FitReport;
import org.proxmix.report.Fitted;
import org.proxmix.report.Provenance;
import org.proxmix.report.Refitted;
import org.proxmix.report.SampleReport;
import org.proxmix.report.SimulationStudy;
import org.proxmix.report.StoredResult;
import org.proxmix.report.StudyReport;
import org.proxmix.select.LassoPath;
import org.proxmix.select.Selection;

/** One command on one model file: opens the back end, and runs the steps in order. */
final class Job {
    private static final int USUAL_REPLICATES = 200;

    private final Options options;
    private final Provenance provenance;
    private final Study study;
    private final Timeline timeline;

    Job(Path modelFile, Options options, Study.Purpose purpose) {
        this.options = options;
        provenance = new Provenance(options);
        study = Inputs.read(modelFile, options, purpose, provenance);
        timeline = new Timeline(study);
    }

    private Method method() {
        Method method = Method.of(study, options);
        provenance.setting("sampler", method.sampler());
        return method;
    }

    private Engine engine(boolean iterates) {
        provenance.finished("read");
        return Engines.choose(options, timeline, provenance, iterates);
    }

    private Theta start() {
        Path stored = options.from().orElse(null);
        if (stored == null) return study.start();
        provenance.input("from", stored);
        return StoredResult.read(stored, study);
    }

    private @Nullable Checkpoint checkpoint(String command, Theta start) {
        if (options.resume() && options.checkpoint().isEmpty())
            throw new InputException("withResume", "there is no folder to resume from", "Name it with withCheckpoint");
        return options.checkpoint()
                .map(folder -> new Checkpoint(folder, command, provenance, start))
                .orElse(null);
    }

    /** The command is fit, select or bootstrap. */
    Fit estimate(String command) {
        boolean selects = command.equals("select");
        boolean resamples = command.equals("bootstrap");
        if (resamples && options.lambda().isPresent())
            throw new InputException("--lambda", "the bootstrap refits without a penalty", "Remove it");
        // What would stop the replicates is found before the fit.
        if (resamples) Replicates.strata(study, options);
        if (options.spark().isPresent()) Replicates.cluster();
        if (selects && options.lambda().isPresent())
            throw new InputException("--lambda", "select chooses lambda itself", "Use fit for one penalized fit");
        if (selects && options.penalty() == Penalty.RIDGE)
            throw new InputException(
                    "--penalty ridge",
                    "it never sets a coefficient to zero, so it cannot select",
                    "Use it with fit --lambda, or use elastic-net");
        Method method = method();
        Candidates candidates = selects || options.lambda().isPresent() ? new Candidates(study) : null;
        Theta start = candidates == null ? start() : start().withTerms(List.of());
        try (Checkpoint checkpoint = checkpoint(command, start)) {
            Fitted fitted = fit(method, start, candidates, checkpoint);
            int count = selects
                    ? options.stability()
                    : resamples ? options.replicates().orElse(USUAL_REPLICATES) : 0;
            List<Outcome> outcomes = List.of();
            if (count > 0) {
                outcomes = new Replicates(
                                selects ? Replicates.Kind.SUBSAMPLE : Replicates.Kind.BOOTSTRAP,
                                study,
                                options,
                                selects ? start : fitted.inference().theta())
                        .all(count, checkpoint);
                provenance.finished("resample");
            }
            return FitReport.of(fitted, outcomes, provenance, checkpoint);
        }
    }

    Output simulateAndFit() {
        Simulator.requireDrawable(study.model());
        Method method = method();
        provenance.schedule(method.algorithm(), method.schedule());
        engine(true);
        Theta truth = start();
        try (Checkpoint checkpoint = checkpoint("sse", truth)) {
            List<Outcome> outcomes = new Replicates(Replicates.Kind.SIMULATION, study, options, truth)
                    .all(options.replicates().orElse(USUAL_REPLICATES), checkpoint);
            provenance.finished("resample");
            return SimulationStudy.of(study, truth, new Refitted(outcomes), provenance, checkpoint);
        }
    }

    private Fitted fit(Method method, Theta start, @Nullable Candidates candidates, @Nullable Checkpoint checkpoint) {
        provenance.schedule(method.algorithm(), method.schedule());
        Engine engine = engine(true);
        Found found = resumable(engine, method, start, candidates, checkpoint);
        Diagnostics diagnostics = Diagnostics.of(
                study,
                found.inference(),
                options,
                (part, threads) -> new Workspace(part, engine, threads, 1, options.seed()));
        provenance.finished("diagnose");
        return new Fitted(study, found.inference(), found.trace(), found.selection(), diagnostics);
    }

    private record Found(
            Inference inference, Trace trace, @Nullable Selection selection) {}

    private Found resumable(
            Engine engine,
            Method method,
            Theta start,
            @Nullable Candidates candidates,
            @Nullable Checkpoint checkpoint) {
        if (checkpoint == null) return fit(timeline, engine, method, start, candidates, workspace -> {});
        Consumer<Workspace> follow = workspace -> checkpoint.follow(workspace::latest);
        try (Journal journal = checkpoint.journal(true)) {
            return fit(timeline, new JournaledEngine(engine, journal), method, start, candidates, follow);
        } catch (Journal.Diverged other) {
            provenance.warn(
                    "The checkpoint is from another version or back end, or is damaged. The run went on from its estimates, so the last digits differ from an unbroken run's.");
            try (Journal journal = checkpoint.journal(false)) {
                Theta reached = StoredResult.read(checkpoint.manifest(), study).on(start.design());
                return fit(
                        new Timeline(study), new JournaledEngine(engine, journal), method, reached, candidates, follow);
            }
        }
    }

    private Found fit(
            Timeline steps,
            Engine engine,
            Method method,
            Theta start,
            @Nullable Candidates candidates,
            Consumer<Workspace> opened) {
        try (Workspace workspace = Engines.open(steps, engine, options, Estimator.chainsFor(study, options, engine))) {
            opened.accept(workspace);
            Estimator estimator = new Estimator(workspace, method, options);
            provenance.finished("compile");
            Optimum optimum = estimator.maximize(start);
            Selection selection = null;
            Charge charge = Charge.NONE;
            if (candidates != null && options.lambda().isEmpty()) {
                selection = Selection.run(estimator, candidates, optimum, options);
                optimum = selection.chosen();
            } else if (candidates != null) {
                LassoPath.Solution solution = LassoPath.solve(estimator, candidates, optimum, options);
                optimum = solution.optimum();
                charge = solution.charge();
            }
            provenance.fact("chains", workspace.chains());
            provenance.fact("lanesBusy", workspace.busyShare());
            provenance.fact("evaluations", workspace.evaluations());
            provenance.finished("estimate");
            Inference inference = Inference.of(estimator, optimum, charge);
            provenance.finished("infer");
            return new Found(inference, estimator.trace(), selection);
        }
    }

    Output sample() {
        Sampler sampler = method().sampler();
        try (Workspace workspace =
                Engines.open(timeline, engine(true), options, options.chains().orElse(Posterior.USUAL_CHAINS))) {
            Posterior posterior = Posterior.sample(workspace, start(), sampler, options);
            provenance.fact("evaluations", workspace.evaluations());
            provenance.finished("estimate");
            return SampleReport.of(study, posterior, provenance);
        }
    }

    Output check() {
        boolean selects = !study.model().selection().candidates().isEmpty()
                || options.covariates().isPresent()
                || study.model().data().covariates() != null;
        return StudyReport.check(study, selects ? new Candidates(study) : null, provenance);
    }

    Output predict() {
        try (Workspace workspace = Engines.open(timeline, engine(false), options, 1)) {
            Predictor.Predictions predictions = new Predictor(workspace).population(start());
            predictions.requireNumbers(study, predictions.values());
            return StudyReport.predictions(study, predictions.values(), provenance);
        }
    }

    Output simulate() {
        int count = options.replicates().orElse(1);
        if (count > 1
                && study.model().observations().stream()
                        .anyMatch(observation -> observation.response().isHazard()))
            throw new InputException(
                    "--replicates",
                    "simulated events differ in their rows, so they do not fit one table",
                    "Run simulate once for each --seed");
        Limits.requireMemory("--replicates", 8L * count * study.observations().count(), "Ask for fewer");
        Simulator.requireDrawable(study.model());
        try (Workspace workspace = Engines.open(timeline, engine(false), options, 1)) {
            Theta theta = start();
            Simulator simulator = new Simulator(workspace, theta, 0);
            List<Simulator.Replicate> replicates = IntStream.range(0, count)
                    .mapToObj(number -> simulator.draw(number, Simulator.Detail.FULL))
                    .toList();
            return StudyReport.simulation(
                    study, replicates, simulator.predictor().population(theta).values(), provenance);
        }
    }
}

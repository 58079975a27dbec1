package org.proxmix.command;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Cluster;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Journal;
import org.proxmix.compute.JournaledEngine;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Maximum;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Inference;
import org.proxmix.kernel.Workspace;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.report.FitResult;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.select.Selection;

/** The steps that {@code fit}, {@code select} and {@code bootstrap} share: maximize, choose a model, infer and diagnose. */
final class Estimation {
    /** The model to report, and the selection that chose it, if any did. */
    record Choice(
            Optimum optimum, Penalization penalty, @Nullable Selection selection) {}

    /** Goes on from the fit without candidates. */
    interface Stage {
        Stage NONE = (estimator, plain) -> new Choice(plain, Penalization.NONE, null);

        Choice from(Estimator estimator, Optimum plain);
    }

    private record Found(
            Inference inference, Trace trace, @Nullable Selection selection) {}

    private final Job job;
    private final Method method;
    private final boolean scans;
    private final Provenance provenance;

    /** Refuses options that do not go together, before any long work. */
    Estimation(Job job, boolean scans) {
        this.scans = scans;
        this.job = job;
        provenance = job.provenance;
        if (job.options.spark().isPresent()) Cluster.installed();
        method = job.method();
    }

    FitResult run(Theta start, Stage search, @Nullable Checkpoint checkpoint) {
        provenance.schedule(method.algorithm(), method.schedule());
        Engine engine = job.engine(true);
        Found found = checkpoint == null
                ? estimate(engine, start, search, theta -> {})
                : resume(engine, start, search, checkpoint);
        Diagnostics diagnostics = Diagnostics.of(
                job.study,
                found.inference(),
                job.options,
                (part, threads) -> new Workspace(part, engine, threads, 1, job.options.seed()));
        provenance.finished("diagnose");
        return new FitResult(job.study, found.inference(), found.trace(), found.selection(), diagnostics);
    }

    private Found resume(Engine engine, Theta start, Stage search, Checkpoint checkpoint) {
        try (Journal journal = checkpoint.journal(true)) {
            return estimate(new JournaledEngine(engine, journal), start, search, checkpoint::reached);
        } catch (Journal.Diverged other) {
            provenance.warn(
                    "The checkpoint is from another version or back end, or is damaged. The run went on from its estimates, so the last digits differ from an unbroken run's.");
            try (Journal journal = checkpoint.journal(false)) {
                Theta reached =
                        StoredResult.read(checkpoint.manifest(), job.study).on(start.design());
                return estimate(new JournaledEngine(engine, journal), reached, search, checkpoint::reached);
            }
        }
    }

    private Found estimate(Engine engine, Theta start, Stage search, Consumer<Theta> listener) {
        try (Workspace workspace = job.open(engine, Estimator.chainsFor(job.study, job.options, engine))) {
            workspace.onLaunch(listener);
            Estimator estimator = new Estimator(workspace, method, job.options, scans);
            provenance.finished("compile");
            Maximum maximum = estimator.maximize(start);
            Choice choice = search.from(estimator, maximum.optimum());
            provenance.fact("chains", workspace.chains());
            provenance.fact("lanesBusy", workspace.busyShare());
            provenance.fact("evaluations", workspace.evaluations());
            provenance.finished("estimate");
            Inference inference = Inference.of(estimator, choice.optimum(), choice.penalty(), maximum.warnings());
            provenance.finished("infer");
            return new Found(inference, maximum.trace(), choice.selection());
        }
    }
}

package org.proxmix.command;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Options;
import org.proxmix.compute.Cluster;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Journal;
import org.proxmix.compute.JournaledEngine;
import org.proxmix.compute.Pending;
import org.proxmix.compute.Workers;
import org.proxmix.covariate.Strata;
import org.proxmix.diagnose.Curve;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Maximum;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.Trace;
import org.proxmix.infer.Fitter;
import org.proxmix.infer.Inference;
import org.proxmix.kernel.Workspace;
import org.proxmix.nonmem.Translation;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Optimum;
import org.proxmix.parameter.Theta;
import org.proxmix.report.FitResult;
import org.proxmix.report.StreamReport;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Engines;
import org.proxmix.run.FitSignature;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.select.Selection;
import org.proxmix.tabulate.FitColumns;

/** The steps that {@code fit}, {@code select} and {@code bootstrap} share: maximize, choose a model, infer and diagnose. */
final class Estimation {
    /** The model to report, and the selection that chose it, if any did. */
    record Choice(
            Optimum optimum, Penalization penalty, @Nullable Selection selection) {}

    /** Goes on from the exact fit without candidates. */
    interface Stage {

        Choice from(Estimator estimator, Optimum plain);
    }

    private record Found(
            Inference inference, Trace trace, @Nullable Selection selection) {}

    private final Job job;
    private final Method method;
    private final boolean scans;
    private final Provenance provenance;
    private final Strata strata;

    /** Refuses options that do not go together, before any long work. */
    Estimation(Job job, Method method, boolean scans) {
        this.scans = scans;
        this.job = job;
        provenance = job.provenance;
        if (job.options.spark().isPresent()) Cluster.installed();
        this.method = method;
        Options options = job.options;
        strata = options.stratify()
                .filter(column -> options.report())
                .map(column -> Strata.of(job.study.covariates(), column, job.study.notes()))
                .orElse(Strata.NONE);
        if (options.allSubjects() && options.report() && job.study.subjects().size() > Curve.MOST)
            provenance.warn("The report draws only the " + Curve.MOST
                    + " worst-fitted subjects. predictions.csv has them all.");
    }

    FitResult run(Theta start, @Nullable Stage search, @Nullable Checkpoint checkpoint) {
        if (scans || method.samples()) provenance.schedule(method.algorithm(), method.schedule());
        Engine engine = job.engine(true);
        Found found = checkpoint == null
                ? estimate(engine, start, search, theta -> {})
                : resume(engine, start, search, checkpoint);
        Inference inference = found.inference();
        provenance.fact("interaction", inference.deviance().step().interaction());
        provenance.signature(FitSignature.of(job.study, inference.theta()));
        job.options.progress().update("Residuals", 0, 0);
        Diagnostics.Opener opener = Engines.opener(engine, job.options);
        Pending<Diagnostics> diagnostics =
                new Pending<>(() -> Diagnostics.of(job.study, inference, job.options, strata, opener));
        Pending<Optional<FitColumns>> tables =
                new Pending<>(() -> job.study.analysis().stream() instanceof Translation stream
                        ? Optional.of(new FitColumns(
                                job.study,
                                stream,
                                inference,
                                StreamReport.values(job.study, stream, inference.theta()),
                                opener))
                        : Optional.empty());
        try (Workers workers = new Workers(job.study.followsNonmem() ? job.options.threads() : 1)) {
            workers.runAll(diagnostics, tables);
        }
        tables.get().ifPresent(columns -> columns.complete(diagnostics.get()));
        provenance.finished("diagnose");
        return new FitResult(
                job.study,
                inference,
                found.trace(),
                found.selection(),
                diagnostics.get(),
                tables.get().orElse(null));
    }

    private Found resume(Engine engine, Theta start, @Nullable Stage search, Checkpoint checkpoint) {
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

    private Found estimate(Engine engine, Theta start, @Nullable Stage search, Consumer<Theta> listener) {
        try (Workspace workspace = job.open(engine, Fitter.chainsFor(job.study, method, job.options, engine, scans))) {
            workspace.onLaunch(listener);
            Fitter fitter = new Fitter(workspace, method, job.options, scans);
            boolean samples = scans
                    || (method.plan().estimation() != null
                            && method.plan().estimation().isExact());
            if (samples) fitter.exact();
            provenance.finished("compile");
            Runnable estimated = () -> {
                provenance.fact("chains", samples ? fitter.exact().chains() : workspace.chains());
                provenance.fact("lanesBusy", workspace.busyShare());
                provenance.fact("evaluations", workspace.evaluations());
                provenance.finished("estimate");
            };
            Found found = search == null
                    ? plain(fitter.fit(start, job.modes(), true, estimated))
                    : chosen(fitter, start, search, estimated);
            provenance.finished("infer");
            return found;
        }
    }

    private static Found plain(Fitter.Fitted fitted) {
        return new Found(fitted.inference(), fitted.trace(), null);
    }

    /** The search is on the exact likelihood. What it chooses is fitted by the model's own method. */
    private Found chosen(Fitter fitter, Theta start, Stage search, Runnable estimated) {
        Maximum maximum = fitter.exact().maximize(start);
        Choice choice = search.from(fitter.exact(), maximum.optimum());
        if (!Objects.requireNonNull(method.plan().estimation()).isExact())
            return new Found(
                    fitter.fit(choice.optimum().theta(), Fitter.NO_MODES, false, estimated)
                            .inference()
                            .after(maximum.warnings()),
                    maximum.trace(),
                    choice.selection());
        estimated.run();
        return new Found(
                fitter.conclude(choice.optimum(), choice.penalty(), maximum.warnings()),
                maximum.trace(),
                choice.selection());
    }
}

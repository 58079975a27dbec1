package org.proxmix;

import java.nio.file.Path;
import java.util.List;
import org.proxmix.api.Fit;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Penalty;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Engine;
import org.proxmix.data.Covariates;
import org.proxmix.data.Table;
import org.proxmix.data.TableReader;
import org.proxmix.estimate.Charge;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.estimate.Optimum;
import org.proxmix.infer.Inference;
import org.proxmix.infer.Posterior;
import org.proxmix.infer.Simulator;
import org.proxmix.kernel.Predictor;
import org.proxmix.kernel.Workspace;
import org.proxmix.language.ModelFile;
import org.proxmix.language.ModelReader;
import org.proxmix.model.Candidates;
import org.proxmix.model.Study;
import org.proxmix.model.Theta;
import org.proxmix.model.Timeline;
import org.proxmix.report.FitReport;
import org.proxmix.report.Provenance;
import org.proxmix.report.SampleReport;
import org.proxmix.report.SelectionReport;
import org.proxmix.report.StoredResult;
import org.proxmix.report.StudyReport;
import org.proxmix.select.LassoPath;
import org.proxmix.select.Selection;

/** One command on one model file: reads the inputs, opens the back end, and runs the steps in order. */
final class Job {
    private final Options options;
    private final Provenance provenance;
    private final Study study;
    private final Timeline timeline;

    Job(Path modelFile, Options options, Study.Purpose purpose) {
        this.options = options;
        provenance = new Provenance(options);
        ModelFile model = ModelReader.read(modelFile);
        provenance.input("model", modelFile);
        Path data = options.data().orElse(model.data().file());
        if (data == null)
            throw new InputException(
                    modelFile.toString(),
                    "no data file is named",
                    "Add file = \"data.csv\" under [data], or pass --data");
        Path covariates = options.covariates().orElse(model.data().covariates());
        study = new Study(model, readData(data), covariates == null ? null : readCovariates(covariates), purpose);
        timeline = new Timeline(study);
    }

    private Table readData(Path file) {
        provenance.input("data", file);
        return TableReader.read(file);
    }

    private Covariates readCovariates(Path file) {
        List<Path> files = Covariates.files(file);
        for (int i = 0; i < files.size(); i++)
            provenance.input(List.of("covariates", "variants", "samples").get(i), files.get(i));
        return Covariates.read(file);
    }

    private Method method() {
        Method method = Method.of(study, options);
        provenance.setting("sampler", method.sampler());
        return method;
    }

    private Workspace open(boolean iterates) {
        provenance.finished("read");
        return Engines.open(timeline, options, provenance, iterates);
    }

    private Theta start() {
        Path stored = options.from().orElse(null);
        if (stored == null) return study.start();
        provenance.input("from", stored);
        return StoredResult.read(stored, study);
    }

    Fit estimate(boolean selects) {
        if (selects && options.lambda().isPresent())
            throw new InputException("--lambda", "select chooses lambda itself", "Use fit for one penalized fit");
        Method method = method();
        provenance.schedule(method.algorithm(), method.schedule());
        if (selects && options.penalty() == Penalty.RIDGE)
            throw new InputException(
                    "--penalty ridge",
                    "it never sets a coefficient to zero, so it cannot select",
                    "Use it with fit --lambda, or use elastic-net");
        Candidates candidates = selects || options.lambda().isPresent() ? new Candidates(study) : null;
        Theta start = candidates == null ? start() : start().withTerms(List.of());
        try (Workspace workspace = open(true)) {
            Estimator estimator = new Estimator(workspace, method, options);
            provenance.finished("compile");
            Optimum optimum = estimator.maximize(start);
            Selection selection = null;
            Charge charge = Charge.NONE;
            if (candidates != null && selects) {
                selection = Selection.run(estimator, candidates, optimum, options);
                optimum = selection.chosen();
            } else if (candidates != null) {
                LassoPath.Solution solution = LassoPath.solve(estimator, candidates, optimum, options);
                optimum = solution.optimum();
                charge = solution.charge();
            }
            provenance.fact("chains", workspace.chains());
            provenance.fact("evaluations", workspace.evaluations());
            provenance.finished("estimate");
            Inference inference = Inference.of(estimator, optimum, charge);
            provenance.finished("infer");
            SelectionReport selected = null;
            if (selection != null) {
                selected = new SelectionReport(selection, inference, new Replicates(study, options).subsamples());
                if (options.stability() > 0) provenance.finished("resample");
            }
            return FitReport.of(study, inference, estimator.trace(), selected, provenance);
        }
    }

    Output sample() {
        Sampler sampler = method().sampler();
        provenance.finished("read");
        Engine engine = Engines.choose(options, timeline, provenance, true);
        try (Workspace workspace = new Workspace(
                timeline, engine, options.threads(), options.chains().orElse(Posterior.USUAL_CHAINS), options.seed())) {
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
        try (Workspace workspace = open(false)) {
            return StudyReport.predictions(
                    study, new Predictor(workspace).population(start()).values(), provenance);
        }
    }

    Output simulate() {
        if (!Simulator.canDraw(study.model())) {
            throw new InputException(
                    study.model().path().toString(),
                    "a written log-likelihood cannot be simulated, since it does not say how to draw DV",
                    "Use one of the named distributions");
        }
        try (Workspace workspace = open(false)) {
            return StudyReport.simulation(study, new Simulator(workspace).draw(start(), 0), provenance);
        }
    }
}

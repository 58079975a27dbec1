package org.proxmix.verify;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Method;
import org.proxmix.infer.Fitter;
import org.proxmix.infer.Inference;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.observation.Predictor;
import org.proxmix.math.Matrices;
import org.proxmix.nonmem.Translation;
import org.proxmix.run.Engines;
import org.proxmix.run.Provenance;
import org.proxmix.study.Study;
import org.proxmix.tabulate.Etas;
import org.proxmix.tabulate.FitColumns;
import org.proxmix.timeline.Timeline;

/** A stream at its initial values, as {@code fit --evaluate} has it, but without the simulations that judge a fit. */
final class Evaluated {
    final Translation stream;
    final Inference inference;
    /** On NONMEM's scale, with any priors. */
    final double objective;
    /** Each subject's part of that, for all subjects of the data; 0 for one without observations. */
    final double[] bySubject;

    private final Study study;
    private final Diagnostics.Opener opener;

    /** The options' progress hears of every launch, so that it can end the work. */
    Evaluated(Study study, Options options) {
        this(study, options, Fitter.NO_MODES);
    }

    private Evaluated(Study study, Options options, double[][] starts) {
        this.study = study;
        stream = stream(study);
        Timeline timeline = new Timeline(study);
        Engine engine = Engines.choose(options, timeline, new Provenance(options), true);
        opener = Engines.opener(engine, options);
        Method method = Method.of(study, options.withEvaluate(true));
        try (Workspace workspace =
                Engines.open(timeline, engine, options, Fitter.chainsFor(study, method, options, engine, false))) {
            workspace.onLaunch(theta -> options.progress().update("", 0, 0));
            inference = new Fitter(workspace, method, options, false)
                    .fit(study.start(), starts, false, () -> {})
                    .inference();
        }
        double[] own = Matrices.plus(inference.deviance().bySubject(), -1, constants(timeline));
        objective = Arrays.stream(own).sum() + inference.deviance().prior();
        bySubject = new Etas(study, stream, inference.theta()).bySubjectOfData(own, 0);
    }

    /** The same, with each subject's search for its mode starting from given ETAs, as [ETA][subject of the data]. */
    Evaluated from(double[][] etas, Options options) {
        int[] subjects = stream.events.data.subjects();
        int[] fitted = study.subjects().stream()
                .mapToInt(subject -> subjects[stream.record(subject.rows()[0])])
                .toArray();
        double[][] own =
                Arrays.stream(etas).map(eta -> Matrices.select(eta, fitted)).toArray(double[][]::new);
        return new Evaluated(study, options, new Etas(study, stream, inference.theta()).latent(own));
    }

    static Translation stream(Study study) {
        return (Translation) Objects.requireNonNull(study.analysis().stream());
    }

    private double[] constants(Timeline timeline) {
        try (Workspace workspace = opener.open(timeline)) {
            return Diagnostics.constants(
                    study,
                    new Predictor(workspace)
                            .individual(
                                    inference.theta(), inference.individuals().latent())
                            .weightedResiduals());
        }
    }

    /** What {@code fit} would warn of. */
    List<String> warnings() {
        return Stream.concat(inference.warnings().stream(), study.notes().warnings().stream())
                .toList();
    }

    /** Some items of the stream's tables, on every record. */
    Map<String, double[]> columns(Set<String> items) {
        return new FitColumns(study, stream, inference, stream.parameters.values(), items, opener).columns;
    }
}

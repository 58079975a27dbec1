package org.proxmix.command;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.candidate.Additions;
import org.proxmix.compute.Engine;
import org.proxmix.estimate.Method;
import org.proxmix.infer.Fitter;
import org.proxmix.infer.Outcome;
import org.proxmix.kernel.Workspace;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.record.SimulationRecord;
import org.proxmix.parameter.Theta;
import org.proxmix.resample.Replicates;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Engines;
import org.proxmix.run.Inputs;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;
import org.proxmix.tabulate.StreamSimulator;
import org.proxmix.timeline.Timeline;

/** What every command on a mixed model starts from: the study as it was read, and the record of the run. */
final class Job {
    /** Of a bootstrap or a simulation study. */
    static final int USUAL_REPLICATES = 200;

    final Options options;
    final Provenance provenance;
    final Study study;
    final Timeline timeline;
    final ModelSource source;

    /** What the study has beside its model file, in order. */
    final List<Additions> additions;

    Job(ModelSource source, Options options, Study.Purpose purpose) {
        this.source = source;
        this.options = options;
        provenance = new Provenance(options);
        Study read = Inputs.read(source, options, purpose, provenance);
        additions = options
                .from()
                .filter(file -> !read.followsNonmem() || StoredResult.isResult(file))
                .map(file -> StoredResult.additions(file, read, provenance))
                .stream()
                .toList();
        study = additions.isEmpty() ? read : additions.get(0).applyTo(read);
        timeline = new Timeline(study);
    }

    /** The same run, on a study with more. */
    Job(Job plain, Additions more) {
        source = plain.source;
        options = plain.options;
        provenance = plain.provenance;
        additions = Stream.concat(plain.additions.stream(), Stream.of(more)).toList();
        study = more.applyTo(plain.study);
        timeline = study.equals(plain.study) ? plain.timeline : new Timeline(study);
    }

    /** The same run, on a stream's other records. */
    private Job(Job plain, Translation stream) {
        source = plain.source;
        options = plain.options;
        provenance = plain.provenance;
        additions = plain.additions;
        study = Replicates.apply(additions, plain.study.with(stream.analysis, stream.table));
        timeline = new Timeline(study);
    }

    /** For a command that works on observations, and estimates unless the options say otherwise. */
    static Job observed(ModelSource source, Options options) {
        return observed(new Job(source, options, options.evaluate() ? Study.Purpose.EVALUATE : Study.Purpose.FIT));
    }

    /** For one that works on observations under known parameters. */
    static Job evaluated(ModelSource source, Options options) {
        return observed(new Job(source, options, Study.Purpose.EVALUATE));
    }

    /** As in NONMEM, the observations of a stream with $SIMULATION are simulated first. */
    private static Job observed(Job job) {
        job.requireEstimable();
        if (!(job.study.analysis().stream() instanceof Translation stream) || stream.stream.simulation == null)
            return job;
        job.provenance.warn(
                "The stream has $SIMULATION, so DV was simulated first, with other random numbers than NONMEM's."
                        + (stream.stream.simulation.subproblems() > 1
                                ? " This is the first of its " + stream.stream.simulation.subproblems()
                                        + " subproblems; sse runs them all."
                                : ""));
        return new Job(
                job, stream.with(job.simulator(stream).simulate(1, false).get(0).data()));
    }

    void requireEstimable() {
        if (study.analysis().stream() instanceof Translation stream && stream.onlySimulates())
            throw Objects.requireNonNull(stream.stream.simulation)
                    .line()
                    .fault("the control stream only simulates", "Run it with proxmix simulate");
    }

    StreamSimulator simulator(Translation stream) {
        return new StreamSimulator(study, stream, start(), options.seed(), Engines.opener(engine(false), options));
    }

    /** How many studies to simulate: as the options say, or else a stream's $SIMULATION. */
    int replicates(int usual) {
        SimulationRecord own =
                study.analysis().stream() instanceof Translation stream ? stream.stream.simulation : null;
        return options.replicates().orElse(own == null || own.subproblems() == 1 ? usual : own.subproblems());
    }

    Method method() {
        Method method = Method.of(study, options);
        provenance.setting("sampler", method.sampler());
        return method;
    }

    /** For a command that cannot do without estimates. */
    Method estimatingMethod() {
        if (options.evaluate())
            throw new InputException("--evaluate", "only a plain fit can do without estimates", "Remove it");
        Method method = method();
        if (method.plan().estimation() == null)
            provenance.warn("The control stream estimates nothing, but this command must, and does so by "
                    + method.plan().evaluation().title() + ".");
        return method.estimating();
    }

    /** The argument says whether the command makes many passes over the data. */
    Engine engine(boolean iterates) {
        provenance.finished("read");
        return Engines.choose(options, timeline, provenance, iterates);
    }

    Workspace open(Engine engine, int chains) {
        return Engines.open(timeline, engine, options, chains);
    }

    Theta start() {
        Path stored = options.from().orElse(null);
        if (stored == null) return study.start();
        provenance.input("from", stored);
        return additions.isEmpty() || !StoredResult.isResult(stored) ? study.start() : StoredResult.read(stored, study);
    }

    /** Those that the result to start from has kept. */
    double[][] modes() {
        return options.from()
                .filter(StoredResult::isResult)
                .map(file -> StoredResult.modes(file, study))
                .orElse(Fitter.NO_MODES);
    }

    /** Null unless one was asked for. Only a command of the same name resumes from it. */
    @Nullable
    Checkpoint checkpoint(String command, Theta start) {
        if (options.resume() && options.checkpoint().isEmpty())
            throw new InputException("withResume", "there is no folder to resume from", "Name it with withCheckpoint");
        return options.checkpoint()
                .map(folder -> new Checkpoint(folder, command, provenance, start))
                .orElse(null);
    }

    List<Outcome> replicate(Replicates.Kind kind, Theta theta, int count, @Nullable Checkpoint checkpoint) {
        if (count == 0) return List.of();
        List<Outcome> outcomes =
                new Replicates(kind, study, additions, provenance, theta).all(count, checkpoint, source);
        provenance.finished("resample");
        return outcomes;
    }
}

package org.proxmix.command;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.estimate.Method;
import org.proxmix.infer.Outcome;
import org.proxmix.kernel.Workspace;
import org.proxmix.parameter.Theta;
import org.proxmix.resample.Replicates;
import org.proxmix.run.Checkpoint;
import org.proxmix.run.Engines;
import org.proxmix.run.Inputs;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Provenance;
import org.proxmix.run.StoredResult;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** What every command on a mixed model starts from: the study as it was read, and the record of the run. */
final class Job {
    /** Of a bootstrap or a simulation study. */
    static final int USUAL_REPLICATES = 200;

    final Options options;
    final Provenance provenance;
    final Study study;
    final Timeline timeline;
    private final ModelSource source;

    Job(ModelSource source, Options options, Study.Purpose purpose) {
        this.source = source;
        this.options = options;
        provenance = new Provenance(options);
        study = Inputs.read(source, options, purpose, provenance);
        timeline = new Timeline(study);
    }

    Method method() {
        Method method = Method.of(study, options);
        provenance.setting("sampler", method.sampler());
        return method;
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
        return StoredResult.read(stored, study);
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
        List<Outcome> outcomes = new Replicates(kind, study, options, theta).all(count, checkpoint, source);
        provenance.finished("resample");
        return outcomes;
    }
}

package org.proxmix.command;

import java.util.List;
import java.util.stream.IntStream;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.infer.Simulator;
import org.proxmix.input.Limits;
import org.proxmix.kernel.Workspace;
import org.proxmix.nonmem.Translation;
import org.proxmix.parameter.Theta;
import org.proxmix.report.StreamReport;
import org.proxmix.report.StudyReport;
import org.proxmix.run.ModelSource;
import org.proxmix.run.Task;
import org.proxmix.study.Study;

/** {@code simulate}: new subjects and observations on the same design. */
public final class SimulateCommand {
    private SimulateCommand() {}

    public static Output run(ModelSource model, Options options) {
        Job job = new Job(model, options, Study.Purpose.SIMULATE);
        Preflight.check(Task.SIMULATE, job);
        Study study = job.study;
        int count = job.replicates(1);
        if (study.analysis().stream() instanceof Translation stream)
            return StreamReport.simulation(study, stream, job.simulator(stream).simulate(count, true), job.provenance);
        if (count > 1
                && study.model().endpoints().stream()
                        .anyMatch(endpoint -> endpoint.response().isHazard()))
            throw new InputException(
                    "--replicates",
                    "simulated events differ in their rows, so they do not fit one table",
                    "Run simulate once for each --seed");
        Limits.requireMemory(
                "--replicates",
                (long) Double.BYTES * count * study.observations().count(),
                "Ask for fewer");
        Simulator.requireDrawable(study);
        try (Workspace workspace = job.open(job.engine(false), 1)) {
            Theta theta = job.start();
            Simulator simulator = new Simulator(workspace, theta, 0);
            List<Simulator.Replicate> replicates = IntStream.range(0, count)
                    .mapToObj(number -> simulator.draw(number, Simulator.Detail.FULL))
                    .toList();
            return StudyReport.simulation(
                    study, replicates, simulator.predictor().population(theta).values(), job.provenance);
        }
    }
}

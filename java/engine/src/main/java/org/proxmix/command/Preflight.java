package org.proxmix.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.proxmix.nonmem.Translation;
import org.proxmix.output.Sources;
import org.proxmix.report.ChosenFiles;
import org.proxmix.report.StreamFiles;
import org.proxmix.run.Task;

/** What every command on a mixed model does between reading its inputs and its work. */
final class Preflight {
    private Preflight() {}

    /** Refuses a job whose results would replace a file of the user's, and has the options and the parts of the model that it cannot use named. */
    static void check(Task task, Job job) {
        job.provenance.begin(task, job.study, files(task, job));
        if (task.estimates() || task == Task.CHECK) IdleParts.warn(job.study);
    }

    /** Those whose names depend on the model. */
    private static List<String> files(Task task, Job job) {
        if (job.study.analysis().stream() instanceof Translation stream)
            return task.reportsFit()
                    ? StreamFiles.ofFit(stream)
                    : task == Task.SIMULATE ? StreamFiles.ofTables(stream) : List.of();
        if (task == Task.SIMULATE && job.replicates(1) > 1) return List.of("simtab");
        List<String> names = new ArrayList<>(task.reportsFit() ? List.of("sdtab", "patab") : List.of());
        Path folder = job.options.outputFolder().orElse(null);
        if (task != Task.SELECT || folder == null) return names;
        Sources sources = job.provenance.inputs();
        names.add(ChosenFiles.model(folder, sources::include));
        if (job.study.covariateFiles().stream().anyMatch(file -> file.source.genotypes() != null)
                && !sources.include(folder.resolve(ChosenFiles.COMPONENTS))) names.add(ChosenFiles.COMPONENTS);
        return names;
    }
}

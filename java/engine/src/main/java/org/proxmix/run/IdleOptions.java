package org.proxmix.run;

import static org.proxmix.run.Task.BLOCKS;
import static org.proxmix.run.Task.BOOTSTRAP;
import static org.proxmix.run.Task.CHECK;
import static org.proxmix.run.Task.FIT;
import static org.proxmix.run.Task.NETWORK;
import static org.proxmix.run.Task.PREDICT;
import static org.proxmix.run.Task.SAMPLE;
import static org.proxmix.run.Task.SELECT;
import static org.proxmix.run.Task.SIMULATE;
import static org.proxmix.run.Task.SSE;
import static org.proxmix.run.Task.TEMPLATE;
import static org.proxmix.run.Task.VERIFY;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Backend;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.api.Penalty;
import org.proxmix.estimate.Method;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.Translation;
import org.proxmix.output.Sources;
import org.proxmix.parameter.Design;
import org.proxmix.study.Study;

/** Decides, for every option, whether a job uses it. One that was given and is not used gets a warning. */
final class IdleOptions {
    private static final Set<Task> FAMILIES = EnumSet.of(BLOCKS, NETWORK, TEMPLATE);

    private final Task task;
    private final Options options;
    private final Sources sources;

    /** Null for a command that reads no mixed model. */
    private final @Nullable Study study;

    /** The back end that ran; empty if none was chosen here. */
    private final String backend;

    IdleOptions(Task task, Options options, Sources sources, @Nullable Study study, String backend) {
        this.task = task;
        this.options = options;
        this.sources = sources;
        this.study = study;
        this.backend = backend;
    }

    /** One for each reason. */
    List<String> warnings() {
        Map<String, List<String>> byReason = new LinkedHashMap<>();
        for (String flag : options.given()) {
            String reason = isTaken(flag) ? whyIdle(flag) : task.word() + " has no use for such a setting";
            if (reason != null)
                byReason.computeIfAbsent(reason, unused -> new ArrayList<>()).add(flag);
        }
        List<String> warnings = new ArrayList<>();
        byReason.forEach((reason, flags) -> warnings.add(warning(flags, reason)));
        return warnings;
    }

    /** For a worker of a cluster, which alone knows its back end. */
    static List<String> onWorker(Options options, String backend) {
        List<String> flags = new ArrayList<>();
        if (options.device() != 0) flags.add("--device");
        if (options.kernels() != Kernels.AUTO) flags.add("--kernels");
        String reason = whyNoDevice(backend);
        return flags.isEmpty() || reason == null ? List.of() : List.of(warning(flags, reason));
    }

    private static String warning(List<String> flags, String reason) {
        return String.join(", ", flags) + (flags.size() == 1 ? " has" : " have") + " no effect, since " + reason + ".";
    }

    private static @Nullable String whyNoDevice(String backend) {
        return when(
                !backend.isEmpty() && !backend.equals("cuda"),
                "this ran on the " + backend + " back end, and not on a GPU");
    }

    /** Whether the command ever uses the option. */
    private boolean isTaken(String flag) {
        boolean family = FAMILIES.contains(task);
        boolean compiles = task == CHECK && options.emitCuda();
        return switch (flag) {
            case "--threads", "--encoding" -> true;
            case "--data", "--covariates", "--from" -> study != null;
            case "--seed" -> !is(CHECK, PREDICT);
            case "--backend" -> task != CHECK;
            case "--device", "--kernels" -> task != CHECK && !family;
            case "--resume" -> task.estimates();
            case "--likelihood" -> task.estimates() || task == CHECK;
            case "--evaluate" -> is(FIT, CHECK);
            case "--iterations", "--step", "--smoothing", "--sweeps", "--average" -> task.estimates() || family;
            case "--algorithm", "--batch" -> task.estimates() || family || compiles;
            case "--sampler" -> task.estimates() || family || compiles || task == SAMPLE;
            case "--chains" -> task.estimates() || compiles || is(SAMPLE, NETWORK);
            case "--no-polish" -> task.estimates() || compiles || task == NETWORK;
            case "--stratify", "--all-subjects" -> task.reportsFit();
            case "--lambda" -> is(FIT, NETWORK);
            case "--penalty", "--lasso-share" -> is(FIT, SELECT);
            case "--parameters", "--search" -> is(FIT, SELECT, CHECK);
            case "--ebic-gamma" -> is(SELECT, NETWORK);
            case "--plain-ebic", "--alpha", "--fdr", "--stability" -> task == SELECT;
            case "--spark" -> is(SELECT, BOOTSTRAP, SSE, CHECK);
            case "--replicates" -> is(BOOTSTRAP, SSE, SIMULATE);
            case "--draws" -> task == SAMPLE;
            case "--emit-cuda" -> task == CHECK;
            case "--time-limit" -> task == VERIFY;
            case "--blocks", "--directed" -> task == BLOCKS;
            case "--path", "--non-negative", "--bound", "--linear-fields" -> task == NETWORK;
            case "--width", "--landmarks" -> task == TEMPLATE;
            default -> throw new IllegalStateException("no command takes " + flag);
        };
    }

    private boolean is(Task... tasks) {
        return List.of(tasks).contains(task);
    }

    /** Why this job does not use an option that its command takes; null if it does. */
    private @Nullable String whyIdle(String flag) {
        return switch (flag) {
            case "--algorithm", "--iterations", "--step", "--smoothing", "--batch", "--no-polish" -> whyNoLoop();
            case "--sampler" -> either(whyNoLoop(), whyNoDraws());
            case "--sweeps" -> either(whyNoLoop(), options.batch().orElse(1) < 1 ? null : whyNoDraws());
            case "--chains" -> either(whyNoIntegrals(), whyNoDraws());
            case "--average" ->
                either(
                        whyNoLoop(),
                        when(
                                options.smoothIterations().orElse(2) < 2,
                                "--iterations leaves no smoothing phase to average"));
            case "--penalty", "--parameters", "--search" -> whyNoCandidates();
            case "--lasso-share" ->
                either(
                        whyNoCandidates(),
                        when(options.penalty() != Penalty.ELASTIC_NET, "only --penalty elastic-net has such a share"));
            case "--ebic-gamma", "--plain-ebic" ->
                task == NETWORK
                        ? when(options.lambda().isPresent(), "--lambda fits the plain lasso")
                        : when(
                                options.alpha().isPresent() || options.fdr().isPresent(),
                                "a selection by --alpha or --fdr does not use EBIC");
            case "--stratify", "--all-subjects" ->
                when(!options.report() && !(task == BOOTSTRAP && flag.equals("--stratify")), "the report was left out");
            case "--covariates" -> when(!readsCovariates(), "the model uses nothing from there");
            case "--replicates" ->
                when(
                        task == SIMULATE && options.replicates().orElse(1) > 1 && isStreamWithoutTables(),
                        "data.csv holds only the first study, and no $TABLE has a FILE for the others");
            case "--spark" ->
                when(
                        is(SELECT, CHECK) && options.stability() == 0 && !hasGenotypes(),
                        "there are no genotypes to scan, and no subsamples for --stability");
            case "--backend" ->
                when(
                        FAMILIES.contains(task)
                                && (options.backend() == Backend.NATIVE || options.backend() == Backend.CUDA),
                        task.word() + " runs in Java, whatever the back end");
            case "--device", "--kernels" -> options.spark().isPresent() ? null : whyNoDevice(backend);
            case "--width", "--encoding" ->
                when(
                        task == TEMPLATE && sources.files().values().stream().allMatch(Files::isDirectory),
                        "the images are in no table");
            default -> null;
        };
    }

    private static @Nullable String when(boolean idle, String reason) {
        return idle ? reason : null;
    }

    private static @Nullable String either(@Nullable String reason, @Nullable String other) {
        return reason != null ? reason : other;
    }

    private boolean searches() {
        return task == SELECT || (task == FIT && options.lambda().isPresent());
    }

    private @Nullable String whyNoCandidates() {
        return when(task == FIT && !searches(), "a fit without --lambda has no candidates and no penalty");
    }

    /** A search offers every column, and the report draws them. Genotypes and their components may serve an adjustment for ancestry. */
    private boolean readsCovariates() {
        Study own = Objects.requireNonNull(study);
        return searches()
                || task == CHECK
                || (task.reportsFit() && options.report())
                || own.start().design().coefficients().stream().anyMatch(Design.Coefficient::isAdjustment)
                || own.covariateFiles().stream().anyMatch(own.covariates()::reads);
    }

    private boolean isStreamWithoutTables() {
        return study != null
                && study.analysis().stream() instanceof Translation own
                && own.stream.tables.stream().allMatch(table -> table.file().isEmpty());
    }

    private boolean hasGenotypes() {
        return study != null && study.covariateFiles().stream().anyMatch(file -> file.source.genotypes() != null);
    }

    private @Nullable String whyNoDraws() {
        return when(study != null && study.structure().latentCount() == 0, "the model has no random effects to draw");
    }

    /** Null if the job follows no plan of the model's: it does not estimate, or it searches, which is on the exact likelihood. */
    private @Nullable Method method() {
        if (study == null || !task.estimates() || searches()) return null;
        Method method = Method.of(study, options);
        return task == FIT ? method : method.estimating();
    }

    private @Nullable String whyNoIntegrals() {
        Method method = method();
        return method == null || method.samples()
                ? null
                : approximation(method.plan().evaluation());
    }

    private @Nullable String whyNoLoop() {
        Method method = method();
        if (method == null) return null;
        Plan.Step step = method.plan().estimation();
        if (step == null) return "the model is only evaluated";
        if (!step.isExact()) return approximation(step);
        return when(
                !Objects.requireNonNull(study).model().priors().isEmpty(),
                "a model with priors is fitted by Newton steps, without a stochastic algorithm");
    }

    private static String approximation(Plan.Step step) {
        return step.title() + " uses no stochastic algorithm. For one, add --likelihood exact";
    }
}

package org.proxmix.run;

import java.lang.module.ModuleDescriptor;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.compute.BundledFiles;
import org.proxmix.compute.Pending;
import org.proxmix.compute.Workers;
import org.proxmix.compute.cuda.CudaEngine;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Words;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Dense;
import org.proxmix.math.Digests;
import org.proxmix.output.Bundle;
import org.proxmix.output.Json;
import org.proxmix.output.ResultFolder;
import org.proxmix.output.Sources;
import org.proxmix.output.TextTable;
import org.proxmix.study.Study;

/** What a run used and how long its parts took: the {@code run} object of {@code result.json}. */
public final class Provenance implements Bundle.Timer {
    private static final long LARGE_FILE = 1 << 22;

    private final Options options;
    private final Map<String, Path> inputs = new LinkedHashMap<>();
    private final Map<String, Pending<String>> digests = new LinkedHashMap<>();
    private final Map<String, Double> seconds = new LinkedHashMap<>();
    private final Map<String, Object> facts = new LinkedHashMap<>();
    private final Map<String, Object> method = new LinkedHashMap<>();
    private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());
    private final List<CudaEngine> devices = new ArrayList<>();
    private final long start = System.nanoTime();
    private final long blasCalls = Dense.blasCalls();
    private final long began = System.currentTimeMillis();
    private @Nullable Task task;
    private @Nullable Study study;
    private @Nullable FitSignature signature;
    private String modelText = "";
    private long lap = start;
    private OptionalDouble startUp = OptionalDouble.empty();

    public Provenance(Options options) {
        this.options = options;
    }

    public static String version() {
        ModuleDescriptor module = Provenance.class.getModule().getDescriptor();
        // A named module has no access to its manifest.
        String version = module == null
                ? Provenance.class.getPackage().getImplementationVersion()
                : module.rawVersion().orElse(null);
        return Objects.requireNonNullElse(version, "development");
    }

    /**
     * Says what is about to be done with the inputs, and refuses if its results would replace a file of the user's.
     *
     * @param study null for a command that reads no mixed model
     * @param files those that it may write for this model, beside the command's usual ones
     */
    public void begin(Task task, @Nullable Study study, List<String> files) {
        this.task = task;
        this.study = study;
        fact("command", task.word());
        List<String> names = new ArrayList<>(task.files(options));
        names.addAll(files);
        options.outputFolder().ifPresent(folder -> ResultFolder.requireRoom(folder, inputs(), names));
    }

    /** The file's digest is taken on another thread: at once if it is large, and otherwise when the reading is over. */
    public void input(String role, Path file) {
        inputs.put(role, file);
        Pending<String> digest = new Pending<>(() -> InputFiles.sha256(file));
        digests.put(role, digest);
        if (file.toFile().length() > LARGE_FILE) inBackground(List.of(digest));
    }

    /** An input that was given in memory. */
    void input(String role, Stream<String> content) {
        digests.put(role, new Pending<>(() -> Digests.hex(content)));
    }

    void model(String text) {
        modelText = text;
    }

    /** As it was read. */
    public String modelText() {
        return modelText;
    }

    public void fact(String name, Object value) {
        facts.put(name, value);
    }

    public void signature(FitSignature fitted) {
        signature = fitted;
    }

    public void setting(String name, Object value) {
        method.put(name, value instanceof Enum<?> choice ? lower(choice) : value);
    }

    public void schedule(Algorithm algorithm, Schedule schedule) {
        setting("algorithm", algorithm);
        setting("batch", schedule.batch());
        setting("averaging", schedule.averaging());
        setting(
                "step",
                List.of(schedule.step().start(), Math.abs(schedule.step().exponent())));
        setting(
                "smoothing",
                List.of(
                        schedule.smoothing().start(),
                        Math.abs(schedule.smoothing().exponent())));
        setting("sweeps", List.of(schedule.sweeps().start(), schedule.sweeps().exponent()));
    }

    public void warn(String warning) {
        warnings.add(warning);
    }

    /** Books the time since the last call to a part of the work. */
    public void finished(String part) {
        if (part.equals("read")) inBackground(List.copyOf(digests.values()));
        long now = System.nanoTime();
        seconds.merge(part, (double) (now - lap) / 1e9, Double::sum);
        lap = now;
    }

    /** Booked to a part of the work so far. */
    public double seconds(String part) {
        return seconds.getOrDefault(part, 0.0);
    }

    /** Of one subject's likelihood, in the search for the maximum. */
    public long evaluations() {
        return facts.get("evaluations") instanceof Number count ? count.longValue() : 0;
    }

    public Options options() {
        return options;
    }

    Map<String, String> digests() {
        Map<String, String> taken = new LinkedHashMap<>();
        digests.forEach((role, digest) -> taken.put(role, digest.get()));
        return taken;
    }

    public Sources inputs() {
        Map<String, Path> files = new LinkedHashMap<>(inputs);
        options.from().ifPresent(file -> files.put("from", file));
        Map<String, String> inMemory = new LinkedHashMap<>();
        digests.forEach((role, digest) -> {
            if (!files.containsKey(role)) inMemory.put(role, digest.get());
        });
        return new Sources(job(), files, inMemory);
    }

    /** The command, with those options that ask it another question, so that an evaluation does not replace a fit. */
    private String job() {
        return (task == null ? "" : task.word())
                + (options.evaluate() ? " --evaluate" : "")
                + (options.lambda().isPresent() ? " --lambda" : "")
                + options.likelihood()
                        .map(method -> " --likelihood " + lower(method))
                        .orElse("");
    }

    /** A new list of the study's warnings and the run's. */
    public List<String> warningsWith(Study study) {
        List<String> all = new ArrayList<>(study.notes().warnings());
        all.addAll(warnings());
        return all;
    }

    /** The run's own. */
    public List<String> warnings() {
        for (CudaEngine device : devices) warnings.addAll(device.warnings());
        List<String> all = new ArrayList<>(warnings);
        if (task != null && !options.given().isEmpty())
            all.addAll(new IdleOptions(task, options, inputs(), study, backend()).warnings());
        return all;
    }

    /** Those of a worker of a cluster. */
    public List<String> workerWarnings() {
        List<String> all = new ArrayList<>(warnings());
        all.addAll(IdleOptions.onWorker(options, backend()));
        return all;
    }

    private String backend() {
        return Objects.toString(facts.get("backend"), "");
    }

    /** What it has done is asked when the run ends. */
    void uses(CudaEngine device) {
        devices.add(device);
    }

    /** All beside the input and the settings that decides a result's last digits. */
    String build() {
        return "version " + version() + " on the " + facts.get("backend") + " back end (" + facts.get("instructions")
                + ")";
    }

    /** One line for the terminal. */
    public String describe() {
        return facts.get("backend") + " back end (" + facts.get("instructions") + "), "
                + Words.count(options.threads(), "thread") + ", seed " + options.seed() + ", "
                + TextTable.significant((double) (lap - start) / 1e9, 2) + " s"
                + (facts.containsKey("choice") ? "\nChosen because " + facts.get("choice") : "");
    }

    /** All that it takes to repeat the run, as names and values for a reader. */
    public Map<String, String> record() {
        Map<String, String> record = new LinkedHashMap<>();
        record.put(
                "version",
                "Proxmix " + version() + ", on Java " + System.getProperty("java.runtime.version") + " ("
                        + BundledFiles.platform() + ")");
        record.put("started", Instant.ofEpochSecond(began / 1000).toString());
        record.put("run", describe().replace("\n", ". "));
        Map<String, String> usual = Settings.of(Options.defaults());
        String changed = Settings.of(options).entrySet().stream()
                .filter(setting -> !setting.getValue().equals(usual.get(setting.getKey())))
                .map(setting ->
                        "--" + setting.getKey() + (setting.getValue().equals("true") ? "" : " " + setting.getValue()))
                .collect(Collectors.joining(" "));
        record.put("options", changed.isEmpty() ? "the defaults" : changed);
        digests()
                .forEach((role, digest) ->
                        record.put(role, Objects.toString(inputs.get(role), "in memory") + "\nSHA-256 " + digest));
        return record;
    }

    @Override
    public void wrote(long began) {
        seconds.put("write", (double) (System.nanoTime() - began) / 1e9);
    }

    @Override
    public int threads() {
        return options.threads();
    }

    /** The first call ends the part that puts the report together. */
    @Override
    public Map<String, Object> toJson() {
        if (!seconds.containsKey("report")) finished("report");
        Map<String, Object> run = new LinkedHashMap<>(facts);
        if (!devices.isEmpty())
            run.put(
                    "kernels",
                    devices.stream().anyMatch(device -> device.kernelsRun() == Kernels.COMPILED)
                            ? "compiled"
                            : "interpreted");
        run.putAll(Json.object(
                "algebra",
                Dense.blasCalls() > blasCalls ? "jblas" : "java",
                "threads",
                options.threads(),
                "seed",
                options.seed()));
        Map<String, Double> times = new LinkedHashMap<>();
        if (startUp.isEmpty()) startUp = ProcessClock.secondsUntil(start);
        startUp.ifPresent(before -> times.put("start", before));
        times.putAll(seconds);
        times.put("total", times.values().stream().mapToDouble(part -> part).sum());
        Map<String, Object> files = new LinkedHashMap<>();
        digests().forEach((role, digest) -> {
            Path file = inputs.get(role);
            files.put(
                    role,
                    file == null
                            ? Json.object("sha256", digest)
                            : Json.object("path", file.toString(), "sha256", digest));
        });

        run.putAll(Json.object(
                "seconds",
                times,
                "versions",
                Json.object("proxmix", version(), "java", System.getProperty("java.runtime.version")),
                "options",
                settings(),
                "inputs",
                files));
        if (signature != null) run.put("signature", signature.toJson());
        return run;
    }

    private Map<String, Object> settings() {
        Map<String, Object> settings = Json.object(
                "polish", options.polish(), "penalty", lower(options.penalty()), "lassoShare", options.lassoShare());
        settings.putAll(method);
        options.exploreIterations()
                .ifPresent(explore -> settings.put(
                        "iterations",
                        List.of(explore, options.smoothIterations().orElse(0))));
        options.lambda().ifPresent(lambda -> settings.put("lambda", lambda));
        return settings;
    }

    public static String lower(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT);
    }

    private static void inBackground(List<Pending<String>> work) {
        Workers.inBackground("proxmix-digest", () -> work.forEach(Pending::run));
    }
}

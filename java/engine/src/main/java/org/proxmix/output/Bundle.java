package org.proxmix.output;

import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Output;

/** A command's summary, warnings and files. */
public class Bundle implements Output {
    /** The record of a run, which also times the writing. */
    public interface Timer {
        Map<String, Object> toJson();

        /** Takes note of writing that began at this {@link System#nanoTime}, and ends now. */
        void wrote(long began);

        /** How many may write. */
        int threads();
    }

    private final String summary;
    private final List<String> warnings;
    private final Map<String, Sheet> sheets = new LinkedHashMap<>();
    private final Map<String, OutputFolder.Content> others = new LinkedHashMap<>();
    private final Sources sources;

    /** Files that depend on the folder that they go to. */
    private final List<Function<Path, Map<String, OutputFolder.Content>>> placed = new ArrayList<>();

    private @Nullable Map<String, Object> result;
    private @Nullable Timer timer;

    private boolean converged = true;
    private Runnable whenWritten = () -> {};

    public Bundle(String summary, List<String> warnings, Sources sources) {
        this.summary = summary;
        this.warnings = List.copyOf(warnings);
        this.sources = sources;
    }

    public final void add(String name, Sheet sheet) {
        sheets.put(name, sheet);
    }

    /** With the name of a table, it is a faster way to write that. */
    public final void add(String name, OutputFolder.Content content) {
        others.put(name, content);
    }

    /** Files by name, which are made once the folder is known. */
    public final void addPlaced(Function<Path, Map<String, OutputFolder.Content>> files) {
        placed.add(files);
    }

    /** For what must wait until the results are safe, such as discarding a checkpoint. */
    public final void whenWritten(Runnable action) {
        whenWritten = action;
    }

    /** The run becomes its last member. */
    public final void addResult(Map<String, Object> result, Timer timer) {
        this.result = result;
        this.timer = timer;
        result.put("run", timer.toJson());
        converged = !Boolean.FALSE.equals(result.get("converged"));
    }

    @Override
    public final boolean converged() {
        return converged;
    }

    @Override
    public final String toJson() {
        return result == null ? "{}" : Json.write(result);
    }

    @Override
    public final String summary() {
        return summary;
    }

    @Override
    public final List<String> warnings() {
        return warnings;
    }

    @Override
    public final List<String> tableNames() {
        return List.copyOf(sheets.keySet());
    }

    @Override
    public final List<List<Object>> table(String name) {
        Sheet sheet = sheets.get(name);
        if (sheet == null) throw new IllegalArgumentException("there is no table " + name + " among " + tableNames());
        return sheet.withHeader();
    }

    @Override
    public final void write(Path folder) {
        if (sheets.isEmpty() && others.isEmpty() && result == null) return;
        try (ResultFolder target = ResultFolder.open(folder)) {
            writeTo(target);
        }
    }

    /** Returns what was moved aside, as sentences. */
    final List<String> writeTo(ResultFolder folder) {
        Map<String, OutputFolder.Content> files = new LinkedHashMap<>();
        sheets.forEach((name, sheet) ->
                files.put(name, out -> sheet.write(new OutputStreamWriter(out, StandardCharsets.UTF_8))));
        files.putAll(others);
        for (Function<Path, Map<String, OutputFolder.Content>> more : placed) files.putAll(more.apply(folder.path()));
        Map<String, Object> json = result;
        Timer run = timer;
        long began = System.nanoTime();
        if (json != null && run != null)
            files.put(ResultFolder.RESULT, out -> {
                run.wrote(began);
                json.put("run", run.toJson());
                OutputFolder.text(toJson()).writeTo(out);
            });
        List<String> moved = folder.write(sources, files, run == null ? 1 : run.threads());
        whenWritten.run();
        return moved;
    }

    public final boolean isInput(Path target) {
        return sources.include(target);
    }
}

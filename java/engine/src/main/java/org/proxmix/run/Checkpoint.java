package org.proxmix.run;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.InputException;
import org.proxmix.compute.Journal;
import org.proxmix.infer.Outcome;
import org.proxmix.input.InputFiles;
import org.proxmix.input.Words;
import org.proxmix.output.Json;
import org.proxmix.output.OutputFolder;
import org.proxmix.parameter.Theta;

/**
 * What lets an interrupted run go on. {@code checkpoint.json} says what was run and holds its latest estimates, and
 * {@code replicates.jsonl} has a line for each finished replicate; every later version reads both. The {@link Journal}
 * beside them serves only the build that wrote it.
 */
public final class Checkpoint implements Journal.Keeper, AutoCloseable {
    public static final int FORMAT = 1;

    private static final String MANIFEST = "checkpoint.json";
    private static final String REPLICATES = "replicates.jsonl";
    private static final List<String> FILES =
            List.of(MANIFEST, REPLICATES, "columns.bin", "columns.part", "answers.bin", "lock");

    private final Path folder;
    private final String command;
    private final Provenance provenance;
    private final boolean resumes;
    private volatile Theta latest;
    private @Nullable FileChannel lock;
    private boolean owned;

    /** Nothing is written until there is something to keep. */
    public Checkpoint(Path folder, String command, Provenance provenance, Theta start) {
        this.folder = folder;
        this.provenance = provenance;
        latest = start;
        this.command = command;
        resumes = provenance.options().resume() && Files.exists(manifest());
        if (resumes) requireSameRun();
        else if (provenance.options().resume())
            provenance.warn("There was no checkpoint to resume, so the run started afresh.");
    }

    private Map<String, String> identity() {
        Map<String, String> identity = new TreeMap<>(Map.of("the command", command));
        provenance.digests().forEach((role, digest) -> identity.put("the " + role + " file", digest));
        Settings.of(provenance.options()).forEach((name, value) -> identity.put("--" + name, value));
        return identity;
    }

    /** It is also a result, for {@link StoredResult}. */
    public Path manifest() {
        return folder.resolve(MANIFEST);
    }

    private void requireSameRun() {
        Map<?, ?> stored = StoredResult.parse(manifest(), FORMAT).get("run") instanceof Map<?, ?> run ? run : Map.of();
        Map<String, String> identity = identity();
        List<String> changed = Stream.concat(
                        identity.keySet().stream(), stored.keySet().stream().map(String::valueOf))
                .distinct()
                .filter(key -> !Objects.equals(identity.get(key), stored.get(key)))
                .toList();
        if (!changed.isEmpty())
            throw new InputException(
                    "--resume",
                    Words.list(changed) + " changed since the checkpoint in " + folder,
                    "Restore what changed, or run without --resume to start afresh");
    }

    /** One that replays only if this resumes and is asked to. */
    public Journal journal(boolean replays) {
        return new Journal(folder, resumes && replays, this);
    }

    /** Takes note of the latest estimates. */
    public void reached(Theta estimates) {
        latest = estimates;
    }

    /** Of two runs with one folder, only the first keeps checkpoints. */
    @Override
    public synchronized boolean claim() {
        try {
            if (lock == null) {
                Files.createDirectories(folder);
                lock = FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                owned = tryLock(lock);
                if (owned && !resumes) remove(FILES.subList(0, FILES.size() - 1));
            }
        } catch (IOException cause) {
            throw unwritable(cause);
        }
        if (!owned) return false;
        Theta theta = latest.withTerms(List.of());
        double[] natural = theta.natural();
        Map<String, Object> estimates = new LinkedHashMap<>();
        for (int i = 0; i < natural.length; i++) {
            if (!theta.isImplicit(i)) estimates.put(theta.name(i), Json.object("value", natural[i]));
        }
        OutputFolder.write(
                folder,
                Map.of(
                        MANIFEST,
                        OutputFolder.text(Json.write(Json.object(
                                "format",
                                FORMAT,
                                "version",
                                Provenance.version(),
                                "run",
                                identity(),
                                "estimates",
                                estimates)))));
        return true;
    }

    /** Some network file systems have no locks; the run then goes ahead. */
    private static boolean tryLock(FileChannel channel) {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException held) {
            return false;
        } catch (IOException unsupported) {
            return true;
        }
    }

    @Override
    public RuntimeException unwritable(IOException cause) {
        return OutputFolder.unwritable(folder, cause);
    }

    /** The replicates that were finished, by number. */
    public Map<Integer, Outcome> replicates() {
        Map<Integer, Outcome> finished = new TreeMap<>();
        if (!resumes || !Files.exists(folder.resolve(REPLICATES))) return finished;
        Set<String> others = new TreeSet<>();
        for (String line : InputFiles.text(folder.resolve(REPLICATES)).lines().toList()) {
            if (parseLine(line) instanceof Map<?, ?> entry && entry.get("number") instanceof Double number) {
                if (!provenance.build().equals(entry.get("by")))
                    others.add(entry.get("by") instanceof String by ? by : "an earlier version");
                finished.put(
                        number.intValue(),
                        new Outcome(
                                numbers(entry.get("values")),
                                numbers(entry.get("errors")),
                                String.valueOf(entry.get("failure"))));
            }
        }
        if (!others.isEmpty())
            provenance.warn(
                    "The checkpoint has replicates from " + Words.list(others) + ", and this is " + provenance.build()
                            + ". They were kept, and are as valid, but the results differ from an unbroken run's by Monte Carlo error.");
        return finished;
    }

    /** A line that a crash cut short counts for nothing. */
    private static Object parseLine(String line) {
        try {
            return Json.read(line);
        } catch (IOException cutShort) {
            return "";
        }
    }

    private static Map<String, Double> numbers(@Nullable Object json) {
        Map<String, Double> numbers = new LinkedHashMap<>();
        if (json instanceof Map<?, ?> byName)
            byName.forEach((name, value) ->
                    numbers.put(name.toString(), value instanceof Double number ? number : Double.NaN));
        return numbers;
    }

    public synchronized void keep(int number, Outcome outcome) {
        if (!(owned || claim())) return;
        String line = Json.write(Json.object(
                "number",
                number,
                "values",
                outcome.values(),
                "errors",
                outcome.errors(),
                "failure",
                outcome.failure(),
                "by",
                provenance.build()));
        try {
            Files.writeString(
                    folder.resolve(REPLICATES),
                    "\n" + line.replace("\n", ""),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        } catch (IOException cause) {
            throw unwritable(cause);
        }
    }

    private void remove(List<String> names) throws IOException {
        for (String name : names) Files.deleteIfExists(folder.resolve(name));
    }

    /** Once the results are safe. Another run's checkpoint stays. */
    public void discard() {
        if (!owned && !resumes) return;
        try {
            remove(FILES);
            folder.toFile().delete();
        } catch (IOException cause) {
            throw unwritable(cause);
        }
    }

    @Override
    public void close() {
        try {
            if (lock != null) lock.close();
        } catch (IOException cause) {
            throw unwritable(cause);
        }
    }
}

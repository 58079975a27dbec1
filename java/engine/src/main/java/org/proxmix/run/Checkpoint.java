package org.proxmix.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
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
import org.proxmix.output.FolderLock;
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
    private static final String LOCK = "lock";
    private static final String COMMAND = "the command";
    private static final List<String> JOURNAL = List.of("columns.bin", "columns.part", "answers.bin");
    private static final List<String> FILES =
            Stream.concat(JOURNAL.stream(), Stream.of(REPLICATES, MANIFEST)).toList();

    /** A run that is {@code OUT} could not keep a checkpoint, and goes on without. */
    private enum State {
        UNCLAIMED,
        OWNED,
        OUT
    }

    private final Path folder;
    private final String command;
    private final Provenance provenance;
    private final boolean resumes;
    private volatile Theta latest;
    private @Nullable FolderLock lock;
    private State state = State.UNCLAIMED;

    /** Whether the folder's files are this run's, even if it could not go on writing them. */
    private boolean hasFiles;

    /** Nothing is written until there is something to keep. */
    public Checkpoint(Path folder, String command, Provenance provenance, Theta start) {
        this.folder = folder;
        this.provenance = provenance;
        latest = start;
        this.command = command;
        resumes = provenance.options().resume() && Files.exists(manifest());
        if (resumes) takeOver();
        else if (provenance.options().resume())
            provenance.warn("There was no checkpoint to resume, so the run started afresh.");
    }

    private Map<String, String> identity() {
        Map<String, String> identity = new TreeMap<>(Map.of(COMMAND, command));
        provenance.digests().forEach((role, digest) -> identity.put("the " + role + " file", digest));
        Settings.of(provenance.options()).forEach((name, value) -> identity.put("--" + name, value));
        return identity;
    }

    /** It is also a result, for {@link StoredResult}. */
    public Path manifest() {
        return folder.resolve(MANIFEST);
    }

    private void takeOver() {
        requireSameRun();
        try {
            lock = FolderLock.tryTake(folder, LOCK);
        } catch (IOException cause) {
            throw unwritable(cause);
        }
        if (lock == null)
            throw new InputException(
                    "--resume",
                    "the run that keeps the checkpoint in " + folder + " is still going",
                    "Wait until it ends, or stop it first");
        state = State.OWNED;
        hasFiles = true;
    }

    private Map<?, ?> storedIdentity() {
        return StoredResult.parse(manifest(), FORMAT).get("run") instanceof Map<?, ?> run ? run : Map.of();
    }

    private void requireSameRun() {
        Map<?, ?> stored = storedIdentity();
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
            if (state == State.UNCLAIMED) {
                lock = FolderLock.tryTake(folder, LOCK);
                if (lock == null) giveUp("another run is using it");
                else clear();
            }
            if (state == State.OWNED) OutputFolder.write(folder, MANIFEST, OutputFolder.text(manifestText()));
        } catch (IOException cause) {
            failed(cause);
        }
        return state == State.OWNED;
    }

    /** Starts afresh. What another command left goes into a subfolder, as do the finished replicates of other inputs or settings. */
    private void clear() throws IOException {
        List<String> present = FILES.stream()
                .filter(name -> Files.exists(folder.resolve(name), LinkOption.NOFOLLOW_LINKS))
                .toList();
        Map<?, ?> stored = identityIfAny();
        if (!present.isEmpty() && !stored.containsKey(COMMAND)) {
            giveUp("it holds a " + present.get(0) + " that is not of a Proxmix checkpoint");
            return;
        }
        if (present.isEmpty()
                || stored.equals(identity())
                || (command.equals(stored.get(COMMAND)) && !present.contains(REPLICATES))) {
            remove(present);
        } else {
            Path aside = OutputFolder.createAside(folder);
            for (String name : present) Files.move(folder.resolve(name), aside.resolve(name));
            provenance.warn("The checkpoint of an interrupted " + Words.printable(String.valueOf(stored.get(COMMAND)))
                    + " was moved to " + Words.printable(aside.toString())
                    + ". To resume that run, move its files back.");
        }
        state = State.OWNED;
        hasFiles = true;
    }

    private Map<?, ?> identityIfAny() {
        try {
            return Files.isRegularFile(manifest()) ? storedIdentity() : Map.of();
        } catch (InputException foreign) {
            return Map.of();
        }
    }

    /** The journal is removed, which leaves its room on a full disk to the results. Finished replicates stay. */
    @Override
    public synchronized void failed(IOException cause) {
        giveUp(OutputFolder.reason(cause));
        if (hasFiles) JOURNAL.forEach(name -> folder.resolve(name).toFile().delete());
    }

    private void giveUp(String reason) {
        state = State.OUT;
        provenance.warn("The run went on without a checkpoint, since none could be kept in "
                + Words.printable(folder.toString()) + " (" + reason + ").");
    }

    private String manifestText() {
        Theta theta = latest.withTerms(List.of());
        double[] natural = theta.natural();
        Map<String, Object> estimates = new LinkedHashMap<>();
        for (int i = 0; i < natural.length; i++) {
            if (!theta.isImplicit(i)) estimates.put(theta.name(i), Json.object("value", natural[i]));
        }
        return Json.write(Json.object(
                "format", FORMAT, "version", Provenance.version(), "run", identity(), "estimates", estimates));
    }

    private RuntimeException unwritable(IOException cause) {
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
        if (state != State.OWNED && !claim()) return;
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
            failed(cause);
        }
    }

    private void remove(List<String> names) throws IOException {
        for (String name : names) Files.deleteIfExists(folder.resolve(name));
    }

    /** Once the results are safe, and this is closed. The checkpoint stays if another run has taken the folder since. */
    public void discard() {
        if (!hasFiles) return;
        try (FolderLock again = FolderLock.tryTake(folder, LOCK)) {
            if (again != null && identity().equals(identityIfAny())) remove(FILES);
        } catch (IOException stuck) {
            // The results are whole, and the next run in the folder clears what is left.
            return;
        }
        if (!Files.isSymbolicLink(folder)) folder.toFile().delete();
    }

    @Override
    public synchronized void close() {
        if (lock != null) lock.close();
    }
}

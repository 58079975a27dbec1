package org.proxmix.output;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.proxmix.api.InputException;
import org.proxmix.api.Output;
import org.proxmix.input.Words;

/**
 * A folder that one run has to itself, for its results. Writing them loses nothing:
 *
 * <ul>
 *   <li>An input, a file that Proxmix did not write, and one that was changed since, stay where they are. If one is in the way, the run is
 *       refused.
 *   <li>A run replaces its own files, which are those of the same command on the same model and data.
 *   <li>All else that is in the way goes into a new subfolder, with the other files of the run that wrote it. So do a run's own files that it
 *       does not write again.
 * </ul>
 */
public final class ResultFolder implements AutoCloseable {
    /** The file that makes a folder a run's own. It is written last. */
    public static final String RESULT = "result.json";

    private static final String LOCK = ".proxmix-lock";
    private static final int PROBE_BYTES = 1 << 16;

    private final Path folder;
    private final FolderLock lock;

    private ResultFolder(Path folder, FolderLock lock) {
        this.folder = folder;
        this.lock = lock;
    }

    /** Locks the folder, which it creates if need be, and tries a small file there, so that no long run ends with nowhere to write. */
    public static ResultFolder open(Path folder) {
        FolderLock lock = null;
        try {
            lock = FolderLock.tryTake(folder, LOCK);
            if (lock == null)
                throw new InputException(
                        folder.toString(),
                        "another run is using this folder",
                        "Wait until it ends, or choose another folder with --out");
            try (Staging probe = new Staging(folder)) {
                probe.write("probe", out -> out.write(new byte[PROBE_BYTES]));
            }
            return new ResultFolder(folder, lock);
        } catch (IOException | UncheckedIOException cause) {
            if (lock != null) lock.close();
            throw OutputFolder.unwritable(folder, cause);
        }
    }

    Path path() {
        return folder;
    }

    /** Refuses, as writing files of these names would. */
    public static void requireRoom(Path folder, Sources sources, Collection<String> names) {
        List<String> wanted = withoutModel(folder, sources, names);
        requireRoom(folder, sources, wanted, Ledger.read(folder, sources, wanted));
    }

    private static void requireRoom(Path folder, Sources sources, List<String> names, Ledger ledger) {
        List<String> foreign = new ArrayList<>();
        List<String> changed = new ArrayList<>();
        for (String name : names) {
            Path target = resolve(folder, name);
            if (!Files.exists(target, LinkOption.NOFOLLOW_LINKS)) continue;
            if (sources.include(target))
                throw new InputException(
                        target.toString(),
                        "writing the results here would overwrite an input",
                        "Choose another folder with --out");
            if (!ledger.isIntact(name)) (ledger.lists(name) ? changed : foreign).add(name);
        }
        if (foreign.isEmpty() && changed.isEmpty()) return;
        List<String> causes = new ArrayList<>();
        if (!foreign.isEmpty()) causes.add(Words.list(foreign) + ", which Proxmix did not write");
        if (!changed.isEmpty())
            causes.add(Words.list(changed) + ", which changed after Proxmix wrote " + them(changed.size()));
        throw new InputException(
                folder.toString().isEmpty() ? "." : folder.toString(),
                "the results would replace " + String.join("; and ", causes),
                "Choose another folder with --out, or move " + them(foreign.size() + changed.size()) + " away");
    }

    private static String them(int count) {
        return count == 1 ? "it" : "them";
    }

    /** A control stream chooses the names of its tables. */
    private static Path resolve(Path folder, String name) {
        try {
            if (!name.toLowerCase(Locale.ROOT).startsWith(".proxmix")) return folder.resolve(name);
        } catch (InvalidPathException invalid) {
            throw new InputException(Words.quote(name), "no file can have this name here", "Rename the table");
        }
        throw new InputException(Words.quote(name), "such names are kept for Proxmix's own files", "Rename the table");
    }

    /** A run's copy of its model is left out where the user's model, or the user's own copy of it, has that place. */
    private static List<String> withoutModel(Path folder, Sources sources, Collection<String> names) {
        Path model = sources.files().get(Sources.MODEL);
        List<String> rest = new ArrayList<>(names);
        if (model == null || !rest.contains(String.valueOf(model.getFileName()))) return rest;
        String name = String.valueOf(model.getFileName());
        Path copy = folder.resolve(name);
        Stamp stamp = Stamp.of(copy);
        if (sources.include(copy)
                || (stamp != null
                        && stamp.equals(Stamp.of(OutputFolder.real(model)))
                        && !Ledger.read(folder, sources, names).isIntact(name))) rest.remove(name);
        return rest;
    }

    /** Writes what a command produced, and returns a sentence for each run whose files it moved aside. */
    public List<String> write(Output output) {
        return ((Bundle) output).writeTo(this);
    }

    /** Nothing is moved or replaced until every file is whole, under a temporary name. */
    List<String> write(Sources sources, Map<String, OutputFolder.Content> files, int threads) {
        List<String> names = withoutModel(folder, sources, files.keySet());
        for (String name : names) resolve(folder, name);
        try (Staging staging = new Staging(folder)) {
            Map<String, Stamp> stamps = staging.writeAll(names, files, threads);
            Ledger ledger = Ledger.read(folder, sources, names);
            requireRoom(folder, sources, names, ledger);
            Ledger.Run run = Ledger.Run.of(sources, folder, stamps);
            staging.write(Ledger.FILE, OutputFolder.text(ledger.textWith(run)));
            Map<Path, List<String>> moves = new LinkedHashMap<>();
            for (Ledger.Run earlier : ledger.runs) {
                List<String> displaced = displaced(earlier, run, sources);
                if (!displaced.isEmpty()) moves.put(OutputFolder.createAside(folder), displaced);
            }
            staging.commit(Ledger.FILE);
            List<String> notes = new ArrayList<>();
            for (Map.Entry<Path, List<String>> move : moves.entrySet()) {
                for (String name : move.getValue())
                    Files.move(folder.resolve(name), move.getKey().resolve(name));
                notes.add("Moved " + (move.getValue().size() > 2 ? "the results" : Words.list(move.getValue()))
                        + " of an earlier run to " + move.getKey());
            }
            for (String name : names) staging.commit(name);
            return notes;
        } catch (IOException | UncheckedIOException cause) {
            throw OutputFolder.unwritable(folder, cause);
        }
    }

    /** The files of an earlier run that must move aside. */
    private List<String> displaced(Ledger.Run earlier, Ledger.Run run, Sources sources) {
        Set<String> own = earlier.files().keySet();
        List<String> inTheWay = own.stream().filter(run.files()::containsKey).toList();
        List<String> movable = own.stream()
                .filter(name -> !sources.include(folder.resolve(name)))
                .toList();
        if (earlier.isRepeatedBy(run))
            return movable.stream().filter(name -> !inTheWay.contains(name)).toList();
        // Scripts predict and simulate in a fit's folder, and then go on from its result.
        boolean usesFit = own.contains(RESULT)
                && !run.files().containsKey(RESULT)
                && (earlier.model().isEmpty() || earlier.model().equals(run.model()) || !movable.contains(RESULT));
        return inTheWay.isEmpty() || usesFit ? inTheWay : movable;
    }

    @Override
    public void close() {
        lock.close();
    }
}

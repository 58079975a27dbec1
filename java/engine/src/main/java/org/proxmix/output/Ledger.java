package org.proxmix.output;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which run wrote each file of a folder, as kept in the folder itself. */
final class Ledger {
    static final String FILE = ".proxmix-files.json";

    private static final int FORMAT = 1;

    /**
     * One run's files.
     *
     * @param model as {@link Sources#seenFrom} gives it, like the data and any covariates; empty if there was none, or it is not known
     */
    record Run(String command, String model, String data, Map<String, Stamp> files) {
        static Run of(Sources sources, Path folder, Map<String, Stamp> files) {
            return new Run(
                    sources.command(),
                    sources.seenFrom(folder, Sources.MODEL),
                    (sources.seenFrom(folder, Sources.DATA) + " " + sources.seenFrom(folder, Sources.COVARIATES))
                            .strip(),
                    files);
        }

        boolean isRepeatedBy(Run later) {
            return command.equals(later.command) && model.equals(later.model) && data.equals(later.data);
        }
    }

    /** Oldest first, each with those of its files that are still there as it wrote them. */
    final List<Run> runs = new ArrayList<>();

    private final Set<String> listed = new HashSet<>();

    /** A file that several runs list as it is now belongs to the latest. */
    private Ledger(Path folder, List<Run> stored) {
        Set<String> owned = new HashSet<>();
        for (int k = stored.size() - 1; k >= 0; k--) {
            Run run = stored.get(k);
            listed.addAll(run.files().keySet());
            Map<String, Stamp> intact = new TreeMap<>();
            run.files().forEach((name, stamp) -> {
                if (!owned.contains(name) && stamp.equals(Stamp.of(folder.resolve(name)))) intact.put(name, stamp);
            });
            owned.addAll(intact.keySet());
            if (!intact.isEmpty()) runs.add(0, new Run(run.command(), run.model(), run.data(), intact));
        }
    }

    /** For a run that is about to write the named files. */
    static Ledger read(Path folder, Sources sources, Collection<String> names) {
        Set<String> present = OutputFolder.names(folder);
        List<Run> stored = present.contains(FILE) ? parse(folder.resolve(FILE), present) : null;
        return new Ledger(folder, stored != null ? stored : new UnlistedResults(folder, present, sources).runs(names));
    }

    /** Null if the file is damaged. Only names that the folder has are taken, so none leads out of it. */
    private static @Nullable List<Run> parse(Path file, Set<String> present) {
        try {
            if (!(Json.read(Files.readString(file)) instanceof Map<?, ?> json
                    && json.get("runs") instanceof List<?> entries)) return null;
            List<Run> runs = new ArrayList<>();
            for (Object entry : entries) {
                if (!(entry instanceof Map<?, ?> run && run.get("files") instanceof Map<?, ?> files)) return null;
                Map<String, Stamp> stamps = new TreeMap<>();
                files.forEach((name, value) -> {
                    if (present.contains(name.toString())
                            && value instanceof Map<?, ?> stamp
                            && stamp.get("bytes") instanceof Double bytes
                            && stamp.get("crc32") instanceof Double checksum)
                        stamps.put(name.toString(), new Stamp(bytes.longValue(), checksum.longValue()));
                });
                runs.add(new Run(
                        String.valueOf(run.get("command")),
                        String.valueOf(run.get("model")),
                        String.valueOf(run.get("data")),
                        stamps));
            }
            return runs;
        } catch (IOException damaged) {
            return null;
        }
    }

    /** Whether the file is as a run wrote it. */
    boolean isIntact(String name) {
        return runs.stream().anyMatch(run -> run.files().containsKey(name));
    }

    /** Whether a run wrote a file of this name, whatever has become of it. */
    boolean lists(String name) {
        return listed.contains(name);
    }

    /** The text that adds a run. It keeps the files that the run displaces, so it is true before, while and after they go. */
    String textWith(Run latest) {
        List<Object> entries = new ArrayList<>();
        for (Run run : Stream.concat(runs.stream(), Stream.of(latest)).toList()) {
            Map<String, Object> files = new LinkedHashMap<>();
            run.files()
                    .forEach((name, stamp) ->
                            files.put(name, Json.object("bytes", stamp.bytes(), "crc32", stamp.checksum())));
            entries.add(
                    Json.object("command", run.command(), "model", run.model(), "data", run.data(), "files", files));
        }
        return Json.write(Json.object("format", FORMAT, "runs", entries));
    }
}

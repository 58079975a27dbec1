package org.proxmix.output;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.proxmix.compute.Workers;

/** Files under temporary names. Each takes its own name in one step; closing removes those that have not. */
final class Staging implements AutoCloseable {
    private static final String PREFIX = ".proxmix-";
    private static final String SUFFIX = ".part";

    /** Keeps apart the temporary files of two processes, at less cost than asking for the PID. */
    private static final String PROCESS = Long.toHexString(System.nanoTime());

    private static final AtomicInteger COUNT = new AtomicInteger();

    private final Path folder;
    private final Map<String, Path> staged = new ConcurrentHashMap<>();

    Staging(Path folder) {
        this.folder = folder;
    }

    /** Those of a run that was killed while it wrote. The caller has the folder's lock. */
    static void removeLeftovers(Path folder) {
        for (String name : OutputFolder.names(folder)) {
            if (name.startsWith(PREFIX) && name.endsWith(SUFFIX))
                folder.resolve(name).toFile().delete();
        }
    }

    Stamp write(String name, OutputFolder.Content content) {
        Path file = folder.resolve(PREFIX + PROCESS + "-" + COUNT.incrementAndGet() + SUFFIX);
        staged.put(name, file);
        CRC32 checksum = new CRC32();
        try {
            try (OutputStream out =
                    new BufferedOutputStream(new CheckedOutputStream(Files.newOutputStream(file), checksum), 1 << 16)) {
                content.writeTo(out);
            }
            return new Stamp(Files.size(file), checksum.getValue());
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    /** The last is written after the others, so it can say how long they took. */
    Map<String, Stamp> writeAll(List<String> names, Map<String, OutputFolder.Content> contents, int threads) {
        Map<String, Stamp> stamps = new ConcurrentHashMap<>();
        Consumer<String> writer = name -> stamps.put(name, write(name, Objects.requireNonNull(contents.get(name))));
        int last = names.size() - 1;
        try (Workers workers = new Workers(threads)) {
            // The page, which takes longest, comes late in the list.
            workers.run(last, (task, thread) -> writer.accept(names.get(last - 1 - task)));
        }
        writer.accept(names.get(last));
        return new TreeMap<>(stamps);
    }

    void commit(String name) throws IOException {
        Files.move(Objects.requireNonNull(staged.get(name)), folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        staged.remove(name);
    }

    @Override
    public void close() {
        for (Path file : staged.values()) {
            if (Files.exists(file) && !file.toFile().delete()) file.toFile().deleteOnExit();
        }
    }
}

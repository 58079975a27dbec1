package org.proxmix.output;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.proxmix.api.InputException;
import org.proxmix.compute.Workers;

/** Writes a set of files so that a failure leaves what was there before. */
public final class OutputFolder {
    /** Writes one file's bytes. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private static final int PROBE_BYTES = 1 << 16;

    /** Keeps apart the temporary files of two processes, at less cost than asking for the PID. */
    private static final String PROCESS = Long.toHexString(System.nanoTime());

    private OutputFolder() {}

    public static Content text(String text) {
        return out -> out.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Tries a small file in the folder, or where it would be created, so that no long run ends with nowhere to write. */
    public static void requireWritable(Path folder) {
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) existing = existing.getParent();
        Path probe = temporary(existing, "probe");
        try {
            if (!Files.isDirectory(existing)) throw new FileAlreadyExistsException(existing.toString());
            try {
                Files.write(probe, new byte[PROBE_BYTES]);
            } finally {
                Files.deleteIfExists(probe);
            }
        } catch (IOException cause) {
            throw unwritable(folder, cause);
        }
    }

    private static Path temporary(Path folder, String name) {
        return folder.resolve(
                "." + name + "." + PROCESS + "-" + Thread.currentThread().hashCode() + ".part");
    }

    public static void write(Path folder, Map<String, Content> files) {
        write(folder, files, 1);
    }

    /** Writes every file under a temporary name, the last after the others, and only then renames them, in order. */
    static void write(Path folder, Map<String, Content> files, int threads) {
        Map<Path, Path> staged = new LinkedHashMap<>();
        try (Workers workers = new Workers(threads)) {
            Files.createDirectories(folder);
            List<Runnable> writers = new ArrayList<>();
            for (Map.Entry<String, Content> file : files.entrySet()) {
                if (Files.isDirectory(folder.resolve(file.getKey())))
                    throw new IOException(file.getKey() + " is a folder");
                Path temporary = temporary(folder, file.getKey());
                staged.put(temporary, folder.resolve(file.getKey()));
                writers.add(() -> write(temporary, file.getValue()));
            }
            // The page, which takes longest, comes late in the list.
            workers.run(
                    writers.size() - 1,
                    (task, thread) -> writers.get(writers.size() - 2 - task).run());
            writers.get(writers.size() - 1).run();
            for (Map.Entry<Path, Path> file : staged.entrySet())
                Files.move(file.getKey(), file.getValue(), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException cause) {
            throw unwritable(folder, cause);
        } catch (UncheckedIOException cause) {
            throw unwritable(folder, cause);
        } finally {
            for (Path temporary : staged.keySet()) {
                if (Files.exists(temporary) && !temporary.toFile().delete())
                    temporary.toFile().deleteOnExit();
            }
        }
    }

    private static void write(Path file, Content content) {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
            content.writeTo(out);
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }

    public static InputException unwritable(Path folder, Exception cause) {
        Throwable root = cause instanceof UncheckedIOException ? cause.getCause() : cause;
        String reason = root instanceof AccessDeniedException
                ? "permission denied"
                : root instanceof FileAlreadyExistsException
                        ? "a file is in the way"
                        : root instanceof NoSuchFileException
                                ? "no folder can be made there"
                                : String.valueOf(root == null ? null : root.getMessage());
        String lower = reason.toLowerCase(Locale.ROOT);
        return new InputException(
                folder.toString(),
                "the results cannot be written (" + reason + ")",
                lower.contains("space") || lower.contains("quota")
                        ? "Free some space, or choose another folder with --out"
                        : lower.contains("denied") || lower.contains("not permitted") || lower.contains("read-only")
                                ? "Choose a folder that you may write to with --out"
                                : "Choose another folder with --out");
    }
}

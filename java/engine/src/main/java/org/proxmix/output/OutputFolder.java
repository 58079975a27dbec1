package org.proxmix.output;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.proxmix.api.InputException;

/** What all writing shares: a file's content, writing it whole or not at all, and the words for a failure. */
public final class OutputFolder {
    /** Writes one file's bytes. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private static final String ASIDE = "earlier-";

    private OutputFolder() {}

    public static Content text(String text) {
        return out -> out.write(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Creates or replaces one file that is no result, and its folder if need be. A failure leaves what was there. */
    public static void write(Path folder, String name, Content content) throws IOException {
        Files.createDirectories(real(folder));
        try (Staging staging = new Staging(folder)) {
            staging.write(name, content);
            staging.commit(name);
        } catch (UncheckedIOException failure) {
            throw failure.getCause();
        }
    }

    /** A new subfolder for files that are in the way. The latest has the highest number. */
    public static Path createAside(Path folder) throws IOException {
        long latest = names(folder).stream()
                .filter(name -> name.matches(ASIDE + "\\d{1,18}"))
                .mapToLong(name -> Long.parseLong(name.substring(ASIDE.length())))
                .max()
                .orElse(0);
        return Files.createDirectory(folder.resolve(ASIDE + (latest + 1)));
    }

    /** Of all that a folder holds; none if it cannot be listed. */
    static Set<String> names(Path folder) {
        String[] names = folder.toAbsolutePath().toFile().list();
        return names == null ? Set.of() : new TreeSet<>(List.of(names));
    }

    /** Absolute and without links, since .. does not lead back through one. It need not exist. */
    public static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException absent) {
            Path whole = path.toAbsolutePath();
            Path parent = whole.getParent();
            return parent == null
                    ? whole
                    : real(parent).resolve(whole.getFileName()).normalize();
        }
    }

    public static InputException unwritable(Path folder, Exception cause) {
        String reason = reason(cause);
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

    /** Why writing failed, in a few words. */
    public static String reason(Exception cause) {
        Throwable root = cause instanceof UncheckedIOException ? cause.getCause() : cause;
        if (root instanceof AccessDeniedException) return "permission denied";
        if (root instanceof FileAlreadyExistsException) return "a file is in the way";
        if (root instanceof NoSuchFileException) return "no folder can be made there";
        if (root instanceof FileSystemException failure && failure.getReason() != null) return failure.getReason();
        return String.valueOf(root == null ? null : root.getMessage());
    }
}

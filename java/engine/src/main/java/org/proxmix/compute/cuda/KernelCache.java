package org.proxmix.compute.cuda;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.UserCache;
import org.proxmix.math.Digests;

/**
 * Compiled kernels in the user's cache folder, named by the digest of all that went into them. A file is the SHA-256 of an image, and
 * then the image. A cache that cannot be used is passed over, since it only saves time.
 */
final class KernelCache {
    private static final int DIGEST_BYTES = 32;

    /** Beyond this, the files that were used longest ago go. */
    private static final long MOST_BYTES = 256L << 20;

    private static final Set<PosixFilePermission> PRIVATE = PosixFilePermissions.fromString("rwx------");

    private final Path folder;

    KernelCache(Path folder) {
        this.folder = folder;
    }

    static KernelCache ofUser() {
        return new KernelCache(UserCache.folder("kernels"));
    }

    /** Its files are run as code, so no one else may own it or write there. */
    private boolean isPrivate() throws IOException {
        return Files.getPosixFilePermissions(folder).equals(PRIVATE)
                && Files.getOwner(folder).equals(Files.getOwner(Path.of("/proc/self")));
    }

    private static String name(String content) {
        return Digests.hex(Stream.of(content));
    }

    /** Null if it is absent or damaged. */
    byte @Nullable [] read(String content) {
        Path file = folder.resolve(name(content));
        try {
            if (!isPrivate()) return null;
            byte[] stored = Files.readAllBytes(file);
            byte[] image = Arrays.copyOfRange(stored, Math.min(DIGEST_BYTES, stored.length), stored.length);
            Files.setLastModifiedTime(file, FileTime.from(Instant.now()));
            return Arrays.equals(Digests.sha256().digest(image), Arrays.copyOf(stored, DIGEST_BYTES)) ? image : null;
        } catch (IOException absent) {
            return null;
        }
    }

    void write(String content, byte[] image) {
        try {
            Files.createDirectories(folder, PosixFilePermissions.asFileAttribute(PRIVATE));
            if (!isPrivate()) return;
            Path part = Files.createTempFile(folder, "", ".part");
            try (OutputStream out = Files.newOutputStream(part)) {
                out.write(Digests.sha256().digest(image));
                out.write(image);
            }
            Files.move(part, folder.resolve(name(content)), StandardCopyOption.ATOMIC_MOVE);
            trim();
        } catch (IOException unwritable) {
            // The next run compiles again.
        }
    }

    private void trim() throws IOException {
        Map<Path, Long> used = new HashMap<>();
        try (Stream<Path> files = Files.list(folder)) {
            files.forEach(file -> used.put(file, file.toFile().lastModified()));
        }
        long bytes = 0;
        for (Path file : used.keySet().stream()
                .sorted(Comparator.<Path, Long>comparing(file -> used.getOrDefault(file, 0L))
                        .reversed())
                .toList()) {
            bytes += file.toFile().length();
            if (bytes > MOST_BYTES) Files.deleteIfExists(file);
        }
    }
}

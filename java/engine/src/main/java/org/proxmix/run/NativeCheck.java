package org.proxmix.run;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.BundledFiles;
import org.proxmix.compute.Engine;
import org.proxmix.compute.NativeEngine;
import org.proxmix.compute.Probe;
import org.proxmix.compute.UserCache;
import org.proxmix.compute.jvm.JavaEngine;

/**
 * Holds the native back end against the Java one before its first use on a system. An empty file remembers that it passed. Another
 * file is locked and filled while the check runs, so that a check which took the process down is not tried again.
 */
public final class NativeCheck {
    private static final String PASSED = ".passed";

    /** Checks once in a process. */
    private static final class Once {
        static final @Nullable String FAILURE = NativeEngine.failure() != null ? NativeEngine.failure() : doubt();
    }

    private NativeCheck() {}

    /** Why the native back end is not to be used, or null. */
    public static @Nullable String failure() {
        return Once.FAILURE;
    }

    /** Leaves word of a pass beside an unpacked library, for users who have no cache folder. */
    public static void remember(Path unpacked) throws IOException {
        if (failure() == null)
            Files.createFile(unpacked.resolve(name(NativeEngine.offered().get(0)) + PASSED));
    }

    /** A pass holds for one build, instruction set and version of the system. */
    private static String name(Engine engine) {
        return BundledFiles.stamp() + "-" + engine.instructions() + "-"
                + Integer.toHexString(
                        Objects.hash(System.getProperty("os.version"), System.getenv("PROXMIX_INTERPRET")));
    }

    private static @Nullable String doubt() {
        Engine engine = NativeEngine.offered().get(0);
        String name = name(engine);
        String unpacked = BundledFiles.unpacked();
        if (unpacked != null && new File(unpacked, name + PASSED).exists()) return null;
        try {
            Path folder = UserCache.folder("checks");
            // For a user without a home, Java names the folder "?".
            return folder.isAbsolute() ? doubt(engine, folder, name) : check(engine);
        } catch (InvalidPathException unnameable) {
            return check(engine);
        }
    }

    static @Nullable String doubt(Engine engine, Path folder, String name) {
        Path passed = folder.resolve(name + PASSED);
        if (Files.exists(passed)) return null;
        Path running = folder.resolve(name + ".running");
        folder.toFile().mkdirs();
        try (FileChannel channel = FileChannel.open(running, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            if (channel.size() > 0)
                return "the native library's check of itself once ended the process; to try it again, delete "
                        + running;
            // An interrupt is no fault of the library's.
            running.toFile().deleteOnExit();
            channel.write(ByteBuffer.allocate(1));
            String doubt;
            try {
                doubt = check(engine);
            } finally {
                channel.truncate(0);
            }
            if (doubt == null) Files.write(passed, new byte[0]);
            return doubt;
        } catch (IOException | OverlappingFileLockException unusable) {
            return check(engine);
        }
    }

    private static @Nullable String check(Engine engine) {
        String difference;
        try {
            difference = Probe.difference(engine, new JavaEngine());
        } catch (RuntimeException | LinkageError fault) {
            difference = fault.toString();
        }
        return difference == null
                ? null
                : "the native library failed its check on this system (" + difference + "); please report this";
    }
}

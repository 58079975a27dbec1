package org.proxmix.compute;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Loads the native code that the jar carries. */
public final class BundledFiles {
    private BundledFiles() {}

    /** As CMake names it, such as linux-x86_64. */
    public static String platform() {
        String system = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        String processor = System.getProperty("os.arch", "");
        return (system.startsWith("mac") ? "darwin" : system.startsWith("windows") ? "windows" : system) + "-"
                + (processor.equals("amd64") ? "x86_64" : processor);
    }

    /** Loads a library from a folder of this process's own, and returns why that failed, or null. */
    static @Nullable String load(String library) {
        try (InputStream bundled = BundledFiles.class.getResourceAsStream(platform() + "/" + library)) {
            if (bundled == null) {
                return "this build has no native library for " + platform()
                        + "; install a C++17 compiler, CMake and make, then build again";
            }
            Path folder = Files.createTempDirectory("proxmix");
            Path file = folder.resolve(library);
            try {
                Files.copy(bundled, file);
                System.load(file.toAbsolutePath().toString());
            } finally {
                discard(folder);
            }
            return null;
        } catch (IOException | UnsatisfiedLinkError cause) {
            return "the native library did not load (" + cause.getMessage()
                    + "); set java.io.tmpdir to a folder that allows writing and running files";
        }
    }

    // Windows cannot delete a loaded library; elsewhere nothing is left, even if the process is killed.
    public static void discard(Path folder) {
        folder.toFile().deleteOnExit();
        for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
            if (!file.delete()) file.deleteOnExit();
        }
        folder.toFile().delete();
    }
}

package org.proxmix.compute;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Loads the native code that the jar carries. */
public final class BundledFiles {
    /** The property that names a folder into which the launcher has unpacked the library. */
    private static final String UNPACKED = "proxmix.unpacked";

    private BundledFiles() {}

    /** As CMake names it, such as linux-x86_64. */
    public static String platform() {
        String system = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        String processor = System.getProperty("os.arch", "");
        return (system.startsWith("mac") ? "darwin" : system.startsWith("windows") ? "windows" : system) + "-"
                + (processor.equals("amd64") ? "x86_64" : processor);
    }

    /** It has the size and time of this jar, so that a copy which an earlier version left is never loaded. */
    private static String unpackedName(String library) {
        CodeSource source = BundledFiles.class.getProtectionDomain().getCodeSource();
        File jar = new File(URI.create(String.valueOf(source.getLocation())));
        return jar.length() + "-" + jar.lastModified() + "-" + library;
    }

    private static boolean loads(File file) {
        try {
            System.load(file.getAbsolutePath());
            return true;
        } catch (UnsatisfiedLinkError absent) {
            return false;
        }
    }

    /** Writes the library of this platform into a folder, if there is one. */
    public static void unpack(String library, Path folder) throws IOException {
        try (InputStream bundled = BundledFiles.class.getResourceAsStream(platform() + "/" + library)) {
            if (bundled != null) Files.copy(bundled, folder.resolve(unpackedName(library)));
        }
    }

    /** Loads a library, unpacking it into a folder of this process's own if need be, and returns why that failed, or null. */
    public static @Nullable String load(String library) {
        String unpacked = System.getProperty(UNPACKED);
        if (unpacked != null && loads(new File(unpacked, unpackedName(library)))) return null;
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

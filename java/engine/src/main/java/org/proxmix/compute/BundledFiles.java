package org.proxmix.compute;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Loads the native code that the jar carries. */
public final class BundledFiles {
    /** The property that names a folder into which the launcher has unpacked the library. */
    private static final String UNPACKED = "proxmix.unpacked";

    private static final String TEMPORARY = "proxmix-library-";

    /** A temporary library that is so old has been loaded, or never will be. */
    private static final long STALE_MILLISECONDS = 600_000;

    private BundledFiles() {}

    /** As CMake names it, such as linux-x86_64. */
    public static String platform() {
        String system = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        String processor = System.getProperty("os.arch", "");
        return (system.startsWith("mac") ? "darwin" : system.startsWith("windows") ? "windows" : system) + "-"
                + (processor.equals("amd64") ? "x86_64" : processor);
    }

    static boolean isWindows() {
        return platform().startsWith("windows");
    }

    /** The platform, and the size and time of this jar, so that nothing which another version or system left is used. */
    public static String stamp() {
        CodeSource source = BundledFiles.class.getProtectionDomain().getCodeSource();
        String location = source == null ? "" : String.valueOf(source.getLocation());
        if (!location.startsWith("file:")) return platform() + "-" + System.nanoTime();
        File jar = new File(
                URLDecoder.decode(location.substring("file:".length()).replace("+", "%2B"), StandardCharsets.UTF_8));
        return platform() + "-" + jar.length() + "-" + jar.lastModified();
    }

    /** The folder into which the launcher has unpacked the library, or null. */
    public static @Nullable String unpacked() {
        return System.getProperty(UNPACKED);
    }

    private static String unpackedName(String library) {
        return stamp() + "-" + library;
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
        String unpacked = unpacked();
        if (unpacked != null && loads(new File(unpacked, unpackedName(library)))) return null;
        try (InputStream bundled = BundledFiles.class.getResourceAsStream(platform() + "/" + library)) {
            if (bundled == null) {
                return "this build has no native library for " + platform()
                        + "; install a C++17 compiler, CMake and make, then build again";
            }
            Path folder = Files.createTempDirectory(TEMPORARY);
            if (isWindows()) discardStale(folder.toFile().getParentFile());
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
                    + "); set java.io.tmpdir to a folder that allows writing and running files, or build Proxmix on this system";
        }
    }

    /** Windows cannot delete a loaded library, so a later process does. */
    private static void discardStale(File temporary) {
        for (File folder : Objects.requireNonNullElse(
                temporary.listFiles((parent, name) -> name.startsWith(TEMPORARY)), new File[0])) {
            if (System.currentTimeMillis() - folder.lastModified() > STALE_MILLISECONDS
                    && Files.isDirectory(folder.toPath(), LinkOption.NOFOLLOW_LINKS)) discard(folder.toPath());
        }
    }

    /** On Linux and macOS nothing is left, even if the process is killed. */
    public static void discard(Path folder) {
        folder.toFile().deleteOnExit();
        for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
            if (!file.delete()) file.deleteOnExit();
        }
        folder.toFile().delete();
    }
}

package org.proxmix.compute;

import java.nio.file.Path;
import java.util.Objects;

/** Where the user's system keeps files that only save time. */
public final class UserCache {
    private UserCache() {}

    /** It may not exist yet. */
    public static Path folder(String name) {
        String named = System.getenv(BundledFiles.isWindows() ? "LOCALAPPDATA" : "XDG_CACHE_HOME");
        String home = Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
        Path root = named != null && Path.of(named).isAbsolute() ? Path.of(named) : Path.of(home, ".cache");
        return root.resolve("proxmix").resolve(name);
    }
}

package org.proxmix.compute.cuda;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** Looks for the NVIDIA driver, without loading it. */
final class DriverSearch {
    static final String LIBRARY = "libcuda.so.1";
    private static final List<String> USUAL_FOLDERS = List.of(
            "/usr/lib/x86_64-linux-gnu",
            "/usr/lib64",
            "/usr/lib",
            "/usr/lib/wsl/lib",
            "/usr/local/nvidia/lib64",
            "/run/opengl-driver/lib");

    private DriverSearch() {}

    static boolean isPresent() {
        List<String> folders = new ArrayList<>(USUAL_FOLDERS);
        Collections.addAll(
                folders,
                Objects.requireNonNullElse(System.getenv("LD_LIBRARY_PATH"), "").split(":", -1));
        for (String folder : folders) {
            if (!folder.isEmpty() && Files.exists(Path.of(folder, LIBRARY))) return true;
        }
        return Files.exists(Path.of("/proc/driver/nvidia/version"));
    }
}

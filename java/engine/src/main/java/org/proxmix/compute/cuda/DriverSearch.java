package org.proxmix.compute.cuda;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks for the NVIDIA driver and for NVRTC, without loading them. */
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

    private static List<String> listed(String variable, String ending) {
        List<String> folders = new ArrayList<>();
        for (String folder :
                Objects.requireNonNullElse(System.getenv(variable), "").split(":", -1)) {
            if (!folder.isEmpty()) folders.add(folder + ending);
        }
        return folders;
    }

    static boolean isPresent() {
        List<String> folders = listed("LD_LIBRARY_PATH", "");
        folders.addAll(USUAL_FOLDERS);
        for (String folder : folders) {
            if (Files.exists(Path.of(folder, LIBRARY))) return true;
        }
        return Files.exists(Path.of("/proc/driver/nvidia/version"));
    }

    /** The first NVRTC on the library path, in a toolkit, or among the system's libraries; or null. */
    static @Nullable Path compiler() {
        List<String> folders = listed("LD_LIBRARY_PATH", "");
        folders.addAll(listed("CUDA_HOME", "/lib64"));
        folders.addAll(listed("CUDA_PATH", "/lib64"));
        folders.addAll(listed("CONDA_PREFIX", "/lib"));
        folders.add("/usr/local/cuda/lib64");
        folders.addAll(USUAL_FOLDERS);
        return folders.stream()
                .flatMap(folder -> Stream.of(Path.of(folder, "libnvrtc.so.12"), Path.of(folder, "libnvrtc.so.13")))
                .filter(Files::exists)
                .map(Path::toAbsolutePath)
                .findFirst()
                .orElse(null);
    }

    /** The library that NVRTC opens by name, which the loader might not find beside it. */
    static List<Path> builtIns(Path compiler) throws IOException {
        String name = String.valueOf(compiler.getFileName()).replace("libnvrtc", "libnvrtc-builtins") + ".";
        try (Stream<Path> files = Files.list(compiler.resolveSibling(""))) {
            return files.filter(file -> String.valueOf(file.getFileName()).startsWith(name))
                    .sorted()
                    .toList();
        }
    }
}

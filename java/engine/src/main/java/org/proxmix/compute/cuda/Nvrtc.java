package org.proxmix.compute.cuda;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import jcuda.nvrtc.JNvrtc;
import jcuda.nvrtc.nvrtcProgram;
import jcuda.nvrtc.nvrtcResult;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.BundledFiles;

/** NVIDIA's run-time compiler, from the user's CUDA toolkit. It needs no driver. */
public final class Nvrtc {
    /**
     * What a compilation gave.
     *
     * @param image for the driver to load; empty if it failed
     */
    public record Compiled(byte[] image, String log) {}

    /** Why it cannot be used, or null if it can. */
    public static final @Nullable String FAILURE = load();

    private Nvrtc() {}

    private static @Nullable String load() {
        Path library = DriverSearch.compiler();
        if (library == null)
            return "NVRTC (libnvrtc.so.12 or 13) was not found; install the CUDA toolkit, or name it with CUDA_HOME";
        try {
            for (Path part : DriverSearch.builtIns(library)) System.load(part.toString());
            System.load(library.toString());
            String bridge = library.toString().endsWith(".12")
                    ? null
                    : BundledFiles.load(System.mapLibraryName("nvrtc_bridge"));
            return bridge != null
                    ? bridge
                    : CudaDriver.inPrivateFolder(Nvrtc::version).isEmpty() ? "NVRTC does not answer" : null;
        } catch (IOException | LinkageError cause) {
            return library + " did not load (" + cause.getMessage() + "); reinstall the CUDA toolkit";
        }
    }

    /** Empty if it gives none. */
    static String version() {
        int[] major = {0};
        int[] minor = {0};
        return JNvrtc.nvrtcVersion(major, minor) == nvrtcResult.NVRTC_SUCCESS ? major[0] + "." + minor[0] : "";
    }

    /** For a compute capability such as 80. One that this NVRTC does not know gets PTX for an earlier one, which the driver finishes. */
    public static Compiled compile(String source, int capability) {
        int[] count = {0};
        JNvrtc.nvrtcGetNumSupportedArchs(count);
        int[] known = new int[count[0]];
        JNvrtc.nvrtcGetSupportedArchs(known);
        int nearest =
                Arrays.stream(known).filter(each -> each <= capability).max().orElse(capability);
        boolean exact = nearest == capability;
        String[] options = {
            "--std=c++17",
            "--device-as-default-execution-space",
            "--ptxas-options=-v",
            "--gpu-architecture=" + (exact ? "sm_" : "compute_") + nearest
        };
        nvrtcProgram program = new nvrtcProgram();
        int status = JNvrtc.nvrtcCreateProgram(program, source, "kernel.cu", 0, null, null);
        if (status != nvrtcResult.NVRTC_SUCCESS) return new Compiled(new byte[0], nvrtcResult.stringFor(status));
        try {
            status = JNvrtc.nvrtcCompileProgram(program, options.length, options);
            String[] log = {""};
            JNvrtc.nvrtcGetProgramLog(program, log);
            return new Compiled(
                    status != nvrtcResult.NVRTC_SUCCESS
                            ? new byte[0]
                            : exact ? machineCode(program) : assembly(program),
                    log[0]);
        } finally {
            JNvrtc.nvrtcDestroyProgram(program);
        }
    }

    private static byte[] machineCode(nvrtcProgram program) {
        long[] size = {0};
        JNvrtc.nvrtcGetCUBINSize(program, size);
        byte[] image = new byte[Math.toIntExact(size[0])];
        return JNvrtc.nvrtcGetCUBIN(program, image) == nvrtcResult.NVRTC_SUCCESS ? image : new byte[0];
    }

    private static byte[] assembly(nvrtcProgram program) {
        String[] text = {""};
        return JNvrtc.nvrtcGetPTX(program, text) == nvrtcResult.NVRTC_SUCCESS
                ? (text[0] + "\0").getBytes(StandardCharsets.UTF_8)
                : new byte[0];
    }
}

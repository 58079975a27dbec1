package org.proxmix.compute.cuda;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.BundledFiles;
import org.proxmix.compute.RunFault;

/** Finds and loads the NVIDIA driver and JCuda, and checks the driver's statuses. */
final class CudaDriver {
    /** Why CUDA cannot be used, or null if it can. */
    static final @Nullable String FAILURE = load();

    private CudaDriver() {}

    private static @Nullable String load() {
        if (!BundledFiles.platform().equals("linux-x86_64")) return "the CUDA back end runs only on Linux on x86-64";
        // Loading JCuda takes a tenth of a second to fail, so look for the driver first.
        if (!DriverSearch.isPresent())
            return "there is no NVIDIA driver (" + DriverSearch.LIBRARY
                    + "); install it, or add its folder to LD_LIBRARY_PATH";
        if (CudaDriver.class.getResource(CudaDevice.KERNELS) == null)
            return "this build has no CUDA kernels; put nvcc on the PATH, remove the target folders and build again";
        try {
            int status = inPrivateFolder(() -> {
                JCudaDriver.setExceptionsEnabled(false);
                return JCudaDriver.cuInit(0);
            });
            return status == CUresult.CUDA_SUCCESS
                    ? null
                    : "the NVIDIA driver reports " + CUresult.stringFor(status)
                            + "; check the device with nvidia-smi, and CUDA_VISIBLE_DEVICES";
        } catch (IOException | LinkageError cause) {
            return "JCuda or the NVIDIA driver did not load; check the driver with nvidia-smi, and that java.io.tmpdir allows running files";
        }
    }

    /** JCuda unpacks to a fixed name in java.io.tmpdir, and trusts any file that it finds there. */
    static <T> T inPrivateFolder(Supplier<T> loading) throws IOException {
        Path folder = Files.createTempDirectory("proxmix");
        String usual = System.setProperty("java.io.tmpdir", folder.toString());
        try {
            return loading.get();
        } finally {
            System.setProperty("java.io.tmpdir", usual);
            BundledFiles.discard(folder);
        }
    }

    /** A driver runs the kernels of any toolkit up to its own major version. */
    static void requireRecent() {
        int[] version = {0};
        check(JCudaDriver.cuDriverGetVersion(version), "asking for its version");
        int needed = Integer.parseInt(new String(KernelSource.resource("toolkit.txt"), StandardCharsets.UTF_8).strip());
        if (version[0] / 1000 < needed)
            throw new RunFault(
                    "CUDA back end",
                    "the NVIDIA driver supports CUDA " + version[0] / 1000 + "." + version[0] % 1000 / 10
                            + ", and these kernels need CUDA " + needed + (needed == 13 ? " (driver 580)" : ""),
                    "Update the driver, build with an older nvcc, or use --backend native");
    }

    static void check(int status, String action) {
        if (status == CUresult.CUDA_SUCCESS) return;
        String remedy = switch (status) {
            case CUresult.CUDA_ERROR_OUT_OF_MEMORY ->
                "Free the device's memory, use fewer --chains, or use --backend native";
            case CUresult.CUDA_ERROR_NO_BINARY_FOR_GPU,
                    CUresult.CUDA_ERROR_UNSUPPORTED_PTX_VERSION,
                    CUresult.CUDA_ERROR_INVALID_IMAGE -> "Update the NVIDIA driver, or use --backend native";
            default -> "Check the device with nvidia-smi, or use --backend native";
        };
        throw new RunFault(
                "CUDA back end", "the driver reported " + CUresult.stringFor(status) + " while " + action, remedy);
    }
}

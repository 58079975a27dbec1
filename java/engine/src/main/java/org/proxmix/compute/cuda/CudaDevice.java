package org.proxmix.compute.cuda;

import static org.proxmix.compute.cuda.CudaDriver.check;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import jcuda.driver.CUcontext;
import jcuda.driver.CUctx_flags;
import jcuda.driver.CUdevice;
import jcuda.driver.CUdevice_attribute;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;
import org.proxmix.compute.Pending;
import org.proxmix.compute.RunFault;
import org.proxmix.program.Program;

/** A device with its context and its kernels. Making those is slow, so a process keeps them, unless a fault spoils them. */
final class CudaDevice {
    static final String KERNELS = "kernels.fatbin";

    private static final int OLDEST_CAPABILITY = 75;
    private static final Map<Integer, CudaDevice> OPEN = new HashMap<>();

    final String name;
    final int multiprocessors;

    /** As in 80 for 8.0. */
    final int capability;

    /** Whether it drives a display, and so stops a kernel after a few seconds. */
    final boolean hasWatchdog;

    /** How many times faster single precision is than double. */
    final int precisionRatio;

    private final CUdevice device = new CUdevice();
    private final CUcontext context = new CUcontext();
    private final List<CUmodule> modules = new ArrayList<>();
    private final Map<String, CUfunction> builtIn = new HashMap<>();

    /** By source. */
    private final Map<String, Pending<CUfunction>> generated = new ConcurrentHashMap<>();

    private int streams;
    private boolean spoilt;

    /** The number is as CUDA counts them. The kernels are loaded, so a device that is returned can run them. */
    static CudaDevice get(int ordinal) {
        synchronized (OPEN) {
            return OPEN.computeIfAbsent(ordinal, CudaDevice::new);
        }
    }

    private CudaDevice(int ordinal) {
        CudaDriver.requireRecent();
        check(JCudaDriver.cuDeviceGet(device, ordinal), "finding the device");
        byte[] letters = new byte[256];
        check(JCudaDriver.cuDeviceGetName(letters, letters.length, device), "naming the device");
        name = new String(letters, StandardCharsets.UTF_8).replaceFirst("(?s)\0.*", "");
        multiprocessors = attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
        capability = 10 * attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR)
                + attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
        hasWatchdog = attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT) != 0;
        precisionRatio = attribute(CUdevice_attribute.CU_DEVICE_ATTRIBUTE_SINGLE_TO_DOUBLE_PRECISION_PERF_RATIO);
        if (capability < OLDEST_CAPABILITY)
            throw new RunFault(
                    "CUDA back end",
                    name + " is older than compute capability 7.5",
                    "Choose another with --device, or use --backend native");
        // More threads than cores may wait for the device. If this fails, they spin instead.
        JCudaDriver.cuDevicePrimaryCtxSetFlags(device, CUctx_flags.CU_CTX_SCHED_YIELD);
        check(JCudaDriver.cuDevicePrimaryCtxRetain(context, device), "opening the device");
        try {
            CUmodule module = load(KernelSource.resource(KERNELS));
            for (String kernel : List.of("runProgram", "reduceSummands", "multiplyCandidates", "addShares"))
                builtIn.put(kernel, function(module, kernel));
        } catch (RunFault unusable) {
            release();
            throw unusable;
        }
    }

    private int attribute(int attribute) {
        int[] value = {0};
        check(JCudaDriver.cuDeviceGetAttribute(value, attribute, device), "describing the device");
        return value[0];
    }

    /** Makes this the calling thread's device. */
    void enter() {
        check(JCudaDriver.cuCtxSetCurrent(context), "selecting the device");
    }

    long freeBytes() {
        enter();
        long[] free = {0};
        check(JCudaDriver.cuMemGetInfo(free, new long[1]), "asking for free memory");
        return free[0];
    }

    private synchronized CUmodule load(byte[] image) {
        enter();
        CUmodule module = new CUmodule();
        check(JCudaDriver.cuModuleLoadData(module, image), "loading the kernels");
        modules.add(module);
        return module;
    }

    private static CUfunction function(CUmodule module, String kernel) {
        CUfunction function = new CUfunction();
        check(JCudaDriver.cuModuleGetFunction(function, module, kernel), "finding " + kernel);
        return function;
    }

    /** One of {@code kernels.cu}. */
    CUfunction builtIn(String kernel) {
        return Objects.requireNonNull(builtIn.get(kernel));
    }

    /** A program's own kernel, which is compiled once for all who ask, unless the cache has it. */
    Pending<CUfunction> generated(Program program) {
        return generated.computeIfAbsent(
                KernelSource.of(program), source -> new Pending<>(() -> function(compile(source), program.name())));
    }

    private CUmodule compile(String source) {
        String content = String.join("\n", name, "sm_" + capability, Nvrtc.version(), source);
        KernelCache cache = KernelCache.ofUser();
        byte[] stored = cache.read(content);
        try {
            if (stored != null) return load(stored);
        } catch (RunFault outdated) {
            // Another driver took it, and this one may take a new one.
        }
        Nvrtc.Compiled compiled = Nvrtc.compile(source, capability);
        if (compiled.image().length == 0)
            throw new RunFault(
                    "CUDA back end",
                    "NVRTC did not compile the model ("
                            + compiled.log()
                                    .lines()
                                    .filter(line -> line.contains("error"))
                                    .findFirst()
                                    .orElse(compiled.log().strip())
                            + ")",
                    "Use --kernels interpreted");
        CUmodule module = load(compiled.image());
        cache.write(content, compiled.image());
        return module;
    }

    synchronized void streamOpened() {
        if (spoilt)
            throw new RunFault(
                    "CUDA back end",
                    "an earlier kernel failed on " + name,
                    "Check the device with nvidia-smi, or use --backend native");
        enter();
        streams++;
    }

    /** A fault of a kernel lasts as long as the context, which then ends with its last stream. */
    void streamClosed(boolean faulted) {
        synchronized (OPEN) {
            if (faulted) OPEN.values().remove(this);
        }
        synchronized (this) {
            spoilt |= faulted;
            if (--streams == 0 && spoilt) release();
        }
    }

    private void release() {
        for (CUmodule module : modules) JCudaDriver.cuModuleUnload(module);
        modules.clear();
        JCudaDriver.cuDevicePrimaryCtxRelease(device);
    }
}

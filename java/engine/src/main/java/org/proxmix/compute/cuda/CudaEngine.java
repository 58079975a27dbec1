package org.proxmix.compute.cuda;

import static org.proxmix.compute.cuda.CudaDriver.check;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jcuda.driver.CUfunction;
import jcuda.driver.JCudaDriver;
import org.jspecify.annotations.Nullable;
import org.proxmix.api.Kernels;
import org.proxmix.compute.Engine;
import org.proxmix.compute.Pending;
import org.proxmix.compute.RunFault;
import org.proxmix.compute.Session;
import org.proxmix.compute.TiledRows;
import org.proxmix.program.Program;

/** The CUDA back end, on one device. */
public final class CudaEngine implements Engine {
    /** A compiled kernel may take all 255 registers, and then a multiprocessor holds so many warps. */
    private static final int WARPS = 8;

    /** In instructions. A longer program would keep the compiler busy for minutes. */
    private static final int LONGEST_COMPILED = 40_000;

    /** Multiply-adds a second, in billions: of one of a device's lanes, and of one thread of a processor with AVX2. */
    private static final double LANE_RATE = 1.5;

    private static final double THREAD_RATE = 24;

    private final CudaDevice device;
    private final Kernels kernels;
    private final int registers;
    private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());

    /** For each of the hot programs that have run, by name, whether it was compiled. */
    private final Map<String, Boolean> ran = new ConcurrentHashMap<>();

    /**
     * Loads the kernels, or says why the device cannot run them.
     *
     * @param ordinal as CUDA counts devices
     * @param registers the room for each thread of the interpreter; a program that needs more runs on fewer threads
     */
    public CudaEngine(int ordinal, Kernels kernels, int registers) {
        String failure = failure();
        if (failure != null) throw new RunFault("--backend cuda", failure, "Or use --backend auto");
        int count = deviceCount();
        if (ordinal >= count)
            throw new RunFault("--device", "there is no device " + ordinal, "Use a number from 0 to " + (count - 1));
        device = CudaDevice.get(ordinal);
        this.kernels = kernels;
        this.registers = registers;
        if (kernels == Kernels.COMPILED && Nvrtc.FAILURE != null)
            throw new RunFault("--kernels compiled", Nvrtc.FAILURE, "Or use --kernels interpreted");
    }

    /** With room for the programs of a usual model. */
    public CudaEngine(int ordinal, Kernels kernels) {
        this(ordinal, kernels, 1024);
    }

    /** Why the back end is unavailable, or null. */
    public static @Nullable String failure() {
        return CudaDriver.FAILURE;
    }

    /** Whether there is an NVIDIA driver at all. It loads nothing. */
    public static boolean mayExist() {
        return DriverSearch.isPresent();
    }

    public static int deviceCount() {
        int[] count = {0};
        check(JCudaDriver.cuDeviceGetCount(count), "counting the devices");
        return count[0];
    }

    /** Whether this is the test driver, which runs the kernels on the processor. */
    public boolean isStandIn() {
        return device.name.contains("stand-in");
    }

    /** See {@link CudaDevice#hasWatchdog}. */
    public boolean hasWatchdog() {
        return device.hasWatchdog;
    }

    /** Its peak rate in double precision over that of so many threads, from nominal clocks. */
    public double advantageOver(int threads) {
        int lanes = device.capability <= 80 ? 64 : 128;
        return device.multiprocessors * lanes * LANE_RATE / device.precisionRatio / (threads * THREAD_RATE);
    }

    public long freeBytes() {
        return device.freeBytes();
    }

    /** The most that the interpreter's registers take in a session of so many slots. */
    public long registerBytes(long slots) {
        return 8L * registers * Math.min(slots + CudaStream.BLOCK, 2L * slotsToFill());
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String instructions() {
        return device.name;
    }

    @Override
    public int slotsToFill() {
        return WARPS * Program.LANES * device.multiprocessors;
    }

    @Override
    public Session open(TiledRows rows, int threads) {
        CudaStream stream = new CudaStream(device);
        try {
            return new CudaSession(rows, stream, this, threads > 1);
        } catch (RuntimeException failure) {
            try (stream) {
                throw failure;
            }
        }
    }

    /** What compiles a program; null if it is to be interpreted. */
    @Nullable
    Pending<CUfunction> compilation(Program program) {
        if (kernels == Kernels.COMPILED) return device.generated(program);
        if (kernels == Kernels.INTERPRETED || !program.isHot() || program.length() > LONGEST_COMPILED) return null;
        if (Nvrtc.FAILURE == null) return device.generated(program);
        warnings.add("The GPU interprets the model, which is slower, because " + Nvrtc.FAILURE + ".");
        return null;
    }

    /** The program's own kernel once it is ready, or null for the interpreter. */
    @Nullable
    CUfunction kernel(Program program, @Nullable Pending<CUfunction> compilation) {
        CUfunction kernel = null;
        try {
            if (compilation != null) kernel = compilation.get();
        } catch (RunFault failure) {
            if (kernels == Kernels.COMPILED) throw failure;
            warnings.add("The GPU interprets the model, which is slower. " + failure.getMessage());
        }
        if (program.isHot()) ran.put(program.name(), kernel != null);
        return kernel;
    }

    /** How the sweeps ran, or without any, the other main programs. */
    public Kernels kernelsRun() {
        boolean compiled =
                ran.getOrDefault("sweep", ran.isEmpty() ? kernels == Kernels.COMPILED : ran.containsValue(true));
        return compiled ? Kernels.COMPILED : Kernels.INTERPRETED;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public String toString() {
        return "cuda " + kernels.name().toLowerCase(Locale.ROOT);
    }
}

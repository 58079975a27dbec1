package org.proxmix.run;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.proxmix.api.Backend;
import org.proxmix.api.InputException;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.compute.NativeEngine;
import org.proxmix.compute.RunFault;
import org.proxmix.compute.cuda.CudaEngine;
import org.proxmix.compute.cuda.Nvrtc;
import org.proxmix.compute.jvm.JavaEngine;
import org.proxmix.diagnose.Diagnostics;
import org.proxmix.estimate.Workload;
import org.proxmix.input.Limits;
import org.proxmix.input.Words;
import org.proxmix.kernel.Workspace;
import org.proxmix.study.Study;
import org.proxmix.timeline.Timeline;

/** Chooses the back end. */
public final class Engines {
    /** The work from which a GPU is preferred: 20,000 subjects of ten rows fill a large device without extra chains. */
    private static final long WORTH_A_DEVICE = 200_000;

    /** A device is chosen if its peak in double precision is so many times the threads'. */
    private static final double LEAST_ADVANTAGE = 2;

    /** A device has at most so many queues of work. */
    private static final int MOST_AT_ONCE = 32;

    private static final String WATCHDOG = " drives a display, whose watchdog stops a kernel after a few seconds";

    private final Options options;
    private final Timeline timeline;
    private final Provenance provenance;

    private Engines(Options options, Timeline timeline, Provenance provenance) {
        this.options = options;
        this.timeline = timeline;
        this.provenance = provenance;
    }

    /** The last argument says whether the job makes many passes over the data. */
    public static Engine choose(Options options, Timeline timeline, Provenance provenance, boolean iterates) {
        Engines engines = new Engines(options, timeline, provenance);
        Engine engine = options.backend() == Backend.CUDA
                ? engines.device()
                : options.backend() == Backend.AUTO ? engines.best(iterates) : engines.processor();
        provenance.fact("backend", engine.name());
        provenance.fact("instructions", engine.instructions());
        if (engine instanceof CudaEngine cuda) engines.note(cuda);
        return engine;
    }

    private void note(CudaEngine device) {
        provenance.uses(device);
        if (device.hasWatchdog())
            provenance.warn(device.instructions() + WATCHDOG
                    + ". If that ends the run, use another --device, or --backend native.");
        if (!device.isStandIn()) return;
        provenance.fact("standIn", true);
        provenance.warn(
                "This ran on the stand-in CUDA driver, which is a test tool and not a GPU. Its times say nothing about one.");
    }

    /** How many refits of a study run side by side: one for each thread, or on a GPU, as many as fill it and fit in its memory. */
    public static int refitsAtOnce(Engine engine, Study study, Options options) {
        if (!(engine instanceof CudaEngine device)) return options.threads();
        long filling =
                device.slotsToFill() / ((long) study.subjects().size() * new Workload(study).movingChains(options));
        long fitting = device.freeBytes() / Footprint.onDevice(new Timeline(study), device, options);
        return (int) Math.max(1, Math.min(fitting, Math.min(MOST_AT_ONCE, Math.max(2, filling))));
    }

    /** Makes a study resident, if there is room for it. */
    public static Workspace open(Timeline timeline, Engine engine, Options options, int chains) {
        if (!engine.name().equals("cuda"))
            Limits.requireMemory(
                    timeline.study().analysis().source(),
                    Footprint.bytes(timeline, chains),
                    options.chains().isPresent() ? "Use fewer --chains" : "Use fewer subjects");
        return new Workspace(timeline, engine, options.threads(), chains, options.seed());
    }

    /** For passes that need no Markov chains. */
    public static Diagnostics.Opener opener(Engine engine, Options options) {
        return (timeline, threads, chains) -> new Workspace(timeline, engine, threads, chains, options.seed());
    }

    private Engine best(boolean iterates) {
        String reason = !CudaEngine.mayExist()
                ? "no NVIDIA driver was found"
                : iterates && new Workload(timeline.study()).cost() >= WORTH_A_DEVICE
                        ? CudaEngine.failure()
                        : "the job is too small to gain from a GPU";

        if (reason == null) {
            try {
                CudaEngine device = device();
                if (device.hasWatchdog())
                    throw new RunFault(
                            "CUDA back end", device.instructions() + WATCHDOG, "To use it anyway, pass --backend cuda");
                if (device.advantageOver(options.threads()) >= LEAST_ADVANTAGE) {
                    provenance.fact("choice", "there is a GPU, and the job is large");
                    return device;
                }
                reason = device.instructions() + " is too slow in double precision to gain on "
                        + Words.count(options.threads(), "thread");
            } catch (RunFault unusable) {
                reason = String.valueOf(unusable.getMessage());
                provenance.warn("Not using the GPU. " + reason);
            }
        }
        provenance.fact("choice", reason);
        return processor();
    }

    private CudaEngine device() {

        CudaEngine engine = new CudaEngine(options.device(), options.kernels(), Footprint.registers(timeline.study()));
        long needed = Footprint.onDevice(timeline, engine, options);
        long free = engine.freeBytes();
        if (needed > free) {
            throw new RunFault(
                    "CUDA back end",
                    "the job needs about " + (needed >> 20) + " MB, and " + engine.instructions() + " has "
                            + (free >> 20) + " MB free",
                    (options.chains().isPresent() ? "Use fewer --chains, another" : "Use another")
                            + " --device, or --backend native");
        }
        return engine;
    }

    private Engine processor() {
        if (options.backend() == Backend.JAVA) return new JavaEngine();
        String failure = NativeCheck.failure();
        if (failure == null) return NativeEngine.offered().get(0);
        if (options.backend() == Backend.NATIVE)
            throw new RunFault("--backend native", failure, "Or use --backend java");
        provenance.warn("Using the Java back end, which is slower, because " + failure + ".");
        return new JavaEngine();
    }

    public static Map<Backend, String> describe() {
        Map<Backend, String> states = new EnumMap<>(Backend.class);
        states.put(Backend.CUDA, describeDevices());
        List<String> sets =
                NativeEngine.offered().stream().map(Engine::instructions).toList();
        states.put(
                Backend.NATIVE,
                NativeCheck.failure() != null
                        ? "unavailable: " + NativeCheck.failure()
                        : "available: " + String.join(", ", sets));
        states.put(Backend.JAVA, "available: Java " + Runtime.version().feature());
        return states;
    }

    private static String describeDevices() {
        if (CudaEngine.failure() != null) return "unavailable: " + CudaEngine.failure();
        List<String> usable = new ArrayList<>();
        String problem = "there is no device";
        for (int ordinal = 0; ordinal < CudaEngine.deviceCount(); ordinal++) {
            try {
                usable.add("device " + ordinal + ", " + new CudaEngine(ordinal, Kernels.AUTO).instructions());
            } catch (InputException unusable) {
                problem = String.valueOf(unusable.getMessage());
            }
        }
        return usable.isEmpty()
                ? "unavailable: " + problem
                : "available: " + String.join("; ", usable)
                        + (Nvrtc.FAILURE == null
                                ? "; compiled kernels"
                                : "; interpreted kernels, since " + Nvrtc.FAILURE);
    }
}

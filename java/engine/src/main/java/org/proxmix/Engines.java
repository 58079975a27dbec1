package org.proxmix;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.proxmix.api.Backend;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.compute.Engine;
import org.proxmix.compute.JavaEngine;
import org.proxmix.compute.NativeEngine;
import org.proxmix.report.Provenance;

/** Chooses the back end. */
final class Engines {
    private Engines() {}

    static Engine choose(Options options, Provenance provenance) {
        Engine engine = pick(options, provenance);
        provenance.fact("backend", engine.name());
        provenance.fact("instructions", engine.instructions());
        return engine;
    }

    private static Engine pick(Options options, Provenance provenance) {
        if (options.backend() == Backend.JAVA) return new JavaEngine();
        String failure = NativeEngine.failure();
        if (failure == null) return NativeEngine.offered().get(0);
        if (options.backend() == Backend.NATIVE)
            throw new InputException("--backend native", failure, "Or use --backend java");
        provenance.warn("Using the Java back end, which is slower, because " + failure + ".");
        return new JavaEngine();
    }

    static Map<Backend, String> describe() {
        Map<Backend, String> states = new EnumMap<>(Backend.class);
        List<String> sets =
                NativeEngine.offered().stream().map(Engine::instructions).toList();
        states.put(
                Backend.NATIVE,
                sets.isEmpty() ? "unavailable: " + NativeEngine.failure() : "available: " + String.join(", ", sets));
        states.put(Backend.JAVA, "available: Java " + Runtime.version().feature());
        return states;
    }
}

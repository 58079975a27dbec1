package org.proxmix.compute.jvm;

import org.proxmix.compute.Engine;
import org.proxmix.compute.Session;
import org.proxmix.compute.TiledRows;

/** The portable back end, and the reference for the others. */
public final class JavaEngine implements Engine {
    @Override
    public String name() {
        return "java";
    }

    @Override
    public String instructions() {
        return "jvm";
    }

    @Override
    public Session open(TiledRows rows, int threads) {
        return new JavaSession(rows, threads);
    }

    @Override
    public String toString() {
        return name();
    }
}

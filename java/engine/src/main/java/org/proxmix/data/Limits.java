package org.proxmix.data;

import org.proxmix.api.InputException;

/** What Proxmix refuses to take on. */
public final class Limits {
    private Limits() {}

    /** Refuses work that needs more memory than Java may still take. */
    public static void requireMemory(String place, long bytes, String remedy) {
        Runtime runtime = Runtime.getRuntime();
        long free = runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
        if (bytes <= free) return;
        throw new InputException(
                place,
                "this needs about " + (bytes >> 20) + " MB of memory, and " + (free >> 20) + " MB are free",
                remedy + ", or allow more memory, as in PROXMIX_JAVA_OPTS=-Xmx16g");
    }
}

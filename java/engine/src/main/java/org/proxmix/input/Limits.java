package org.proxmix.input;

import org.proxmix.api.InputException;
import org.proxmix.compute.RunFault;

/** What Proxmix refuses to take on. The manual lists these, with those of the model language. */
public final class Limits {
    public static final long FILE_BYTES = 16L << 30;
    public static final int ROWS = 100_000_000;
    public static final int COLUMNS = 2_000_000;
    public static final int CELL_CHARACTERS = 100_000;

    /** Of one row, and of a file that is read whole. */
    public static final int TEXT_CHARACTERS = 1 << 28;

    public static final int MODEL_CHARACTERS = 1 << 20;
    public static final int PARAMETERS = 200;
    public static final int RANDOM_EFFECTS = 40;
    public static final int SUBPOPULATIONS = 10;

    private Limits() {}

    public static void require(String place, long count, long most, String things) {
        if (count > most)
            throw new InputException(
                    place,
                    "there are more than " + most + " " + things + ", which is the limit",
                    "Check that this is the right file, or use a part of it");
    }

    /** Refuses work that needs more memory than Java may still take. */
    public static void requireMemory(String place, long bytes, String remedy) {
        if (bytes <= freeMemory()) return;
        System.gc();
        if (bytes <= freeMemory()) return;
        throw new RunFault(
                place,
                "this needs about " + (bytes >> 20) + " MB of memory, and " + (freeMemory() >> 20) + " MB are free",
                remedy + ", or allow more memory, as in PROXMIX_JAVA_OPTS=-Xmx16g");
    }

    private static long freeMemory() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }
}

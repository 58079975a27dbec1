package org.proxmix.resample;

import java.io.Serializable;
import java.util.List;
import java.util.function.BiConsumer;
import org.proxmix.infer.Outcome;

/** Machines that run numbered refits. The optional Spark module provides one, through {@link java.util.ServiceLoader}. */
public interface Cluster {
    /** A refit that depends only on its number. */
    interface Work extends Serializable {
        Outcome run(int number);
    }

    /** Returns once each number's outcome has been handed over, on the calling thread. */
    void run(String master, Work work, List<Integer> numbers, BiConsumer<Integer, Outcome> finished);
}

package org.proxmix.benchmarks;

import org.proxmix.api.Algorithm;
import org.proxmix.api.Backend;
import org.proxmix.api.Kernels;
import org.proxmix.api.Options;

/** The options that a benchmark's parameters stand for. */
final class Choices {
    private Choices() {}

    /** A back end and any kernels, as in NATIVE or CUDA:COMPILED; an algorithm and its batch, as in SAEM:0.1. */
    static Options of(String backend, String method) {
        String[] where = backend.split(":", -1);
        String[] how = method.split(":", -1);
        return Options.defaults()
                .withBackend(Backend.valueOf(where[0]))
                .withKernels(where.length > 1 ? Kernels.valueOf(where[1]) : Kernels.AUTO)
                .withAlgorithm(Algorithm.valueOf(how[0]))
                .withBatch(Double.parseDouble(how[1]));
    }
}

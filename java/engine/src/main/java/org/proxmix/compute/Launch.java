package org.proxmix.compute;

import org.jspecify.annotations.Nullable;

/**
 * What changes from one run of a program to the next.
 *
 * @param coefficients of the resident terms, as [predictor][term]
 * @param purpose below 256; it keeps apart the random streams of different programs
 * @param chosen the slots to run, in increasing order, or null for all
 */
public record Launch(
        double[] arguments, double[] coefficients, long seed, int iteration, int purpose, int @Nullable [] chosen) {}

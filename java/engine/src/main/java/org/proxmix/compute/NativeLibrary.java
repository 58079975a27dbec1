package org.proxmix.compute;

import org.jspecify.annotations.Nullable;

/** The entry points of {@code jni.cpp} and {@code class_archive.cpp} in {@code native/src}. */
final class NativeLibrary {
    /** Why the library did not load, or null if it did. */
    static final @Nullable String FAILURE = BundledFiles.load(System.mapLibraryName("proxmix"));

    private NativeLibrary() {}

    /** The instruction sets that this processor offers, best first; null past the last. */
    static native @Nullable String instructionSet(int index);

    static native long open(int instructionSet, int threads, int slots, int fields, int[] firstRow, double[] rows);

    static native void close(long session);

    static native int load(long session, int[] code, double[] constants, int[] sizes);

    static native void write(long session, int column, double[] values);

    static native double[] read(long session, int column);

    static native void setTerms(long session, double[] terms);

    static native double[] run(
            long session,
            int program,
            double[] arguments,
            double[] coefficients,
            int @Nullable [] chosen,
            long seed,
            int iteration,
            int purpose);

    /** It fills the given array, if that has the right length. */
    static native double[] emitted(long session, double[] room);

    static native void setCandidates(long session, double[] plain, long[] coded, int length);

    static native double[] products(long session, double[] vectors);

    static native void prefaultClassArchive();
}

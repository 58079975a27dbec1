package org.proxmix.compute;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.proxmix.program.Program;

/** The SIMD back end, on one instruction set. */
public final class NativeEngine implements Engine {
    private final int index;
    private final String instructions;

    private NativeEngine(int index, String instructions) {
        this.index = index;
        this.instructions = instructions;
    }

    /** Why the back end is unavailable, or null. */
    public static @Nullable String failure() {
        return NativeLibrary.FAILURE;
    }

    /** One engine for each instruction set that the processor offers, best first. */
    public static List<Engine> offered() {
        List<Engine> engines = new ArrayList<>();
        while (failure() == null) {
            String name = NativeLibrary.instructionSet(engines.size());
            if (name == null) break;
            engines.add(new NativeEngine(engines.size(), name));
        }
        return engines;
    }

    @Override
    public String name() {
        return "native";
    }

    @Override
    public String instructions() {
        return instructions;
    }

    @Override
    public Session open(TiledRows rows, int threads) {
        return new NativeSession(rows, index, Math.max(1, threads));
    }

    @Override
    public String toString() {
        return "native " + instructions;
    }

    private static final class NativeSession extends Session {
        private final long handle;
        private double[] emitted = {};

        NativeSession(TiledRows rows, int instructionSet, int threads) {
            super(rows);
            handle = NativeLibrary.open(instructionSet, threads, slots, rows.fields(), rows.firstRow(), rows.values());
        }

        @Override
        protected void writeColumn(int column, double[] values) {
            NativeLibrary.write(handle, column, values);
        }

        @Override
        protected double[] readColumn(int column) {
            return NativeLibrary.read(handle, column);
        }

        @Override
        protected void uploadTerms(double[] terms) {
            NativeLibrary.setTerms(handle, terms);
        }

        @Override
        protected int load(Program program) {
            int[] sizes = {
                program.registerCount(),
                program.columnCount(),
                program.channelCount(),
                program.summandCount(0),
                program.summandCount(1),
                program.summandCount(2)
            };
            return NativeLibrary.load(handle, program.code(), program.constants(), sizes);
        }

        @Override
        protected double[] execute(int program, Launch launch) {
            return NativeLibrary.run(
                    handle,
                    program,
                    launch.arguments(),
                    launch.coefficients(),
                    launch.chosen(),
                    launch.seed(),
                    launch.iteration(),
                    launch.purpose());
        }

        @Override
        protected double[] readEmitted() {
            emitted = NativeLibrary.emitted(handle, emitted);
            return emitted;
        }

        @Override
        protected void uploadCandidates(double[] plain, long[] coded, int length) {
            NativeLibrary.setCandidates(handle, plain, coded, length);
        }

        @Override
        protected double[] multiply(double[] vectors) {
            return NativeLibrary.products(handle, vectors);
        }

        @Override
        protected void release() {
            NativeLibrary.close(handle);
        }
    }

    /** Loads the library, which then makes the classes that are still to come load sooner. */
    public static void prefaultClassArchive() {
        if (failure() == null) NativeLibrary.prefaultClassArchive();
    }
}

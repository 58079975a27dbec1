package org.proxmix.compute;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.proxmix.math.Matrices;
import org.proxmix.program.Program;

/**
 * One study on one back end: rows, terms, candidates and columns stay resident, and programs run over them. Every
 * length is checked here, before a back end touches memory. A column holds one number for each slot and starts as
 * zeros. One thread uses a session at a time.
 */
public abstract class Session implements AutoCloseable {
    private final Map<Program, Integer> loaded = new HashMap<>();
    private final int fields;
    protected final int slots;
    protected final int paddedSlots;
    private int termCount;
    /** The candidate behind each product that a back end returns: those without codes come first. */
    private int[] candidateOrder = {};

    private int candidateLength;
    private boolean closed;

    protected Session(TiledRows rows) {
        slots = rows.slots();
        paddedSlots = TiledRows.padded(slots);
        fields = rows.fields();
    }

    public final void write(int column, double[] values) {
        require(column >= 0 && values.length == slots, "a column needs one value for each slot");
        writeColumn(column, Arrays.copyOf(values, paddedSlots));
    }

    public final double[] read(int column) {
        require(column >= 0, "a column's number is at least 0");
        return Arrays.copyOf(readColumn(column), slots);
    }

    /** Replaces the terms of the linear predictors; each has one value for each slot. */
    public final void setTerms(double[][] terms) {
        uploadTerms(flatten(terms, slots));
        termCount = terms.length;
    }

    public final Sums run(Program program, Launch launch) {
        require(launch.arguments().length >= program.argumentCount(), "too few arguments");
        require(launch.coefficients().length >= program.predictorCount() * termCount, "too few coefficients");
        require(launch.purpose() >= 0 && launch.purpose() < 256, "the purpose is out of range");
        int[] chosen = launch.chosen();
        if (chosen != null) {
            require(program.channelCount() == 0, "a program that emits rows runs on all slots");
            require(increasesWithin(chosen, slots), "chosen slots must increase and exist");
            if (chosen.length == 0) return new Sums(program, termCount, new double[Sums.start(program, termCount, 3)]);
        }
        return new Sums(program, termCount, execute(handle(program), launch));
    }

    /** Lets the back end compile a program that is about to run many times, while the caller goes on. */
    public final void prepare(Program program) {
        handle(program);
    }

    private int handle(Program program) {
        requireOpen();
        Integer handle = loaded.get(program);
        if (handle == null) {
            require(program.fieldCount() <= fields && program.poolsFit(slots), "the program is for other data");
            handle = load(program);
            loaded.put(program, handle);
        }
        return handle;
    }

    private static boolean increasesWithin(int[] chosen, int limit) {
        int previous = -1;
        for (int slot : chosen) {
            if (slot <= previous) return false;
            previous = slot;
        }
        return previous < limit;
    }

    /** What the last program with channels emitted, in the layout of {@link TiledRows#index}. The next run may overwrite it. */
    public final double[] emitted() {
        requireOpen();
        return readEmitted();
    }

    /** Replaces the candidate covariates, which all have the given length. */
    public final void setCandidates(List<CodedVector> candidates, int length) {
        require(length > 0, "candidates need a length");
        int[] plain = Matrices.indices(candidates.size(), j -> candidates.get(j).codes() == null);
        int[] coded = Matrices.indices(candidates.size(), j -> candidates.get(j).codes() != null);
        int words = TiledRows.padded(length) / Program.LANES;
        long[] packed = new long[Math.multiplyExact(coded.length, CodedVector.LEVELS + words)];
        int at = 0;
        for (int j : coded) {
            long[] codes = Objects.requireNonNull(candidates.get(j).codes());
            require(
                    codes.length == words && candidates.get(j).levels().length == CodedVector.LEVELS,
                    "a coded vector has the wrong length");
            for (double level : candidates.get(j).levels()) packed[at++] = Double.doubleToRawLongBits(level);
            System.arraycopy(codes, 0, packed, at, words);
            at += words;
        }
        uploadCandidates(
                flatten(
                        Arrays.stream(plain)
                                .mapToObj(j -> candidates.get(j).levels())
                                .toArray(double[][]::new),
                        length),
                packed,
                TiledRows.padded(length));
        candidateOrder =
                IntStream.concat(Arrays.stream(plain), Arrays.stream(coded)).toArray();
        candidateLength = length;
    }

    /** The scalar product of each vector with each candidate, as [vector][candidate]. */
    public final double[][] products(double[][] vectors) {
        double[] flat = flatten(vectors, candidateLength);
        int candidateCount = candidateOrder.length;
        double[][] products = new double[vectors.length][candidateCount];
        if (candidateCount == 0 || vectors.length == 0) return products;
        double[] all = multiply(flat);
        for (int i = 0; i < all.length; i++) products[i / candidateCount][candidateOrder[i % candidateCount]] = all[i];
        return products;
    }

    /** Does work that only reads columns and takes products, so that a journal can keep its small result in their place. */
    public double[] summarize(Supplier<double[]> reading) {
        return reading.get();
    }

    private double[] flatten(double[][] vectors, int length) {
        requireOpen();
        int padded = TiledRows.padded(length);
        double[] flat = new double[Math.multiplyExact(vectors.length, padded)];
        for (int i = 0; i < vectors.length; i++) {
            require(vectors[i].length == length, "a vector has the wrong length");
            System.arraycopy(vectors[i], 0, flat, i * padded, length);
        }
        return flat;
    }

    private void require(boolean holds, String otherwise) {
        requireOpen();
        if (!holds) throw new IllegalArgumentException(otherwise);
    }

    private void requireOpen() {
        if (closed) throw new IllegalStateException("the session is closed");
    }

    @Override
    public final void close() {
        if (closed) return;
        closed = true;
        release();
    }

    // Arrays below are padded to whole tiles.

    protected abstract void writeColumn(int column, double[] values);

    protected abstract double[] readColumn(int column);

    protected abstract void uploadTerms(double[] terms);

    protected abstract int load(Program program);

    protected abstract double[] execute(int program, Launch launch);

    protected abstract double[] readEmitted();

    /** A coded candidate is the bits of its four levels, and then its codes. */
    protected abstract void uploadCandidates(double[] plain, long[] coded, int length);

    protected abstract double[] multiply(double[] vectors);

    protected abstract void release();
}

package org.proxmix.data.genotype;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import org.proxmix.api.InputException;
import org.proxmix.input.InputFiles;

/** The genotypes of a file. They stay on disk, and are read a block at a time, by any number of threads. */
public final class Genotypes {
    /** A block holds about so many counts if it is decoded whole, which is 4 MB. */
    private static final int COUNTS_IN_BLOCK = 1 << 19;

    /** Hard calls are never decoded, and a block of them should stay in the processor's cache. */
    private static final int BYTES_OF_CALLS = 1 << 20;

    private static final int LEAST_CALLS = 256;
    private static final int MOST_IN_BLOCK = 2048;

    /** Fills a buffer from a place in a file. */
    interface Storage {
        void read(ByteBuffer into, long from) throws IOException;
    }

    private final Path file;
    private final Storage storage;
    private final VariantList variants;
    private final int samples;
    private final int blockSize;

    /** Where each variant starts in the storage, and then where the last one ends. */
    private final IntToLongFunction offsets;

    private final IntFunction<VariantBlock.Encoding> encodingOfBlock;

    /** The variants that count the other allele than their file does. They are set before any thread reads. */
    private final BitSet turned = new BitSet();

    Genotypes(
            Path file,
            Storage storage,
            VariantList variants,
            int samples,
            int blockSize,
            IntToLongFunction offsets,
            IntFunction<VariantBlock.Encoding> encodingOfBlock) {
        if (samples == 0 || variants.size() == 0)
            throw new InputException(
                    file.toString(),
                    "there are no " + (variants.size() == 0 ? "variants" : "samples"),
                    "Export the genotypes again");
        variants.finish();
        this.file = file;
        this.storage = storage;
        this.variants = variants;
        this.samples = samples;
        this.blockSize = blockSize;
        this.offsets = offsets;
        this.encodingOfBlock = encodingOfBlock;
    }

    /** For dosages, or for any other numbers. */
    public static int denseBlockSize(int samples) {
        return Math.max(1, Math.min(MOST_IN_BLOCK, COUNTS_IN_BLOCK / Math.max(1, samples)));
    }

    static int callsBlockSize(int samples) {
        return Math.max(LEAST_CALLS, Math.min(MOST_IN_BLOCK, BYTES_OF_CALLS / (samples / 4 + 1)));
    }

    /** A user's file is open only while it is read. */
    static Storage inPlace(Path file) {
        return (into, from) -> {
            try (FileChannel channel = FileChannel.open(file)) {
                readFully(channel, into, from);
            }
        };
    }

    static void readFully(FileChannel channel, ByteBuffer into, long from) throws IOException {
        while (into.hasRemaining()) {
            if (channel.read(into, from + into.position()) < 0) throw new EOFException("it is cut short");
        }
    }

    public VariantList variants() {
        return variants;
    }

    Path file() {
        return file;
    }

    /** Has a variant count its other allele from now on. */
    void turn(int variant, String counted) {
        variants.setAlleles(variant, counted, variants.get(variant).allele());
        turned.flip(variant);
    }

    public int blocks() {
        return (variants.size() + blockSize - 1) / blockSize;
    }

    public int first(int block) {
        return block * blockSize;
    }

    public VariantBlock block(int block) {
        return read(first(block), Math.min(blockSize, variants.size() - first(block)));
    }

    /** Whether some samples have one chromosome there, which counts twice. A .bed or .raw file does not say. */
    public boolean hasHaploids(int variant) {
        VariantBlock own = read(variant, 1);
        return (own.encoding() == VariantBlock.Encoding.CALLS || own.encoding() == VariantBlock.Encoding.DOSAGES)
                ? variants.haploid.get(variant)
                : BgenProbabilities.hasHaploids(own, 0);
    }

    /** See {@link VariantBlock#counts}. */
    public double[] counts(int variant, int[] chosen) {
        return read(variant, 1).counts(0, chosen);
    }

    private VariantBlock read(int first, int count) {
        long from = offsets.applyAsLong(first);
        int[] starts = new int[count + 1];
        Arrays.setAll(starts, j -> Math.toIntExact(offsets.applyAsLong(first + j) - from));
        // Readers of whole words may look past the end.
        byte[] bytes = new byte[starts[count] + Long.BYTES];
        try {
            storage.read(ByteBuffer.wrap(bytes, 0, starts[count]), from);
        } catch (IOException cause) {
            throw InputFiles.unreadable(file, cause);
        }
        VariantBlock.Encoding encoding = encodingOfBlock.apply(first / blockSize);
        BitSet own = turned.get(first, first + count);
        if (encoding == VariantBlock.Encoding.CALLS) {
            own.stream().forEach(j -> swapHomozygotes(bytes, starts[j], starts[j + 1]));
            own.clear();
        }
        return new VariantBlock(encoding, bytes, starts, samples, file.toString(), own);
    }

    /** The two-bit codes 00 and 11 change places. */
    private static void swapHomozygotes(byte[] calls, int start, int end) {
        for (int at = start; at < end; at++) {
            int alike = ~(calls[at] ^ (calls[at] >> 1)) & 0b01_01_01_01;
            calls[at] ^= (byte) (alike | (alike << 1));
        }
    }
}

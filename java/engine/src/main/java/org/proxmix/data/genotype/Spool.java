package org.proxmix.data.genotype;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.proxmix.api.InputException;

/**
 * Copies the genotypes of a file that can be read only from start to end into a temporary one, in blocks. The system removes
 * that file when nothing uses it any more.
 */
final class Spool {
    private final Path source;
    private final int samples;
    private final int blockSize;
    private final FileChannel channel;
    private final VariantList variants = new VariantList();
    private final List<float[]> waiting = new ArrayList<>();
    private final List<Long> blockStarts = new ArrayList<>(List.of(0L));
    private final BitSet hasDosages = new BitSet();

    Spool(Path source, int samples) {
        this.source = source;
        this.samples = samples;
        blockSize = Genotypes.denseBlockSize(samples);
        try {
            channel = FileChannel.open(
                    Files.createTempFile("proxmix", ".genotypes"),
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException cause) {
            throw unwritable(cause);
        }
    }

    private InputException unwritable(IOException cause) {
        return new InputException(
                source.toString(),
                "its genotypes cannot be copied to the temporary folder (" + cause.getMessage() + ")",
                "Name a folder with room, as in PROXMIX_JAVA_OPTS=-Djava.io.tmpdir=/scratch, or convert the file to .bed or .bgen");
    }

    /** It takes over the counts, in which NaN is missing. */
    void add(Variant variant, String other, float[] counts) {
        variants.add(variant.name(), variant.allele(), other, variant.chromosome(), variant.position());
        waiting.add(counts);
        if (waiting.size() == blockSize) flush();
    }

    /** Of the variant that was added last. */
    void markHaploid() {
        variants.haploid.set(variants.size() - 1);
    }

    private static boolean areCalls(float[] counts) {
        for (float count : counts) {
            if (!(Float.isNaN(count) || count == 0 || count == 1 || count == 2)) return false;
        }
        return true;
    }

    private int length(int block) {
        return hasDosages.get(block) ? Float.BYTES * samples : (samples + 3) / 4;
    }

    private void flush() {
        int block = blockStarts.size() - 1;
        hasDosages.set(block, !waiting.stream().allMatch(Spool::areCalls));
        ByteBuffer bytes = ByteBuffer.allocate(waiting.size() * length(block));
        for (int j = 0; j < waiting.size(); j++) {
            float[] counts = waiting.get(j);
            if (hasDosages.get(block)) bytes.asFloatBuffer().put(j * samples, counts);
            else pack(counts, bytes.array(), j * length(block));
        }
        try {
            while (bytes.hasRemaining()) channel.write(bytes);
        } catch (IOException cause) {
            throw unwritable(cause);
        }
        blockStarts.add(blockStarts.get(block) + bytes.capacity());
        waiting.clear();
    }

    private static void pack(float[] counts, byte[] calls, int start) {
        for (int i = 0; i < counts.length; i++) {
            int code = Float.isNaN(counts[i]) ? 1 : 0b00_10_11 >> (2 * (int) counts[i]) & 3;
            calls[start + i / 4] |= (byte) (code << (2 * (i % 4)));
        }
    }

    Genotypes finish() {
        flush();
        return new Genotypes(
                source,
                (into, from) -> Genotypes.readFully(channel, into, from),
                variants,
                samples,
                blockSize,
                j -> blockStarts.get(j / blockSize) + (long) (j % blockSize) * length(j / blockSize),
                block -> hasDosages.get(block) ? VariantBlock.Encoding.DOSAGES : VariantBlock.Encoding.CALLS);
    }
}

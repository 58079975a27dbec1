package org.proxmix.data.genotype;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.proxmix.math.Matrices;

/**
 * Some adjacent variants as they are stored, which any thread or machine can decode.
 *
 * @param starts where each variant's bytes begin, and then where the last one's end
 * @param source the file, for messages
 * @param turned the variants that count the other allele than the one that is stored; calls are turned in their bytes instead
 */
public record VariantBlock(Encoding encoding, byte[] bytes, int[] starts, int samples, String source, BitSet turned)
        implements Serializable {
    public enum Encoding {
        /** Four samples to a byte, lowest bits first, coded as in a .bed file. */
        CALLS,
        /** A float for each sample. */
        DOSAGES,
        BGEN,
        BGEN_ZLIB,
        BGEN_ZSTD
    }

    private static final double[] COPIES = {2, Double.NaN, 1, 0};

    /** What a two-bit code counts; NaN if it is missing. */
    public static double copies(int code) {
        return COPIES[code];
    }

    static int code(byte[] calls, int start, int sample) {
        return calls[start + (sample >> 2)] >> ((sample & 3) << 1) & 3;
    }

    public int size() {
        return starts.length - 1;
    }

    /** The copies of the counted allele in some of the samples; NaN where missing. */
    public double[] counts(int variant, int[] chosen) {
        int start = starts[variant];
        double[] counts = new double[chosen.length];
        if (encoding == Encoding.CALLS) {
            for (int i = 0; i < counts.length; i++) counts[i] = COPIES[code(bytes, start, chosen[i])];
        } else if (encoding == Encoding.DOSAGES) {
            ByteBuffer floats = ByteBuffer.wrap(bytes);
            for (int i = 0; i < counts.length; i++) counts[i] = floats.getFloat(start + Float.BYTES * chosen[i]);
        } else {
            counts = Matrices.select(BgenProbabilities.dosages(this, start), chosen);
        }
        if (turned.get(variant)) {
            for (int i = 0; i < counts.length; i++) counts[i] = 2 - counts[i];
        }
        return counts;
    }
}

package org.proxmix.data.genotype;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The copies of one allele in each sample of a genotype file.
 *
 * @param allele the one that is counted
 * @param chromosome empty if the file does not say
 * @param calls four samples to a byte, lowest bits first, coded as in a .bed file; null if there are dosages
 * @param dosages NaN where missing
 */
public record Variant(
        String name,
        String allele,
        String chromosome,
        long position,
        byte @Nullable [] calls,
        float @Nullable [] dosages) {
    /** What each two-bit code counts. */
    private static final double[] COPIES = {2, Double.NaN, 1, 0};

    /** Packs the counts if they are all 0, 1, 2 or missing. */
    static Variant of(String name, String allele, String chromosome, long position, float[] counts) {
        byte[] calls = new byte[(counts.length + 3) / 4];
        for (int i = 0; i < counts.length; i++) {
            int whole = (int) counts[i];
            boolean missing = Float.isNaN(counts[i]);
            if (!missing && ((float) whole != counts[i] || whole < 0 || whole > 2))
                return new Variant(name, allele, chromosome, position, null, counts.clone());
            int code = missing ? 1 : 0b00_10_11 >> (2 * whole) & 3;
            calls[i / 4] |= (byte) (code << (2 * (i % 4)));
        }
        return new Variant(name, allele, chromosome, position, calls, null);
    }

    public static double[] copiesByCode() {
        return COPIES.clone();
    }

    public static int code(byte[] calls, int sample) {
        return calls[sample >> 2] >> ((sample & 3) << 1) & 3;
    }

    /** NaN if missing. */
    public double count(int sample) {
        return calls != null ? COPIES[code(calls, sample)] : Objects.requireNonNull(dosages)[sample];
    }

    Variant named(String other) {
        return new Variant(other, allele, chromosome, position, calls, dosages);
    }
}

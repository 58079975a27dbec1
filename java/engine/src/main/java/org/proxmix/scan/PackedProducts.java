package org.proxmix.scan;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.proxmix.data.genotype.VariantBlock;

/**
 * Products of hard calls with vectors, without unpacking them. For each byte of four samples, a table gives the sum for all 256
 * values; the tables of one word serve a whole block of variants while they are in the cache.
 */
final class PackedProducts {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int IN_WORD = 32;
    private static final int CODES = 4;
    private static final int BYTE_VALUES = 256;
    private static final int HALF_VALUES = 16;

    /** Short calls are compiled whole, and soon. */
    private static final int WORDS_A_CALL = 8;

    /** As [word][variant]. */
    private final long[][] words;

    /** By word, the low bit of each sample that is a subject. */
    private final long[] present;

    private final int[] samples;

    /** The samples are the subjects'. */
    PackedProducts(VariantBlock block, int[] samples) {
        this.samples = samples;
        present = new long[(block.samples() + IN_WORD - 1) / IN_WORD];
        for (int sample : samples) present[sample / IN_WORD] |= 1L << (2 * (sample % IN_WORD));
        words = new long[present.length][];
        for (int w = 0; w < words.length; w++)
            words[w] = words(block.bytes(), block.starts(), present[w] == 0 ? 0 : block.size(), w);
    }

    private static long[] words(byte[] bytes, int[] starts, int count, int word) {
        long[] words = new long[count];
        for (int j = 0; j < count; j++) words[j] = (long) WORDS.get(bytes, starts[j] + word * Long.BYTES);
        return words;
    }

    /** How many subjects have each code, as [code][variant]. */
    int[][] counts(int variants) {
        int[][] counts = new int[CODES][variants];
        for (int w = 0; w < words.length; w++) count(words[w], present[w], counts[1], counts[2], counts[3]);
        Arrays.setAll(counts[0], j -> samples.length - counts[1][j] - counts[2][j] - counts[3][j]);
        return counts;
    }

    private static void count(long[] words, long mask, int[] ones, int[] twos, int[] threes) {
        for (int j = 0; j < words.length; j++) {
            long low = words[j] & mask;
            long high = words[j] >>> 1 & mask;
            ones[j] += Long.bitCount(low & ~high);
            twos[j] += Long.bitCount(high & ~low);
            threes[j] += Long.bitCount(high & low);
        }
    }

    /** By sample, with zeros for those that are no subjects. */
    double[] bySample(double[] bySubject) {
        double[] values = new double[present.length * IN_WORD];
        for (int i = 0; i < samples.length; i++) values[samples[i]] = bySubject[i];
        return values;
    }

    /** For each variant, the sum of a vector by sample times the level of each sample's code. */
    double[] products(double[] vector, double[] levels, int variants) {
        double[] sums = new double[variants];
        for (int w = 0; w < words.length; w += WORDS_A_CALL)
            add(w, Math.min(words.length, w + WORDS_A_CALL), vector, levels, sums);
        return sums;
    }

    /** The table is made here so that the compiler knows its length, and checks no index. */
    private void add(int first, int end, double[] vector, double[] levels, double[] sums) {
        double[] table = new double[Long.BYTES * BYTE_VALUES];
        double[] halves = new double[2 * HALF_VALUES];
        for (int w = first; w < end; w++) {
            if (present[w] == 0) continue;
            for (int b = 0; b < Long.BYTES; b++)
                fill(table, b * BYTE_VALUES, halves, vector, w * IN_WORD + b * CODES, levels);
            long[] own = words[w];
            for (int j = 0; j < own.length; j++) {
                int low = (int) own[j];
                int high = (int) (own[j] >>> 32);
                sums[j] += ((table[low & 255] + table[256 + (low >>> 8 & 255)])
                                + (table[512 + (low >>> 16 & 255)] + table[768 + (low >>> 24)]))
                        + ((table[1024 + (high & 255)] + table[1280 + (high >>> 8 & 255)])
                                + (table[1536 + (high >>> 16 & 255)] + table[1792 + (high >>> 24)]));
            }
        }
    }

    /** The sum for a byte is that of its two halves, each of two samples. */
    private static void fill(double[] table, int start, double[] halves, double[] vector, int sample, double[] levels) {
        for (int e = 0; e < HALF_VALUES; e++) {
            halves[e] = levels[e & 3] * vector[sample] + levels[e >> 2] * vector[sample + 1];
            halves[HALF_VALUES + e] = levels[e & 3] * vector[sample + 2] + levels[e >> 2] * vector[sample + 3];
        }
        for (int e = 0; e < BYTE_VALUES; e++) table[start + e] = halves[e & 15] + halves[HALF_VALUES + (e >> 4)];
    }

    /** The samples whose calls are missing in a variant; there are so many. */
    int[] missing(int variant, int count) {
        int[] missing = new int[count];
        for (int w = 0, found = 0; found < count; w++) {
            if (present[w] == 0) continue;
            for (long bits = words[w][variant] & ~(words[w][variant] >>> 1) & present[w]; bits != 0; bits &= bits - 1)
                missing[found++] = w * IN_WORD + Long.numberOfTrailingZeros(bits) / 2;
        }
        return missing;
    }
}

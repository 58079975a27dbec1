package org.proxmix.math;

import java.util.SplittableRandom;

/** Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), with the same conversions as the kernels' {@code random.h}. */
public final class Philox {
    /** 1 / (k (k + 1)) from k = 1. */
    private static final double[] SERIES = new double[16];

    static {
        for (int k = 1; k <= SERIES.length; k++) SERIES[k - 1] = 1.0 / (k * (k + 1));
    }

    private Philox() {}

    /** Fills four uniforms in (0, 1), a pure function of the seed and the four counter words. */
    public static void uniforms(long seed, int word0, int word1, int word2, int word3, double[] result) {
        long low = 0xffffffffL;
        long key0 = seed;
        long key1 = seed >>> 32;
        // A word is the low half of its long, and only the factors need the high half cleared.
        long a = word0 & low;
        long b = word1;
        long c = word2 & low;
        long d = word3;
        for (int round = 0; round < 10; round++) {
            long first = a * 0xD2511F53L;
            long second = c * 0xCD9E8D57L;
            a = ((second >>> 32) ^ b ^ key0) & low;
            b = second;
            c = ((first >>> 32) ^ d ^ key1) & low;
            d = first;
            key0 += 0x9E3779B9L;
            key1 += 0xBB67AE85L;
        }
        result[0] = uniform(a);
        result[1] = uniform(b & low);
        result[2] = uniform(c);
        result[3] = uniform(d & low);
    }

    private static double uniform(long word) {
        return ((double) word + 0.5) * 0x1p-32;
    }

    /** Turns the pair of uniforms that starts at i into standard normals (Box and Muller 1958). */
    public static void toNormals(double[] values, int i) {
        double radius = Math.sqrt(-2 * Math.log(values[i]));
        double angle = 2 * Math.PI * (values[i + 1] - 0.5);
        // Taylor series at a quarter of the angle, doubled twice.
        double x = angle / 4;
        double z = x * x;
        double sine = 1;
        double cosine = 1;
        for (int k = SERIES.length - 2; k >= 0; k -= 2) {
            sine = 1 - sine * (z * SERIES[k + 1]);
            cosine = 1 - cosine * (z * SERIES[k]);
        }
        sine *= x;
        double halfSine = 2 * sine * cosine;
        double halfCosine = (cosine - sine) * (cosine + sine);
        values[i] = radius * (halfCosine - halfSine) * (halfCosine + halfSine);
        values[i + 1] = radius * 2 * halfSine * halfCosine;
    }

    /** A fast generator for work in Java, seeded by one counter, so that it depends on nothing drawn before. */
    public static SplittableRandom stream(long seed, int iteration, int unit, int purpose) {
        double[] words = new double[4];
        uniforms(seed, 0, iteration, unit, purpose, words);
        return new SplittableRandom((long) (words[0] * 0x1p32) << 32 | (long) (words[1] * 0x1p32));
    }
}

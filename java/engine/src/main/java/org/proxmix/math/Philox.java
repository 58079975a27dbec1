package org.proxmix.math;

import java.util.SplittableRandom;

/** Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), with the same conversions as the kernels' {@code random.h}. */
public final class Philox {
    private Philox() {}

    /** Fills four uniforms in (0, 1), a pure function of the seed and the four counter words. */
    public static void uniforms(long seed, int word0, int word1, int word2, int word3, double[] result) {
        int key0 = (int) seed;
        int key1 = (int) (seed >>> 32);
        for (int round = 0; round < 10; round++) {
            long first = Integer.toUnsignedLong(word0) * 0xD2511F53L;
            long second = Integer.toUnsignedLong(word2) * 0xCD9E8D57L;
            word0 = (int) (second >>> 32) ^ word1 ^ key0;
            word1 = (int) second;
            word2 = (int) (first >>> 32) ^ word3 ^ key1;
            word3 = (int) first;
            key0 += 0x9E3779B9;
            key1 += 0xBB67AE85;
        }
        result[0] = uniform(word0);
        result[1] = uniform(word1);
        result[2] = uniform(word2);
        result[3] = uniform(word3);
    }

    private static double uniform(int word) {
        return ((double) Integer.toUnsignedLong(word) + 0.5) * 0x1p-32;
    }

    /** Turns two pairs of uniforms into standard normals (Box and Muller 1958). */
    public static void toNormals(double[] values) {
        for (int i = 0; i < 4; i += 2) {
            double radius = Math.sqrt(-2 * Math.log(values[i]));
            double angle = 2 * Math.PI * (values[i + 1] - 0.5);
            values[i] = radius * Math.cos(angle);
            values[i + 1] = radius * Math.sin(angle);
        }
    }

    /** A fast generator for work in Java, seeded by one counter, so that it depends on nothing drawn before. */
    public static SplittableRandom stream(long seed, int iteration, int unit, int purpose) {
        double[] words = new double[4];
        uniforms(seed, 0, iteration, unit, purpose, words);
        return new SplittableRandom((long) (words[0] * 0x1p32) << 32 | (long) (words[1] * 0x1p32));
    }
}

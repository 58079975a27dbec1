package org.proxmix.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;

class MathTest {
    /** The third known answer of the Random123 distribution, whose words are digits of pi. */
    @Test
    void philoxGivesThePublishedWords() {
        double[] uniforms = new double[4];
        Philox.uniforms(0x299f31d0a4093822L, 0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344, uniforms);
        assertArrayEquals(
                new long[] {0xd16cfe09L, 0x94fdccebL, 0x5001e420L, 0x24126ea1L},
                Arrays.stream(uniforms).mapToLong(u -> (long) (u * 0x1p32)).toArray());
    }

    /** The larger size goes through jblas. */
    @ParameterizedTest
    @ValueSource(ints = {1, 7, 300})
    void choleskySolvesAndRefusesIndefiniteMatrices(int size) {
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) matrix[i][j] = Math.pow(0.6, Math.abs(i - j));
        }
        double[] x = new SplittableRandom(2).doubles(size).toArray();
        Fixtures.assertClose(x, Cholesky.of(matrix).solve(Matrices.times(matrix, x)), 1e-10);

        matrix[size - 1][size - 1] = -1;
        assertNull(Cholesky.tryOf(matrix));
    }
}

package org.proxmix.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.proxmix.Fixtures;
import org.proxmix.input.Numbers;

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

    @Test
    void probitIsTheNormalQuantile() {
        for (double share : new double[] {1e-9, 1e-4, 0.02, 0.03, 0.4, 0.5, 0.9, 0.999})
            assertEquals(Normal.quantile(share), Probit.of(share), 1e-7);
    }

    @Test
    void partialSortingFindsTheQuantilesOfAFullSort() {
        SplittableRandom random = new SplittableRandom(1);
        double[] shares = {0, 0.05, 0.5, 0.95, 1};
        double[] odd = {Double.NaN, Double.POSITIVE_INFINITY, 1, 1e300};
        for (int trial = 0; trial < 300; trial++) {
            double other = odd[trial % odd.length];
            double[] values = DoubleStream.generate(
                            () -> random.nextInt(8) == 0 ? other : Math.exp(3 * random.nextGaussian()))
                    .limit(1 + trial / 3)
                    .toArray();
            assertArrayEquals(
                    Arrays.stream(shares)
                            .map(share -> Quantiles.of(Quantiles.sorted(values), share))
                            .toArray(),
                    new QuantileFinder(values.length).of(values, shares));
        }
    }

    @Test
    void aSpectrumRebuildsItsMatrixInDecreasingOrder() {
        SplittableRandom random = new SplittableRandom(2);
        for (int size : new int[] {1, 2, 7, 24, 25}) {
            double[][] matrix = Matrices.symmetric(
                    random.doubles(Matrices.packedLength(size), -1, 1).toArray());
            Spectrum spectrum =
                    Spectrum.of(matrix, random.doubles(size, 0.1, 10).toArray());
            double[][] rebuilt = spectrum.with(value -> value);
            for (int i = 0; i < size; i++) {
                assertArrayEquals(matrix[i], rebuilt[i], 1e-11);
                assertArrayEquals(
                        Matrices.identity(size)[i], Matrices.times(spectrum.vectors(), spectrum.vectors()[i]), 1e-12);
                assertTrue(i == 0 || spectrum.values()[i] <= spectrum.values()[i - 1]);
            }
        }
    }

    @Test
    void numbersAreReadToTheLastBit() {
        SplittableRandom random = new SplittableRandom(3);
        for (int trial = 0; trial < 20_000; trial++) {
            String text = String.format(
                    Locale.ROOT,
                    "%." + random.nextInt(18) + "E",
                    random.nextGaussian() * Math.pow(10, random.nextInt(-25, 25)));
            assertEquals(Double.parseDouble(text), Numbers.parse(text), text);
        }
    }
}

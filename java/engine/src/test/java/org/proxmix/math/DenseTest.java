package org.proxmix.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DenseTest {
    private final SplittableRandom random = new SplittableRandom(2);

    private double[][] random(int rows, int columns) {
        return Stream.generate(() -> random.doubles(columns, -1, 1).toArray())
                .limit(rows)
                .toArray(double[][]::new);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void productsAndLeadingEigenvaluesAreThoseOfCommonsMath(boolean blas) {
        double[][] left = random(50, 30);
        double[][] right = random(4, 30);
        RealMatrix matrix = new Array2DRowRealMatrix(left);
        double[][] expected =
                matrix.multiply(new Array2DRowRealMatrix(right).transpose()).getData();
        for (int j = 0; j < left.length; j++)
            assertArrayEquals(expected[j], Dense.products(left, right, blas)[j], 1e-12);

        float[] gram = new float[30 * 30];
        for (double[] row : left) {
            float[] vector = new float[row.length];
            for (int i = 0; i < row.length; i++) vector[i] = (float) row[i];
            Dense.addGram(List.of(vector), gram, blas);
        }
        EigenDecomposition exact = new EigenDecomposition(matrix.transpose().multiply(matrix));
        Lanczos leading = Lanczos.of(gram, 30, 3);
        assertArrayEquals(Arrays.copyOf(exact.getRealEigenvalues(), 3), leading.values(), 1e-4);
        assertEquals(1, Math.abs(Matrices.dot(exact.getEigenvector(0).toArray(), leading.vectors()[0])), 1e-6);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void sumsOfOuterProductsAreThoseOfCommonsMath(boolean blas) {
        double[][] vectors = random(9, 40);
        double[][] weights = random(2, 40);
        RealMatrix matrix = new Array2DRowRealMatrix(vectors);
        double[][] plain = matrix.multiply(matrix.transpose()).getData();
        double[][] weighed = matrix.multiply(new DiagonalMatrix(weights[1]))
                .multiply(matrix.transpose())
                .getData();
        double[][] gram = Dense.gram(Matrices.transposed(vectors), blas ? Integer.MAX_VALUE : 1);
        for (int k = 0; k < vectors.length; k++) {
            assertArrayEquals(Arrays.copyOf(plain[k], k + 1), Arrays.copyOf(gram[k], k + 1), 1e-12);
            assertArrayEquals(weighed[k], Dense.weighedProducts(vectors, weights, blas)[1][k], 1e-12);
        }
    }

    @Test
    void theNormalTailKeepsFiveDigitsOnBothSidesOfItsTable() {
        for (double z = 0; z < 36; z += 0.37)
            assertEquals(Math.log(2 * new NormalDistribution().cumulativeProbability(-z)), Normal.logP(z), 1e-5);
        assertEquals(1.959964, Normal.critical(0.05), 1e-5);
    }
}

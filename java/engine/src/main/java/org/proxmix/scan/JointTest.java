package org.proxmix.scan;

import java.util.Arrays;
import java.util.List;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Normal;

/**
 * The test of a term on all of some correlated parameters at once. It joins the score tests along their directions: with z the
 * deviates and R their correlation, z' R^-1 z is chi-squared with a degree of freedom for each direction.
 */
public final class JointTest {
    private final Correlated set;
    private final Findings found;

    /** The places of the directions' tests among the findings. */
    private final int[] tests;

    private final int[] leads;

    /** Of R, which is near the identity; the ranks, and the terms that are fitted, move it. */
    private final Cholesky correlation;

    JointTest(Correlated set, int[] tests, List<ScoreTest> all, Findings found) {
        this.set = set;
        this.tests = tests;
        this.found = found;
        leads = Arrays.stream(tests).map(test -> all.get(test).parameter).toArray();
        double[][] matrix = Matrices.identity(tests.length);
        for (int k = 0; k < tests.length; k++) {
            for (int l = 0; l < k; l++) {
                double[] first = all.get(tests[k]).tested();
                double[] second = all.get(tests[l]).tested();
                double cosine = Matrices.dot(first, second)
                        / Math.sqrt(Matrices.dot(first, first) * Matrices.dot(second, second));
                matrix[k][l] = Double.isFinite(cosine) ? cosine : 0;
            }
        }
        correlation = Cholesky.damped(matrix, Matrices.diagonal(matrix), 0);
    }

    public Correlated set() {
        return set;
    }

    /** The parameters that add a direction. */
    int[] leads() {
        return leads.clone();
    }

    public int freedom() {
        return tests.length;
    }

    /** Of the ranks; NaN if the row has no test along some direction. */
    double chiSquared(int row) {
        double[] deviates = new double[tests.length];
        Arrays.setAll(deviates, k -> found.deviates[tests[k]][row]);
        double[] whitened = correlation.whiten(deviates);
        return Matrices.dot(whitened, whitened);
    }

    /** The score statistic, which is not from ranks. A direction without a test adds nothing. */
    double statistic(int row) {
        double sum = 0;
        for (int test : tests) {
            if (!Float.isNaN(found.deviates[test][row]))
                sum += Math.pow(found.effects[test][row] / found.errors[test][row], 2);
        }
        return sum;
    }

    /**
     * The log of the chance of a larger chi-squared, which never underflows. With h half of it, that is exp(-h) times the sum of
     * h^a / Gamma(a + 1) over a = freedom / 2 - 1, - 2 ... down to 0, or down to 1/2 with the tail of one degree added.
     */
    public static double logP(double chiSquared, int freedom) {
        double half = chiSquared / 2;
        boolean even = freedom % 2 == 0;
        double sum = even ? 0 : Math.exp(Normal.logP(Math.sqrt(chiSquared)) + half);
        double addend = even ? 1 : 2 * Math.sqrt(half / Math.PI);
        for (int twice = freedom % 2; twice < freedom; twice += 2) {
            sum += addend;
            addend *= half / (twice / 2.0 + 1);
        }
        return Math.min(0, Math.log(sum) - half);
    }
}

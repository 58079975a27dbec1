package org.proxmix.scan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.proxmix.candidate.Census;
import org.proxmix.compute.Cluster;
import org.proxmix.data.genotype.VariantBlock;
import org.proxmix.math.Dense;
import org.proxmix.math.Matrices;
import org.proxmix.model.Search;

/**
 * Tests a block of variants under each coding, on any thread or machine. A missing call takes its term's mean.
 *
 * @param samples by file, each subject's
 * @param rough whether hard calls get only their score, over a variance that ignores the fitted terms; that is four times faster
 * @param large whether dense products are worth BLAS
 */
record BlockScan(List<ScoreTest> tests, List<Search.Coding> codings, List<int[]> samples, boolean rough, boolean large)
        implements Cluster.Work<BlockScan.Input, Findings> {
    /** A block of one of the files. */
    record Input(int file, VariantBlock block) implements Serializable {}

    /** With fewer variants, the tables cost more than they save. */
    private static final int LEAST_PACKED = 64;

    /** The two-bit codes of a missing call, and of 0, 1 and 2 copies. */
    private static final int MISSING = 1;

    private static final int[] CODE_OF_COPIES = {3, 2, 0};

    @Override
    public Findings run(Input input) {
        VariantBlock block = input.block();
        Findings found = new Findings(tests.size(), block.size() * codings.size());
        if (block.encoding() == VariantBlock.Encoding.CALLS && block.size() >= LEAST_PACKED)
            packed(block, samples.get(input.file()), found);
        else dense(block, samples.get(input.file()), found);
        return found;
    }

    private void packed(VariantBlock block, int[] chosen, Findings found) {
        PackedProducts calls = new PackedProducts(block, chosen);
        int[][] counts = calls.counts(block.size());
        int[][] missing = new int[block.size()][];
        Arrays.setAll(missing, j -> calls.missing(j, counts[MISSING][j]));
        for (int c = 0; c < codings.size(); c++) {
            double[] levels = new double[counts.length];
            for (int code : CODE_OF_COPIES) levels[code] = codings.get(c).of(VariantBlock.copies(code));
            double[] means = new double[block.size()];
            for (int j = 0; j < means.length; j++) {
                int none = counts[CODE_OF_COPIES[0]][j];
                int one = counts[CODE_OF_COPIES[1]][j];
                int two = counts[CODE_OF_COPIES[2]][j];
                means[j] = (one * levels[CODE_OF_COPIES[1]] + two * levels[CODE_OF_COPIES[2]])
                        / Math.max(1, none + one + two);
                count(found.census, j * codings.size() + c, codings.get(c), none, one, two, one + 2.0 * two);
                found.census.missing[j * codings.size() + c] = missing[j].length;
            }
            for (int t = 0; t < tests.size(); t++) {
                if (!rough) {
                    test(calls, levels, means, missing, t, c, found);
                    continue;
                }
                double[] scores = products(calls, tests.get(t).vectors[0], levels, means, missing);
                double weight = Matrices.mean(tests.get(t).weights);
                for (int j = 0; j < scores.length; j++) {
                    double squares = 0;
                    for (int code : CODE_OF_COPIES) squares += counts[code][j] * Math.pow(levels[code] - means[j], 2);
                    found.set(t, j * codings.size() + c, ScoreTest.Result.of(scores[j], weight * squares));
                }
            }
        }
    }

    private void test(
            PackedProducts calls, double[] levels, double[] means, int[][] missing, int t, int coding, Findings found) {
        ScoreTest test = tests.get(t);
        double[][] products = new double[test.vectors.length][];
        Arrays.setAll(products, k -> products(calls, test.vectors[k], levels, means, missing));
        double[] squares = products(calls, test.weights, squared(levels), squared(means), missing);
        double[] own = new double[products.length];
        for (int j = 0; j < means.length; j++) {
            for (int k = 0; k < own.length; k++) own[k] = products[k][j];
            found.set(t, j * codings.size() + coding, test.of(own, 0, squares[j]));
        }
    }

    private static double[] products(
            PackedProducts calls, double[] bySubject, double[] levels, double[] means, int[][] missing) {
        double[] vector = calls.bySample(bySubject);
        double[] sums = calls.products(vector, levels, means.length);
        for (int j = 0; j < sums.length; j++) {
            for (int sample : missing[j]) sums[j] += means[j] * vector[sample];
        }
        return sums;
    }

    private static double[] squared(double[] values) {
        double[] squares = new double[values.length];
        for (int i = 0; i < values.length; i++) squares[i] = values[i] * values[i];
        return squares;
    }

    /** From the subjects with about none, one and two copies, and the sum of all their copies. */
    private static void count(Census census, int row, Search.Coding coding, int none, int one, int two, double copies) {
        int known = none + one + two;
        census.frequencies[row] = (float) (copies / (2 * known));
        census.carriers[row] = coding == Search.Coding.RECESSIVE ? two : one + two;
        census.uncommon[row] = known
                - (coding == Search.Coding.ADDITIVE
                        ? Math.max(none, Math.max(one, two))
                        : Math.max(census.carriers[row], known - census.carriers[row]));
    }

    private void dense(VariantBlock block, int[] chosen, Findings found) {
        double[][] terms = new double[block.size() * codings.size()][];
        for (int j = 0; j < block.size(); j++) {
            double[] copies = block.counts(j, chosen);
            for (int c = 0; c < codings.size(); c++)
                terms[j * codings.size() + c] = term(copies, codings.get(c), found.census, j * codings.size() + c);
        }
        test(terms, found);
    }

    /** Counts a variant into a row, and returns its term. */
    static double[] term(double[] copies, Search.Coding coding, Census census, int row) {
        int[] rounded = new int[CODE_OF_COPIES.length];
        double[] term = new double[copies.length];
        double all = 0;
        double sum = 0;
        for (int i = 0; i < copies.length; i++) {
            term[i] = coding.of(copies[i]);
            if (Double.isNaN(copies[i])) continue;
            rounded[
                    (copies[i] > Search.Coding.DOMINANT.threshold() ? 1 : 0)
                            + (copies[i] > Search.Coding.RECESSIVE.threshold() ? 1 : 0)]++;
            all += copies[i];
            sum += term[i];
        }
        count(census, row, coding, rounded[0], rounded[1], rounded[2], all);
        census.missing[row] = copies.length - rounded[0] - rounded[1] - rounded[2];
        for (int i = 0; i < term.length && census.missing[row] > 0; i++) {
            if (Double.isNaN(term[i])) term[i] = sum / Math.max(1, copies.length - census.missing[row]);
        }
        return term;
    }

    /** Tests terms that have a value for each subject, one in each row. */
    void test(double[][] terms, Findings found) {
        double[][] products = Dense.products(
                terms,
                tests.stream().flatMap(test -> Arrays.stream(test.vectors)).toArray(double[][]::new),
                large);
        double[][] weights = tests.stream().map(test -> test.weights).toArray(double[][]::new);
        for (int row = 0; row < terms.length; row++) {
            double[] squares = Matrices.times(weights, squared(terms[row]));
            for (int t = 0, first = 0; t < tests.size(); first += tests.get(t++).vectors.length)
                found.set(t, row, tests.get(t).of(products[row], first, squares[t]));
        }
    }
}

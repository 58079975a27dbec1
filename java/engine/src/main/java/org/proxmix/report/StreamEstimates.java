package org.proxmix.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.proxmix.infer.Inference;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Plan;
import org.proxmix.nonmem.Translation;
import org.proxmix.nonmem.record.Parameters;
import org.proxmix.nonmem.record.VarianceBlock;
import org.proxmix.parameter.Theta;

/**
 * A fit's estimates in the columns of NONMEM's .ext file: THETA, SIGMA and OMEGA, with the zeros between blocks. The terms of a selection
 * follow the stream's own THETAs as further ones.
 */
final class StreamEstimates {
    private static final Pattern ENTRY = Pattern.compile("(OMEGA|SIGMA)\\((\\d+),(\\d+)\\)");
    /** Of central differences, on the scale where a parameter is unconstrained. */
    private static final double STEP = 1e-6;

    final List<String> names = new ArrayList<>();
    /** The names of a selection's terms. */
    final List<String> terms;
    /** The columns that were estimated, without the repeats of a block that is the SAME as another; SIGMA comes last. */
    final int[] free;
    /** Those of them that have standard errors. */
    final int[] known;

    private final FitReport report;
    private final Inference inference;
    /** For each column, its place among the reported items; -1 for a zero between blocks. */
    private final int[] items;

    StreamEstimates(FitReport report, Translation stream) {
        this.report = report;
        inference = report.fitted.inference();
        List<String> reported = report.reported.names();
        terms = reported.subList(stream.quantities().size(), reported.size());
        List<String> keys = new ArrayList<>(stream.parameters.values().keySet());
        keys.addAll(stream.parameters.thetas().size(), terms);
        items = keys.stream().mapToInt(reported::indexOf).toArray();
        for (String key : keys) names.add(ENTRY.matcher(key).matches() ? key : Parameters.thetaName(names.size()));
        free = Stream.of("THETA", Parameters.OMEGA, Parameters.SIGMA)
                .flatMapToInt(array -> IntStream.range(0, items.length)
                        .filter(k -> names.get(k).startsWith(array)))
                .filter(k -> !isFixed(k) && !isRepeat(names.get(k), stream.parameters))
                .toArray();
        known = Arrays.stream(free).filter(k -> covariance(k, k) > 0).toArray();
    }

    private static boolean isRepeat(String name, Parameters parameters) {
        Matcher entry = ENTRY.matcher(name);
        return entry.matches()
                && VarianceBlock.containing(parameters.blocks(entry.group(1)), Integer.parseInt(entry.group(2)) - 1)
                        .isRepeat();
    }

    /** NONMEM's name for the method that gave the objective. */
    String method() {
        Plan.Step step = inference.deviance().step();
        return switch (step.method()) {
                    case EXACT -> "Importance Sampling";
                    case FO -> "First Order";
                    case LAPLACE -> "Laplacian Conditional Estimation";
                    default -> "First Order Conditional Estimation";
                }
                + (step.interaction() && !step.isExact() ? " with Interaction" : "")
                + (isEstimated() ? "" : " (Evaluation)");
    }

    boolean isEstimated() {
        return inference.plan().estimation() != null;
    }

    int size() {
        return items.length;
    }

    boolean isFixed(int column) {
        return items[column] < 0 || report.estimates.get(items[column]).fixed();
    }

    double value(int column) {
        return items[column] < 0 ? 0 : report.estimates.get(items[column]).value();
    }

    /** By column, at some iterate. */
    double[] values(Theta theta) {
        double[] values = report.reported.values(theta);
        return Arrays.stream(items)
                .mapToDouble(item -> item < 0 ? 0 : values[item])
                .toArray();
    }

    /** 0 beside a column without a standard error. */
    double covariance(int column, int other) {
        double covariance = items[column] < 0 || items[other] < 0 ? 0 : report.covariance[items[column]][items[other]];
        return Double.isNaN(covariance) ? 0 : covariance;
    }

    /** 0 where there is none. */
    double error(int column) {
        return Math.sqrt(covariance(column, column));
    }

    double correlation(int column, int other) {
        return covariance(column, other) == 0 ? 0 : covariance(column, other) / (error(column) * error(other));
    }

    private double[][] knownCovariance() {
        return Arrays.stream(known)
                .mapToObj(k ->
                        Arrays.stream(known).mapToDouble(l -> covariance(k, l)).toArray())
                .toArray(double[][]::new);
    }

    /** Those of the correlations of the known columns, from the least. */
    double[] eigenvalues() {
        double[][] covariance = knownCovariance();
        return Arrays.stream(
                        Spectrum.of(covariance, Matrices.diagonal(covariance)).values())
                .sorted()
                .toArray();
    }

    /** The inverse of the known columns' covariance, with zeros for the others; empty if it has none. */
    double[][] precision() {
        Cholesky root = Cholesky.tryOf(knownCovariance());
        if (root == null) return new double[0][];
        double[][] inverse = root.inverse();
        double[][] precision = new double[size()][size()];
        for (int a = 0; a < known.length; a++) {
            for (int b = 0; b < known.length; b++) precision[known[a]][known[b]] = inverse[a][b];
        }
        return precision;
    }

    /**
     * Of the log-likelihood that was maximized, by column; empty if nothing was. The search has it as g = J' G, where J is the slope of
     * the free columns by theta, so G = J (J' J)^-1 g.
     */
    double[] gradient() {
        Theta theta = inference.theta();
        int[] entries = theta.free();
        if (!isEstimated() || entries.length == 0) return new double[0];
        double[][] slopes = Arrays.stream(entries).mapToObj(this::slopes).toArray(double[][]::new);
        Cholesky root = Cholesky.tryOf(Matrices.congruent(slopes, Matrices.identity(free.length)));
        if (root == null) return new double[0];
        double[] own = Matrices.times(
                Matrices.transposed(slopes),
                root.solve(Matrices.select(inference.optimum().evaluation().gradient(), entries)));
        double[] gradient = new double[size()];
        for (int k = 0; k < free.length; k++) gradient[free[k]] = own[k];
        return gradient;
    }

    private double[] slopes(int entry) {
        Theta theta = inference.theta();
        double step = STEP * Math.max(1, Math.abs(theta.values()[entry]));
        double[] slopes = new double[free.length];
        for (double move : new double[] {-step, step}) {
            double[] moved = theta.values().clone();
            moved[entry] += move;
            slopes = Matrices.plus(slopes, 0.5 / move, Matrices.select(values(theta.with(moved)), free));
        }
        return slopes;
    }

    /** A variance as a standard deviation, or a covariance as a correlation, with its standard error; that is 0 if there is none. */
    record Standardized(double value, double error) {}

    /** A THETA has zeros. */
    Standardized standardized(int column) {
        Matcher entry = ENTRY.matcher(names.get(column));
        if (!entry.matches() || value(column) == 0) return new Standardized(0, 0);
        int[] used = {column, diagonal(entry, 2), diagonal(entry, 3)};
        boolean isVariance = used[1] == used[2];
        double value =
                isVariance ? Math.sqrt(value(column)) : value(column) / Math.sqrt(value(used[1]) * value(used[2]));
        double[] powers = isVariance ? new double[] {0.5, 0, 0} : new double[] {1, -0.5, -0.5};
        double[] slopes = IntStream.range(0, used.length)
                .mapToDouble(a -> value * powers[a] / value(used[a]))
                .toArray();
        double variance = 0;
        for (int a = 0; a < used.length; a++) {
            for (int b = 0; b < used.length; b++) variance += slopes[a] * slopes[b] * covariance(used[a], used[b]);
        }
        return new Standardized(value, Math.sqrt(Math.max(0, variance)));
    }

    private int diagonal(Matcher entry, int group) {
        int row = Integer.parseInt(entry.group(group)) - 1;
        return column(entry.group(1), row, row);
    }

    /** That of an entry of OMEGA or SIGMA, whose rows are counted from 0. */
    int column(String matrix, int row, int other) {
        return names.indexOf(Parameters.entryName(matrix, row, other));
    }
}

package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.InputFiles;
import org.proxmix.math.Dense;
import org.proxmix.math.Matrices;

/**
 * One subject for {@link PlainSaem}. Its functions take the logs of its parameters.
 *
 * @param misfit the sum of squared residuals, or without any, minus twice the log-likelihood
 */
record PlainSubject(
        ToDoubleFunction<double[]> misfit, @Nullable UnaryOperator<double[]> residuals, int observations) {
    private static final double DIFFERENCE = 1e-4;

    /** The parameters are ka, V, and k or CL. */
    static List<PlainSubject> oral(Path model, double dose, boolean byRate) {
        return rows(model).stream()
                .map(rows -> {
                    UnaryOperator<double[]> residuals = z -> {
                        double[] all = new double[rows.size()];
                        Arrays.setAll(
                                all,
                                j -> rows.get(j)[2]
                                        - Designs.oral(
                                                dose,
                                                rows.get(j)[1],
                                                Math.exp(z[0]),
                                                Math.exp(z[1]),
                                                Math.exp(z[2] + (byRate ? z[1] : 0))));
                        return all;
                    };
                    return new PlainSubject(z -> squares(residuals.apply(z)), residuals, rows.size());
                })
                .toList();
    }

    private static double squares(double[] values) {
        return Matrices.dot(values, values);
    }

    /** Repeated Weibull events, with a scale and a shape. The last row ends the follow-up. */
    static List<PlainSubject> events(Path model) {
        return rows(model).stream()
                .map(rows -> {
                    int count = rows.size() - 1;
                    double logTimes = rows.stream()
                            .limit(count)
                            .mapToDouble(row -> Math.log(row[1]))
                            .sum();
                    return new PlainSubject(
                            z -> {
                                double shape = Math.exp(z[1]);
                                return 2
                                        * (Math.exp(shape * (Math.log(rows.get(count)[1]) - z[0]))
                                                - count * (z[1] - shape * z[0])
                                                - (shape - 1) * logTimes);
                            },
                            null,
                            0);
                })
                .toList();
    }

    /** Each subject's ID, TIME and DV, without the doses. */
    private static Collection<List<double[]>> rows(Path model) {
        return InputFiles.text(model.resolveSibling("data.csv"))
                .lines()
                .skip(1)
                .filter(line -> !line.contains(",.,"))
                .map(line -> Stream.of(line.split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .collect(Collectors.groupingBy(row -> row[0], TreeMap::new, Collectors.toList()))
                .values();
    }

    private static double[] slopes(UnaryOperator<double[]> function, double[] z, int j) {
        double[] unit = Matrices.identity(z.length)[j];
        double[] change = Matrices.plus(
                function.apply(Matrices.plus(z, DIFFERENCE, unit)),
                -1,
                function.apply(Matrices.plus(z, -DIFFERENCE, unit)));
        return Matrices.plus(new double[change.length], 0.5 / DIFFERENCE, change);
    }

    /** Of half the misfit. */
    double[] gradient(double[] z) {
        return IntStream.range(0, z.length)
                .mapToDouble(j -> slopes(at -> new double[] {misfit.applyAsDouble(at) / 2}, z, j)[0])
                .toArray();
    }

    /** The same: by linearization where there are residuals. */
    double[][] curvature(double[] z) {
        double[][] slopes = new double[z.length][];
        Arrays.setAll(slopes, j -> slopes(residuals == null ? this::gradient : residuals, z, j));
        return residuals == null ? slopes : Dense.products(slopes, slopes, false);
    }
}

package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;

/** Karimi, Lavielle and Moulines, section 6. */
final class KarimiExperiments {
    private static final int STUDIES = 50;
    private static final int SWEEPS = 200;
    private static final int CHAINS = 128;

    private KarimiExperiments() {}

    static void run() {
        Papers.figure(
                "karimi",
                List.of(
                        convergence("PK", KarimiExperiments::oral, "omega(V)"),
                        convergence("event", KarimiExperiments::events, "omega(lambda)"),
                        quantiles()));
    }

    /** The paper's parameters, with eight samples for each of 32 subjects. */
    private static Path oral(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        String data = Designs.singleDose(32, 100, new double[] {0.5, 1, 2, 4, 8, 12, 24, 48}, i -> {
            double ka = Math.exp(0.5 * random.nextGaussian());
            double volume = 8 * Math.exp(0.2 * random.nextGaussian());
            double k = 0.1 * Math.exp(0.3 * random.nextGaussian());
            return time -> random.nextGaussian(Designs.oral(100, time, ka, volume, k * volume), Math.sqrt(0.5));
        });
        return Designs.study(
                Designs.ORAL_MODEL
                        .replace("CL = { init = 2 }", "k = { init = 0.3 }")
                        .replace("CL", "k")
                        .replace("init = 1 ", "init = 3 "),
                data,
                "");
    }

    private static Path events(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int id = 1; id <= 100; id++) {
            double scale = 10 * Math.exp(0.3 * random.nextGaussian());
            double shape = 3 * Math.exp(0.3 * random.nextGaussian());
            for (double total = random.nextExponential();
                    total < Math.pow(20 / scale, shape);
                    total += random.nextExponential())
                data.append(id + "," + scale * Math.pow(total, 1 / shape) + ",1\n");
            data.append(id + ",20,0\n");
        }
        return Designs.study("""
                [model]
                equations = "hazard = beta / lambda * (t / lambda)^(beta - 1)"
                [parameters]
                lambda = { init = 20 }
                beta = { init = 1 }
                [observations.hazard]
                distribution = "event"
                """, data.toString(), "");
    }

    /** Equation (39). A run has converged once that is under twice its level in iterations 80 to 100. */
    private static Chart convergence(String name, LongFunction<Path> design, String estimate) {
        Chart chart =
                new Chart(name + " design: " + estimate, "iteration", "mean square distance").logarithmic(true, true);
        List<Path> models = LongStream.rangeClosed(1, STUDIES).mapToObj(design).toList();
        StringJoiner measured = new StringJoiner(" against ");
        for (Algorithm algorithm : List.of(Algorithm.FSAEM, Algorithm.SAEM)) {
            double[] squares = new double[100];
            for (Path model : models) {
                try (Rig rig = new Rig(
                        model,
                        Options.defaults()
                                .withAlgorithm(algorithm)
                                .withChains(1)
                                .withIterations(100, 100))) {
                    double[] trace = rig.trace(estimate);
                    for (int k = 0; k < squares.length; k++) squares[k] += Math.pow(trace[k] - trace[199], 2) / STUDIES;
                }
            }
            double level = Matrices.mean(Arrays.copyOfRange(squares, 80, 100));
            measured.add(""
                    + (1
                            + IntStream.range(0, 100)
                                    .filter(k -> squares[k] < 2 * level)
                                    .findFirst()
                                    .orElseThrow()));
            Papers.series(
                    chart,
                    algorithm == Algorithm.FSAEM ? "f-SAEM" : "SAEM",
                    algorithm == Algorithm.FSAEM ? 0 : 1,
                    1,
                    squares);
        }
        Papers.claim("f-SAEM needs under 10 iterations against about 50, " + name + " design", measured.toString());
        return chart;
    }

    /** One subject's log ka at the fitted values: the error of a single chain's 10%, 50% and 90% quantiles. */
    private static Chart quantiles() {
        Path model = oral(1);
        Chart chart = new Chart("Quantiles of one subject's log ka", "sweeps", "root mean square error")
                .logarithmic(true, true);
        Theta theta;
        try (Rig rig = new Rig(model, Options.defaults().withIterations(200, 200))) {
            theta = rig.run(rig.start(), Penalization.NONE, (step, values, statistics) -> {});
        }
        double[] exact = deciles(Arrays.stream(draws(model, theta, Sampler.NUTS, 10 * SWEEPS))
                .flatMapToDouble(chain -> Arrays.stream(chain).skip(SWEEPS))
                .toArray());
        StringJoiner measured = new StringJoiner(", ");
        int colour = 0;
        for (Sampler sampler : List.of(Sampler.IMH, Sampler.RWM, Sampler.MALA, Sampler.NUTS, Sampler.VI)) {
            double[][] draws = draws(model, theta, sampler, SWEEPS);
            double[] errors = IntStream.rangeClosed(1, SWEEPS)
                    .mapToDouble(length -> Math.sqrt(Arrays.stream(draws)
                            .map(chain -> Matrices.plus(deciles(Arrays.copyOf(chain, length)), -1, exact))
                            .mapToDouble(error -> Matrices.dot(error, error) / 3)
                            .average()
                            .orElseThrow()))
                    .toArray();
            Papers.series(chart, sampler.name().toLowerCase(Locale.ROOT), colour++, 1, errors);
            measured.add(sampler.name().toLowerCase(Locale.ROOT) + " " + Papers.round(errors[99]));
        }
        Papers.claim(
                "the independent sampler's quantiles settle soonest; their error after 100 sweeps",
                measured.toString());
        return chart;
    }

    /** As [chain][sweep]. */
    private static double[][] draws(Path model, Theta theta, Sampler sampler, int sweeps) {
        double[][] draws = new double[sweeps][];
        try (Rig rig = new Rig(model, Options.defaults().withSampler(sampler).withChains(CHAINS))) {
            rig.chains.restart(theta);
            for (int k = 0; k < sweeps; k++) {
                rig.sweep.run(theta, new SufficientStatistics(theta), 1.0 / (10 + k));
                draws[k] = rig.chains.positionsOf(0)[0];
            }
        }
        return Matrices.transposed(draws);
    }

    private static double[] deciles(double[] values) {
        return DoubleStream.of(10, 50, 90)
                .map(percent -> StatUtils.percentile(values, percent))
                .toArray();
    }
}

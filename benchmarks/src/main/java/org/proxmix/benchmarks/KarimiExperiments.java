package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;
import org.proxmix.Proxmix;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Estimate;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.Sampler;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.math.Matrices;
import org.proxmix.objective.Penalization;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;

/** Karimi, Lavielle and Moulines, section 6. */
final class KarimiExperiments {
    /** With the initial values, and the parameter that is watched. */
    private record Design(
            String name,
            LongFunction<Path> simulate,
            Function<Path, List<PlainSubject>> subjects,
            double[] start,
            int place,
            String parameter) {}

    /** Gives the traces of the typical value and of omega. */
    private interface Run {
        double[][] on(Design design, Path model, long seed);
    }

    private static final int EXPLORE = 100;
    private static final int STUDIES = 50;
    private static final int SWEEPS = 200;
    private static final int CHAINS = 128;

    private KarimiExperiments() {}

    static void run() {
        List<Chart> charts = new ArrayList<>();
        charts.addAll(convergence(new Design(
                "PK",
                KarimiExperiments::oral,
                model -> PlainSubject.oral(model, 100, true),
                new double[] {3, 20, 0.3},
                1,
                "V")));
        charts.addAll(convergence(new Design(
                "event", KarimiExperiments::events, PlainSubject::events, new double[] {20, 1}, 0, "lambda")));
        charts.add(quantiles());
        Papers.figure("karimi", charts);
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
                                .replace("init = 1 ", "init = 3 ")
                        + "add = 1\n",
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

    private static Run plain(PlainSaem.Kernel kernel, int annealed) {
        return (design, model, seed) -> new PlainSaem(
                        design.subjects().apply(model),
                        design.start(),
                        1,
                        new PlainSaem.Plan(kernel, annealed, EXPLORE, 0.7, 1, false),
                        seed)
                .trace(design.place(), 2 * EXPLORE);
    }

    private static Options oneChain(long seed) {
        return Options.defaults()
                .withChains(1)
                .withIterations(EXPLORE, EXPLORE)
                .withSeed(seed)
                .withThreads(1);
    }

    private static Run engine(Algorithm algorithm) {
        return (design, model, seed) -> {
            List<List<Object>> trace = Proxmix.fit(
                            model,
                            oneChain(seed)
                                    .withAlgorithm(algorithm)
                                    .withPolish(false)
                                    .withReport(false))
                    .table("trace.csv");
            return estimates(design).stream()
                    .map(name -> Results.column(trace, trace.get(0).indexOf(name)))
                    .toArray(double[][]::new);
        };
    }

    private static double[][] unannealed(Design design, Path model, long seed) {
        try (Rig rig = new Rig(model, oneChain(seed))) {
            return estimates(design).stream().map(rig::trace).toArray(double[][]::new);
        }
    }

    private static List<String> estimates(Design design) {
        return List.of(design.parameter(), "omega(" + design.parameter() + ")");
    }

    /** Equation (39). A method has converged once that is under twice the methods' median level in iterations 80 to 100. */
    private static List<Chart> convergence(Design design) {
        Map<String, Run> runs = new LinkedHashMap<>();
        runs.put("paper's SAEM", plain(PlainSaem.Kernel.REFERENCE, 0));
        runs.put("the same, annealed", plain(PlainSaem.Kernel.REFERENCE, EXPLORE / 2));
        runs.put("paper's f-SAEM", plain(PlainSaem.Kernel.INDEPENDENT, 0));
        runs.put("the same, from the mode", plain(PlainSaem.Kernel.INDEPENDENT_FROM_MODE, 0));
        runs.put("saem", engine(Algorithm.SAEM));
        runs.put("saem, not annealed", KarimiExperiments::unannealed);
        runs.put("fsaem", engine(Algorithm.FSAEM));
        List<Path> models =
                LongStream.rangeClosed(1, STUDIES).mapToObj(design.simulate()).toList();
        Map<String, List<double[][]>> traces = new LinkedHashMap<>();
        runs.forEach((name, run) -> traces.put(
                name,
                IntStream.range(0, STUDIES)
                        .parallel()
                        .mapToObj(m -> run.on(design, models.get(m), m + 1L))
                        .toList()));
        List<Fit> exact = models.stream()
                .map(model -> Proxmix.fit(model, Options.defaults().withReport(false)))
                .toList();
        traces.forEach((name, studies) -> Papers.claim(
                design.name() + " design, studies in which " + name + " ends over 1 SE from the maximum",
                String.valueOf(IntStream.range(0, STUDIES)
                        .filter(m -> endsOff(design, studies.get(m), exact.get(m)))
                        .count())));
        return List.of(distances(design, traces, 0), distances(design, traces, 1));
    }

    /** The paper's measure would flatter a run that sticks. */
    private static boolean endsOff(Design design, double[][] trace, Fit exact) {
        return IntStream.range(0, trace.length).anyMatch(e -> {
            Estimate best = Objects.requireNonNull(
                    exact.estimates().get(estimates(design).get(e)));
            return Math.abs(trace[e][2 * EXPLORE - 1] - best.value())
                    > best.standardError().orElse(Double.POSITIVE_INFINITY);
        });
    }

    private static Chart distances(Design design, Map<String, List<double[][]>> traces, int estimate) {
        String title = design.name() + " design: " + estimates(design).get(estimate);
        Map<String, double[]> squares = new LinkedHashMap<>();
        traces.forEach((name, studies) -> squares.put(
                name,
                IntStream.range(0, EXPLORE)
                        .mapToDouble(k -> studies.stream()
                                        .mapToDouble(trace ->
                                                Math.pow(trace[estimate][k] - trace[estimate][2 * EXPLORE - 1], 2))
                                        .sum()
                                / STUDIES)
                        .toArray()));
        double threshold = 2
                * StatUtils.percentile(
                        squares.values().stream()
                                .mapToDouble(each -> Matrices.mean(Arrays.copyOfRange(each, 80, EXPLORE)))
                                .toArray(),
                        50);
        Chart chart = new Chart(title, "iteration", "mean square distance").logarithmic(true, true);
        int colour = 0;
        for (Map.Entry<String, double[]> method : squares.entrySet()) {
            Papers.series(chart, method.getKey(), colour++, 1, method.getValue());
            Papers.claim(title + ", iterations of " + method.getKey(), Papers.firstUnder(method.getValue(), threshold));
        }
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

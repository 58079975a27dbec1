package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.proxmix.Proxmix;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;
import org.proxmix.candidate.Candidates;
import org.proxmix.candidate.Offer;
import org.proxmix.estimate.Estimator;
import org.proxmix.estimate.Method;
import org.proxmix.kernel.sampler.ExactExpectation;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.loop.LatentModel;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Theta;
import org.proxmix.plot.Chart;
import org.proxmix.select.LassoPath;
import org.proxmix.study.Study;

/** Fort, Ollier and Samson, sections 2.3 and 3.2. */
final class FortExperiments {
    private static final int RUNS = 20;
    private static final int EXPLORE = 200;
    private static final int SMOOTH = 1800;

    private FortExperiments() {}

    static void run() {
        Path toy = toy();
        Options options = Options.defaults().withLambda(15).withPolish(false).withReport(false);
        List<Chart> charts = new ArrayList<>(List.of(statistics(toy, options)));
        limits(toy, options);
        Path model = SelectionDesigns.twoCompartment(1, 1).model();
        for (Algorithm algorithm : List.of(Algorithm.SAEM, Algorithm.SAPG)) {
            Fit fit = Proxmix.select(
                    model, Options.defaults().withAlgorithm(algorithm).withReport(false));
            Papers.claim(algorithm + " finds V~x3 and CL~x8", String.join(", ", fit.selected()));
            Chart chart = new Chart("Path of " + algorithm, "lambda", "coefficient");
            List<List<Object>> path = fit.table("path.csv");
            for (int column = 4; column < path.get(0).size(); column++) {
                int rank = fit.selected().indexOf(path.get(0).get(column).toString());
                chart.line(
                        Results.column(path, 0),
                        Results.column(path, column),
                        rank < 0 ? Chart.GREY : Chart.colour(rank));
                if (rank >= 0) chart.key(fit.selected().get(rank), Chart.colour(rank));
            }
            charts.add(chart);
        }
        charts.add(steps(model));
        Papers.figure("fort", charts);
    }

    /** Section 3.1: SAPG on the two-compartment model, with the paper's 3,500 constant steps. */
    private static Chart steps(Path model) {
        LassoProblem problem = LassoProblem.twoCompartment();
        int[] free = problem.start().free();
        Map<String, UnaryOperator<LatentModel>> variants = new LinkedHashMap<>();
        variants.put("each its own", own -> own);
        variants.put("the least for all", own -> new SingleStep(own, free, 1));
        variants.put("the median for all", own -> new SingleStep(own, free, 50));
        Chart chart =
                new Chart("Step sizes of SAPG", "iteration", "distance from the solution").logarithmic(true, true);
        int colour = 0;
        for (Map.Entry<String, UnaryOperator<LatentModel>> variant : variants.entrySet()) {
            try (Rig rig = new Rig(
                    model, Options.defaults().withAlgorithm(Algorithm.SAPG).withIterations(3500, 500))) {
                double[] distances = problem.distances(rig, variant.getValue());
                Papers.series(
                        chart,
                        variant.getKey(),
                        colour++,
                        1,
                        Arrays.stream(distances)
                                .map(each -> each < 1000 ? each : 1000)
                                .toArray());
                Papers.claim(
                        "steps, " + variant.getKey()
                                + ": iterations to a distance of 1, and in all, and the last distance",
                        Papers.firstUnder(distances, 1) + ", " + distances.length + ", "
                                + Papers.round(distances[distances.length - 1]));
            }
        }
        return chart;
    }

    /** A random intercept and slope with known variances, on each of which six of 300 covariates act. */
    private static Path toy() {
        SplittableRandom random = new SplittableRandom(1);
        double[][] x = SelectionDesigns.autoregressive(random, 40, 300, 0.5);
        int[] acting = random.ints(0, 300).distinct().limit(12).toArray();
        double[] sizes = random.doubles(12, 0.5, 1.5).toArray();
        StringBuilder data = new StringBuilder("ID,TIME,DV\n");
        for (int i = 0; i < 40; i++) {
            double[] own = {random.nextGaussian(1, 1), random.nextGaussian(1, 1)};
            for (int a = 0; a < 12; a++) own[a / 6] += sizes[a] * x[acting[a]][i];
            for (double time : new double[] {0.25, 4, 6, 8, 10, 12, 14, 16})
                data.append(i + 1 + "," + time + "," + random.nextGaussian(own[0] + own[1] * time, 1) + "\n");
        }
        return SelectionDesigns.problem("""
                [model]
                equations = "y = a + b * t"
                [parameters]
                a = { init = 0, distribution = "normal", omega = { init = 1, fixed = true } }
                b = { init = 0, distribution = "normal", omega = { init = 1, fixed = true } }
                [observations.y]
                error = "constant"
                add = { init = 1, fixed = true }
                """, data.toString(), x, 0).model();
    }

    /** On the support of the exact solution, with the paper's decays of 0.9 and 0.4. */
    private static Chart statistics(Path toy, Options options) {
        Chart chart = new Chart("Error of the statistics", "iteration", "root mean square").logarithmic(true, true);
        int colour = 0;
        for (Algorithm algorithm : List.of(Algorithm.SAPG, Algorithm.MCPG)) {
            Options own = options.withAlgorithm(algorithm)
                    .withIterations(EXPLORE, SMOOTH)
                    .withStep(new PowerLaw(1, -0.9));
            try (Rig rig =
                    new Rig(toy, algorithm == Algorithm.SAPG ? own.withSmoothing(new PowerLaw(0.5, -0.4)) : own)) {
                Study study = rig.workspace.study();
                Options exactly = options.withAlgorithm(Algorithm.EM);
                Estimator estimator = new Estimator(rig.workspace, Method.of(study, exactly), exactly, false);
                LassoPath.Solution solution = LassoPath.solve(
                        estimator,
                        new Candidates(study, Offer.forPenalty(study)),
                        estimator.maximize(rig.start()).optimum(),
                        exactly);
                Theta start = rig.start().on(solution.optimum().theta().design());
                ExactExpectation exact = new ExactExpectation(rig.workspace);
                double[] squares = new double[EXPLORE + SMOOTH];
                for (int run = 0; run < RUNS; run++) {
                    double[][] previous = {start.values()};
                    rig.run(start, solution.penalty(), (step, values, statistics) -> {
                        double[] error = Matrices.plus(
                                statistics, -1, exact.run(start.with(previous[0]), new SufficientStatistics(start), 0));
                        squares[step.iteration()] += Matrices.dot(error, error) / RUNS;
                        previous[0] = values;
                    });
                }
                double[] errors = Arrays.stream(squares).map(Math::sqrt).toArray();
                Papers.series(chart, algorithm.name(), colour++, 1, errors);
                Papers.claim(
                        "the error of the statistics of " + algorithm,
                        "× "
                                + Papers.round(Matrices.mean(Arrays.copyOfRange(errors, 1900, 2000))
                                        / Matrices.mean(Arrays.copyOfRange(errors, 100, 200)))
                                + " from iteration 200 to 2,000");
            }
        }
        return chart;
    }

    private static void limits(Path toy, Options options) {
        Fit exact = Proxmix.fit(toy, options.withAlgorithm(Algorithm.EM));
        for (Algorithm algorithm : List.of(Algorithm.MCPG, Algorithm.SAPG, Algorithm.SAEM)) {
            Fit fit = Proxmix.fit(toy, options.withAlgorithm(algorithm).withIterations(EXPLORE, SMOOTH));
            double farthest = exact.selected().stream()
                    .filter(fit.selected()::contains)
                    .mapToDouble(term -> Math.abs(Results.value(fit, term) - Results.value(exact, term)))
                    .max()
                    .orElse(0);
            Papers.claim(
                    algorithm + " has the limit of penalized EM",
                    (Set.copyOf(fit.selected()).equals(Set.copyOf(exact.selected()))
                                    ? "the same "
                                    : fit.selected().size() + " against ")
                            + exact.selected().size() + " terms, within " + Papers.round(farthest));
        }
    }
}

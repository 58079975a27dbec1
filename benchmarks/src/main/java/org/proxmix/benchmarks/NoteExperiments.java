package org.proxmix.benchmarks;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.proxmix.Proxmix;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Fit;
import org.proxmix.api.Options;
import org.proxmix.plot.Chart;

/** The working note's SAEGDM, on its joint model with a lasso on 500 covariates of the hazard. */
final class NoteExperiments {
    private static final int RUNS = 5;

    private NoteExperiments() {}

    static void run() {
        Path model = SelectionDesigns.joint(1, 1).model();
        Options options = Options.defaults().withLambda(35).withReport(false);
        Fit exact = Proxmix.fit(model, options);
        LassoProblem problem = LassoProblem.of(model, options);
        Papers.claim("the terms after Newton steps", String.join(", ", exact.selected()));
        Chart chart =
                new Chart("Penalized joint model", "iteration", "distance from the solution").logarithmic(true, true);
        int colour = 0;
        for (Algorithm algorithm : List.of(Algorithm.SAEGDM, Algorithm.SAEM, Algorithm.SAPG, Algorithm.MCPG)) {
            Options own = options.withAlgorithm(algorithm).withPolish(false);
            List<Fit> fits = IntStream.rangeClosed(1, RUNS)
                    .mapToObj(seed -> Proxmix.fit(model, own.withSeed(seed)))
                    .toList();
            double[] distances;
            try (Rig rig = new Rig(model, own.withIterations(30, 970))) {
                distances = problem.distances(rig, same -> same);
            }
            Papers.series(chart, algorithm.name(), colour++, 1, distances);
            Papers.claim(
                    algorithm
                            + ": runs with those terms, largest difference of an estimate, median seconds, iterations to a distance of 1",
                    fits.stream()
                                    .filter(fit -> Set.copyOf(fit.selected()).equals(Set.copyOf(exact.selected())))
                                    .count() + " of " + RUNS + ", "
                            + Papers.round(fits.stream()
                                    .flatMapToDouble(fit -> exact.estimates().keySet().stream()
                                            .mapToDouble(name -> difference(fit, exact, name)))
                                    .max()
                                    .orElseThrow())
                            + ", "
                            + Papers.round(fits.stream()
                                    .mapToDouble(fit -> Results.seconds(fit, "total"))
                                    .sorted()
                                    .toArray()[RUNS / 2])
                            + ", " + Papers.firstUnder(distances, 1));
        }
        Papers.figure("note", List.of(chart));
    }

    /** A term that is missing is 0. */
    private static double difference(Fit fit, Fit exact, String name) {
        return Math.abs(
                (fit.estimates().containsKey(name) ? Results.value(fit, name) : 0) - Results.value(exact, name));
    }
}

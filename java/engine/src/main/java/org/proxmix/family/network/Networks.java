package org.proxmix.family.network;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.proxmix.api.Algorithm;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.Output;
import org.proxmix.api.Sampler;
import org.proxmix.compute.Workers;
import org.proxmix.family.Family;
import org.proxmix.input.Numbers;
import org.proxmix.input.Words;
import org.proxmix.loop.Loop;
import org.proxmix.loop.Schedule;
import org.proxmix.math.Matrices;
import org.proxmix.output.TextTable;
import org.proxmix.run.Task;

/** The {@code network} command. */
public final class Networks {
    /** With its optimality gap. */
    private record Fitted(double[] theta, double gap) {}

    /** The Monte Carlo error at which the loop stops, with and without polishing to come. */
    private static final double ROUGH = 1;

    private static final double FINE = 0.03;
    private static final int PATH_POINTS = 12;

    /** The final fit is polished until its gap is this small; the gap's own noise is about half as much. */
    private static final double AIMED_GAP = 0.7;

    private static final int MOST_POLISHES = 5;

    /** The optimality gap, in standard errors, beyond which a fit has not converged. */
    private static final double LARGEST_GAP = 1;

    private final Family family;
    private final Samples samples;
    private final Potts model;
    private final Schedule schedule;
    private final Options options;
    private final NetworkReport report;

    private Networks(Family family, Samples samples, Schedule schedule, Options options) {
        this.schedule = schedule;
        this.options = options;
        this.family = family;
        this.samples = samples;
        double[] values = options.linearFields()
                ? samples.states().stream().mapToDouble(Numbers::parse).toArray()
                : new double[0];
        if (!Matrices.allFinite(values))
            throw new InputException(
                    "--linear-fields",
                    "the states are not all numbers: " + Words.list(samples.states()),
                    "Remove the option, or number the states in their order");
        model = new Potts(samples.nodes().size(), samples.states().size(), values);
        report = new NetworkReport(family, samples, model);
    }

    public static Output fit(Path file, Options options) {
        Family family = new Family(Task.NETWORK, file, options);
        if (options.batch().orElse(1) < 1)
            throw new InputException(
                    "--batch",
                    "a network's chains all move in each iteration",
                    "Use --chains to make an iteration cheaper");
        Schedule schedule = family.schedule(
                List.of(Algorithm.SAPG, Algorithm.MCPG, Algorithm.FISTA), 1, options.polish() ? ROUGH : FINE);
        family.sampler(List.of(Sampler.WOLFF, Sampler.GIBBS));
        Networks fit = new Networks(family, Samples.read(file, family), schedule, options);
        family.finished("read");
        return fit.run();
    }

    private Output run() {
        try (Workers workers = new Workers(options.threads())) {
            if (options.lambda().isPresent()) {
                Fitted lasso = lasso(options.lambda().orElseThrow(), workers);
                return report(lasso, options.lambda().orElseThrow(), Double.NaN, true);
            }
            if (options.path()) lasso(0.8 * Math.sqrt(Math.log(model.nodes()) / samples.rows().length), workers);
            EdgeSelection selection = new EdgeSelection(model, samples.rows(), options, workers, this::iterate);
            if (!selection.isSettled())
                family.notes()
                        .warn(
                                "The edges were still changing when the search ended. Use a larger --ebic-gamma, or --lambda.");
            warnOfTwins();
            return report(finish(selection.latent(), selection.theta()), 0, selection.threshold, selection.isSettled());
        }
    }

    private double[] iterate(PottsModel latent, double[] start, String stage) {
        return Loop.run(
                        latent,
                        schedule,
                        start,
                        (step, values, statistics) -> options.progress().update(stage, step.iteration(), 0))
                .estimate();
    }

    private Fitted lasso(double target, Workers workers) {
        double largest = options.path() ? PottsModel.largestLambda(model, samples.rows()) : 0;
        double[] theta = {};
        for (int left = largest > target ? PATH_POINTS - 1 : 0; ; left--) {
            double lambda = left == 0
                    ? target
                    : largest * Math.pow(Math.max(0.01, target / largest), 1 - (double) left / PATH_POINTS);
            PottsModel latent = new PottsModel(model, samples.rows(), lambda, options, workers);
            theta = iterate(
                    latent,
                    theta.length == 0 ? latent.start() : theta,
                    "Fitting at lambda " + TextTable.significant(lambda, 3));
            Fitted fitted =
                    left == 0 ? finish(latent, theta) : new Fitted(options.polish() ? latent.polish(theta) : theta, 0);
            theta = fitted.theta();
            report.addToPath(lambda, theta);
            if (left == 0) return fitted;
        }
    }

    private Fitted finish(PottsModel latent, double[] rough) {
        double[] theta = rough;
        for (int round = 1; ; round++) {
            if (options.polish()) theta = latent.polish(theta);
            double gap = latent.gap(theta);
            if (!options.polish() || gap <= AIMED_GAP || round == MOST_POLISHES) return new Fitted(theta, gap);
        }
    }

    private void warnOfTwins() {
        Agreements observed = new Agreements(model, samples.rows());
        List<String> twins = Link.all(model.nodes())
                .filter(link -> observed.share(link) == 1 && observed.excess(link) > Matrices.NEW_SHARE)
                .map(link -> samples.nodes().get(link.earlier()) + " - "
                        + samples.nodes().get(link.later()))
                .toList();
        if (!twins.isEmpty())
            family.notes()
                    .warn(
                            "These nodes agree in every sample: " + Words.list(twins)
                                    + ". The weight between them has no finite estimate, and their other edges may belong to either.");
    }

    private Output report(Fitted fitted, double lambda, double threshold, boolean settled) {
        family.finished("estimate");
        if (Arrays.stream(fitted.theta(), 0, model.pairs()).anyMatch(weight -> Math.abs(weight) >= options.bound()))
            family.notes().warn("Some edges are at the --bound.");
        return report.of(fitted.theta(), lambda, threshold, fitted.gap(), settled && fitted.gap() <= LARGEST_GAP);
    }
}

package org.proxmix.loop;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import org.proxmix.api.Algorithm;
import org.proxmix.api.Averaging;
import org.proxmix.api.InputException;
import org.proxmix.api.Options;
import org.proxmix.api.PowerLaw;

/**
 * The two phases of a run. Exploration keeps the step, the smoothing weight and the number of sweeps constant until the
 * iterates stop drifting. Then each follows a power of the iterations since (Fort, Ollier and Samson, 28), until the
 * Monte Carlo error is small.
 *
 * @param explore the length of exploration, or empty to stop by itself
 * @param batch the share of the units that a sweep moves
 * @param tolerance the Monte Carlo error to reach, in complete-data standard errors
 */
public record Schedule(
        Recipe recipe,
        PowerLaw step,
        PowerLaw smoothing,
        PowerLaw sweeps,
        Averaging averaging,
        double batch,
        OptionalInt explore,
        OptionalInt smooth,
        double tolerance) {
    private static final PowerLaw CONSTANT = new PowerLaw(1, 0);
    private static final int MOST_SWEEPS = 100_000;

    /** Fills in the algorithm's defaults, and refuses settings that it has no use for. */
    public static Schedule of(Algorithm algorithm, Options options, double tolerance) {
        Recipe recipe = Recipe.of(algorithm);
        refuse(
                options.step().isPresent() && recipe.update() == Recipe.Update.MAXIMIZE,
                "--step",
                algorithm,
                "takes no gradient steps");
        refuse(
                options.smoothing().isPresent() && recipe.approximation() != Recipe.Approximation.STOCHASTIC,
                "--smoothing",
                algorithm,
                "does not smooth its statistics");
        refuse(options.sweeps().isPresent() && recipe.isExact(), "--sweeps", algorithm, "draws nothing");
        refuse(options.batch().orElse(1) < 1 && recipe.isExact(), "--batch", algorithm, "draws nothing");
        refuse(options.sampler().isPresent() && recipe.isExact(), "--sampler", algorithm, "draws nothing");
        // Steps and weights must sum to infinity, and for SAEM their squares must not; batches without smoothing must
        // grow faster than the iteration.
        PowerLaw step = algorithm == Algorithm.SAPG || algorithm == Algorithm.MCPG ? new PowerLaw(1, -0.7) : CONSTANT;
        PowerLaw smoothing = recipe.approximation() == Recipe.Approximation.STOCHASTIC
                ? new PowerLaw(1, algorithm == Algorithm.SAPG ? -0.3 : -0.7)
                : CONSTANT;
        PowerLaw sweeps = algorithm == Algorithm.MCEM || algorithm == Algorithm.FISTA ? new PowerLaw(1, 1.1) : CONSTANT;
        return new Schedule(
                recipe,
                options.step().orElse(step),
                options.smoothing().orElse(smoothing),
                options.sweeps().orElse(sweeps),
                options.averaging(),
                options.batch().orElse(1),
                options.exploreIterations(),
                options.smoothIterations(),
                recipe.isExact() ? tolerance * tolerance * tolerance : tolerance);
    }

    private static void refuse(boolean useless, String option, Algorithm algorithm, String reason) {
        if (useless)
            throw new InputException(
                    option,
                    algorithm.name().toLowerCase(Locale.ROOT) + " " + reason,
                    "Remove the option, or choose another algorithm");
    }

    /** The conditions for convergence that the sequences break (Fort, Ollier and Samson, section 4; Atchadé, Fort and Moulines, 3 and 4). */
    public List<String> warnings() {
        double a = -step.exponent();
        double b = -smoothing.exponent();
        double c = sweeps.exponent();
        boolean averaged = averaging != Averaging.NONE;
        boolean maximizes = recipe.update() == Recipe.Update.MAXIMIZE || recipe.update() == Recipe.Update.NORMALIZED;
        List<String> broken = new ArrayList<>();
        if (step.start() > 1) broken.add("a step above 1 can overshoot");
        if (a > 1 || b > 1) broken.add("a decay above 1 can stop short of the maximum");
        if (recipe.approximation() == Recipe.Approximation.STOCHASTIC && maximizes) {
            if (b <= 0.5 && b + c <= 1 && !(averaged && b > 0)) broken.add("the smoothing must decay faster than 0.5");
        } else if (recipe.approximation() == Recipe.Approximation.STOCHASTIC) {
            if (b == 1 || (a <= (1 + b) / 2 && a + c <= 1 + b))
                broken.add(
                        "the step must decay faster than (1 + the smoothing's decay) / 2, and the smoothing slower than 1");
        } else if (recipe.update() == Recipe.Update.ACCELERATED) {
            if (c <= 1) broken.add("acceleration amplifies noise unless the sweeps grow faster than 1");
        } else if (!recipe.isExact() && a <= 0.5 && a + c <= 1 && !(averaged && a + c > 0)) {
            broken.add(
                    maximizes
                            ? "the sweeps must grow faster than 1"
                            : "the step must decay faster than 0.5, or its decay and the sweeps' growth must add to more than 1");
        }
        return broken.stream()
                .map(condition -> "The schedule is not known to converge: " + condition + ".")
                .toList();
    }

    static double value(PowerLaw law, int decayed) {
        return law.start() * Math.pow(Math.max(1, decayed), law.exponent());
    }

    int sweepCount(int decayed) {
        return (int) Math.min(MOST_SWEEPS, Math.round(value(sweeps, decayed)));
    }

    /** The same, with phases of fixed lengths. */
    public Schedule lasting(int exploring, int smoothed) {
        return new Schedule(
                recipe,
                step,
                smoothing,
                sweeps,
                averaging,
                batch,
                OptionalInt.of(exploring),
                OptionalInt.of(smoothed),
                tolerance);
    }
}

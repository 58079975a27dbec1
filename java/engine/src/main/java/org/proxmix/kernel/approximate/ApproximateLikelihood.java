package org.proxmix.kernel.approximate;

import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.proxmix.compute.Sums;
import org.proxmix.compute.TiledRows;
import org.proxmix.kernel.Workspace;
import org.proxmix.kernel.latent.WeightedNormal;
import org.proxmix.math.Categorical;
import org.proxmix.math.Matrices;
import org.proxmix.model.Plan;
import org.proxmix.objective.Evaluation;
import org.proxmix.objective.Objective;
import org.proxmix.objective.SubjectResults;
import org.proxmix.parameter.Theta;
import org.proxmix.program.Program;

/**
 * The log-likelihood by FO, FOCE, FOCEI or Laplace's method, with its exact gradient. For an information it gives the sum of the
 * squares of the subjects' scores. As in NONMEM, a subject's mode is the one that is reached from 0; {@link #adaptedAt} finds it so,
 * and {@link #at} saves time by following the modes of the highest likelihood since.
 */
public final class ApproximateLikelihood implements Objective {
    private final Workspace workspace;
    private final Plan.Step step;
    private final Theta shape;
    private final SubjectValues values;
    private @Nullable SubjectGradients gradients;
    private double highest = Double.NEGATIVE_INFINITY;
    private boolean lastWasHighest;
    private long runs;

    /** For thetas with the same free entries as the given one. */
    public ApproximateLikelihood(Workspace workspace, Plan.Step step, Theta shape) {
        this.workspace = workspace;
        this.step = step;
        this.shape = shape;
        values = new SubjectValues(workspace, step);
    }

    /** The number that finishes a gradient soonest, where so many tiles run at once. It does not change the result. */
    public static int chainsFor(Theta shape, Plan.Step step, int parallelTiles) {
        int directions = new DataDirections(shape, step).count;
        int best = 1;
        long least = Long.MAX_VALUE;
        for (int chains = 1; chains <= Math.min(directions, Workspace.MANY_SLOTS / shape.subjects()); chains++) {
            int tiles = TiledRows.padded(shape.subjects() * chains) / Program.LANES;
            long time = (long) DataSlopes.rounds(tiles, parallelTiles) * DataSlopes.rounds(directions, chains);
            if (time >= least) continue;
            least = time;
            best = chains;
        }
        return best;
    }

    @Override
    public Evaluation at(Theta theta) {
        return evaluate(theta, highest > Double.NEGATIVE_INFINITY, true);
    }

    @Override
    public Evaluation adaptedAt(Theta theta) {
        highest = Double.NEGATIVE_INFINITY;
        return evaluate(theta, false, true);
    }

    /** Makes {@link #at} go on from these modes, as [latent variable][subject]. */
    public void follow(double[][] modes) {
        for (int[] columns : values.points.numbers) {
            for (int j = 0; j < columns.length; j++) workspace.writeFirstChains(columns[j], modes[j]);
        }
        runs++;
        highest = -Double.MAX_VALUE;
        lastWasHighest = true;
    }

    /** The same without derivatives, which are left at 0. */
    public Evaluation valueAt(Theta theta) {
        highest = Double.NEGATIVE_INFINITY;
        return evaluate(theta, false, false);
    }

    private SubjectValues.Found run(Theta theta, boolean warm) {
        SubjectValues.Found found = values.run(theta, warm, lastWasHighest);
        runs++;
        lastWasHighest = found.logLikelihood() > highest;
        if (lastWasHighest) highest = found.logLikelihood();
        return found;
    }

    private SubjectGradients gradients() {
        if (gradients == null)
            gradients = new SubjectGradients(workspace, step, new DataDirections(shape, step), values);
        return gradients;
    }

    private Evaluation evaluate(Theta theta, boolean warm, boolean differentiates) {
        SubjectValues.Found found = run(theta, warm);
        int[] all = Matrices.indices(theta.size(), i -> true);
        double[] gradient = new double[all.length];
        double[][] squares = new double[all.length][all.length];
        double[] complete = new double[all.length];
        if (differentiates && Double.isFinite(found.logLikelihood())) {
            SubjectGradients own = gradients();
            Sums sums = own.run(theta);
            gradient = own.sums.gradient(sums, theta, all, 1);
            squares = own.sums.information(sums, theta, all, 1);
            for (int i : all) {
                int direction = own.directions.of(theta, i);
                if (direction >= 0) complete[i] = sums.get(own.complete[direction], theta.term(i), theta.term(i));
            }
        }
        return new Evaluation(
                theta,
                found.logLikelihood(),
                0,
                gradient,
                squares,
                squares,
                complete,
                found.latentInformation(),
                1,
                new Results(theta, warm));
    }

    /** The columns that one evaluation wrote. A subject's mode is that in its most probable subpopulation. */
    private final class Results implements Supplier<SubjectResults>, SubjectResults {
        private final Theta theta;
        private final boolean warm;
        private long number = runs;

        Results(Theta theta, boolean warm) {
            this.theta = theta;
            this.warm = warm;
        }

        @Override
        public SubjectResults get() {
            if (number != runs) run(theta, warm);
            number = runs;
            return this;
        }

        @Override
        public double[] logLikelihoods() {
            return Arrays.stream(workspace.read(values.total, 0))
                    .map(value -> value > WeightedNormal.ABSENT ? value : Double.NaN)
                    .toArray();
        }

        /** They are 0 for a parameter that has no free coefficient. */
        @Override
        public double[][] scores() {
            SubjectGradients own = gradients();
            own.run(theta);
            double[][] scores = new double[theta.structure().parameterCount()][workspace.subjects()];
            for (int i = 0; i < own.scores.length && own.directions.isPredictor(i); i++)
                scores[own.directions.index(i)] = workspace.read(own.scores[i], 0);
            return scores;
        }

        @Override
        public double[][] subpopulations() {
            double[] total = logLikelihoods();
            double[][] probabilities =
                    new double[workspace.study().model().logShares().size()][];
            for (int k = 0; k < probabilities.length; k++)
                probabilities[k] = Arrays.stream(
                                Matrices.plus(workspace.read(values.values.numbers[k][0], 0), -1, total))
                        .map(Math::exp)
                        .toArray();
            return probabilities;
        }

        private double[][] likeliest(SubpopulationColumns columns) {
            double[][] chosen = workspace.read(columns.numbers[0]);
            if (columns.numbers.length == 1) return chosen;
            double[] likeliest = Categorical.likeliest(subpopulations());
            for (int k = 1; k < columns.numbers.length; k++) {
                double[][] own = workspace.read(columns.numbers[k]);
                for (int j = 0; j < own.length; j++) {
                    for (int i = 0; i < likeliest.length; i++)
                        chosen[j][i] = likeliest[i] == k + 1 ? own[j][i] : chosen[j][i];
                }
            }
            return chosen;
        }

        @Override
        public double[][] modes() {
            return likeliest(values.points);
        }

        @Override
        public double[][] covariances() {
            return likeliest(values.covariances);
        }

        @Override
        public double[][] deviations() {
            double[][] covariances = covariances();
            double[][] deviations = new double[theta.structure().latentCount()][];
            for (int j = 0; j < deviations.length; j++)
                deviations[j] = Arrays.stream(covariances[Matrices.packedIndex(j, j)])
                        .map(Math::sqrt)
                        .toArray();
            return deviations;
        }

        @Override
        public double[][] information() {
            return new double[0][];
        }
    }
}

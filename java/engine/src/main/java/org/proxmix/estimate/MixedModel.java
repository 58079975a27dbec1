package org.proxmix.estimate;

import java.util.Arrays;
import org.proxmix.api.InputException;
import org.proxmix.equation.Parameter;
import org.proxmix.kernel.sampler.Expectation;
import org.proxmix.kernel.sampler.SufficientStatistics;
import org.proxmix.loop.LatentModel;
import org.proxmix.loop.Recipe;
import org.proxmix.loop.Step;
import org.proxmix.math.Matrices;
import org.proxmix.model.Transform;
import org.proxmix.objective.Constraints;
import org.proxmix.objective.Penalization;
import org.proxmix.optimize.Quadratic;
import org.proxmix.parameter.Covariances;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/** A mixed model as the loop sees it: sweeps on the back end, and updates of theta from their statistics. */
public final class MixedModel implements LatentModel {
    /** While annealing, a variance keeps at least this share of itself from one iteration to the next. */
    private static final double LEAST_KEPT = 0.95;

    private static final double MOST_GROWTH = 4;
    private static final double LONGEST_DIRECT_STEP = 0.3;

    /** Of a normalized step, in one subject's standard deviations. */
    private static final double LONGEST_INNER_STEP = 0.2;

    /** The range of dampings to try, from hardly any to one that leaves no step. */
    private static final double LEAST_DAMPING = 1e-3;

    /** The end of that range. */
    private static final double MOST_DAMPING = 1e12;

    /** A squared length of theta from which its products would soon overflow. */
    private static final double DIVERGED = 1e200;

    /** Of a term about its mean, as a share of its mean square; less is rounding. */
    private static final double LEAST_VARIATION = 1e-12;

    private final Expectation expectation;
    private final Theta shape;
    private final Penalization penalty;
    private final boolean anneals;
    private final SufficientStatistics layout;
    /** The coefficients of the parameters with random effects: each one's entry of theta, latent variable and term, and their Gram matrix. */
    private final int[] entries;

    private final int[] latents;
    private final int[] terms;
    private final double[][] gram;

    /** The free ones, and their places among them. */
    private final int[] means;

    private final int[] meanPlaces;

    /** The free direct entries, and their places among all direct ones. */
    private final int[] freeDirect;

    private final int[] freePlaces;
    private final int subjects;
    private final double[] directErrors;
    private boolean heldBack;

    public MixedModel(Expectation expectation, Theta shape, Penalization penalty, boolean anneals) {
        this.expectation = expectation;
        this.shape = shape;
        this.penalty = penalty;
        this.anneals = anneals;
        layout = new SufficientStatistics(shape);
        entries = Matrices.indices(shape.size(), i -> shape.latent(i) >= 0);
        latents = new int[entries.length];
        terms = new int[entries.length];
        gram = new double[entries.length][entries.length];
        for (int k = 0; k < entries.length; k++) {
            latents[k] = shape.latent(entries[k]);
            terms[k] = shape.term(entries[k]);
            for (int l = 0; l < entries.length; l++) gram[k][l] = shape.gram(entries[k], entries[l]);
        }
        meanPlaces = Matrices.indices(entries.length, k -> !shape.isFixed(entries[k]));
        means = Matrices.indices(shape.size(), i -> !shape.isFixed(i) && shape.latent(i) >= 0);
        freePlaces = Matrices.indices(layout.direct().length, k -> !shape.isFixed(layout.direct()[k]));
        freeDirect =
                Matrices.indices(shape.size(), i -> !shape.isFixed(i) && Arrays.binarySearch(layout.direct(), i) >= 0);
        subjects = shape.subjects();
        directErrors = new double[layout.direct().length];
    }

    @Override
    public double[] simulate(double[] theta, Step step) {
        return expectation.run(shape.with(theta), layout, 1.0 / (10 + step.decayed()));
    }

    @Override
    public double[] update(double[] values, double[] statistics, Recipe.Update how, Step step) {
        Theta theta = shape.with(values);
        double[] next = theta.values().clone();
        double leastKept = anneals && step.exploring() ? LEAST_KEPT : 1 / MOST_GROWTH;
        heldBack = false;
        double[][] covariance = theta.covariance();
        double[] move = solve(meansProblem(theta, covariance, statistics), how, step, false);
        for (int k = 0; k < means.length; k++) next[means[k]] += move[k];
        move = solve(directProblem(theta, statistics, 0), how, step, true);
        for (double damping = LEAST_DAMPING; damping < MOST_DAMPING && isTooLong(theta, move); damping *= 4)
            move = solve(directProblem(theta, statistics, damping), how, step, true);
        moveDirect(theta, move, leastKept, next);
        moveCovariance(
                shape.with(next.clone()),
                covariance,
                statistics,
                how == Recipe.Update.MAXIMIZE || how == Recipe.Update.NORMALIZED ? 1 : Math.min(1, step.size()),
                leastKept,
                next);
        if (!Matrices.allFinite(next) || Matrices.dot(next, next) > DIVERGED) {
            throw new InputException(
                    "the estimates",
                    "they diverged at iteration " + (step.iteration() + 1),
                    "Use a smaller --step, or initial values nearer the data");
        }
        return next;
    }

    private double[] solve(Quadratic problem, Recipe.Update how, Step step, boolean direct) {
        return switch (how) {
            case MAXIMIZE -> problem.maximize();
            case PROXIMAL, ACCELERATED -> problem.proximalStep(step.size());
            case NORMALIZED -> problem.normalizedSteps(LONGEST_INNER_STEP * step.size(), subjects, direct);
        };
    }

    /** For each coefficient k of a latent mean, the sum over subjects of its term times (z - mean of z). */
    private double[][] projectedResiduals(double[] values, double[] statistics, int size) {
        double[][] residuals = new double[entries.length][];
        for (int k = 0; k < entries.length; k++) {
            int first = layout.cross(terms[k], 0);
            residuals[k] = Arrays.copyOfRange(statistics, first, first + size);
            for (int l = 0; l < entries.length; l++) residuals[k][latents[l]] -= gram[k][l] * values[entries[l]];
        }
        return residuals;
    }

    private Quadratic meansProblem(Theta theta, double[][] covariance, double[] statistics) {
        double[][] precision = Covariances.precision(covariance);
        double[][] residuals = projectedResiduals(theta.values(), statistics, covariance.length);
        double[] gradient = new double[means.length];
        double[][] curvature = new double[means.length][means.length];
        for (int k = 0; k < means.length; k++) {
            double[] row = precision[latents[meanPlaces[k]]];
            gradient[k] = Matrices.dot(row, residuals[meanPlaces[k]]);
            for (int l = 0; l < means.length; l++)
                curvature[k][l] = row[latents[meanPlaces[l]]] * gram[meanPlaces[k]][meanPlaces[l]];
        }
        return new Quadratic(gradient, curvature, penalty.on(theta, means));
    }

    private Quadratic directProblem(Theta theta, double[] statistics, double damping) {
        int[] direct = layout.direct();
        double[] gradient = new double[direct.length];
        double[][] curvature = new double[direct.length][direct.length];
        for (int k = 0; k < direct.length; k++) {
            gradient[k] = statistics[layout.linear(k)];
            for (int l = 0; l < direct.length; l++) {
                curvature[k][l] = statistics[layout.curvature(k, l)];
                gradient[k] -= curvature[k][l] * theta.values()[direct[l]];
            }
            directErrors[k] = 1 / Math.sqrt(curvature[k][k]);
            for (int l = 0; damping > 0 && l < direct.length; l++)
                curvature[k][l] += damping * subjects * reach(theta, direct[k], direct[l]);
        }
        return new Quadratic(
                Matrices.select(gradient, freePlaces),
                Matrices.select(curvature, freePlaces),
                penalty.on(theta, freeDirect));
    }

    /** A quadratic fitted far from the maximum can point anywhere, so a parameter without a random effect moves little at a time. */
    private boolean isTooLong(Theta theta, double[] move) {
        double[] squares = new double[theta.structure().parameterCount()];
        for (int k = 0; k < move.length; k++) {
            for (int l = 0; l < move.length && theta.parameter(freeDirect[k]) >= 0; l++)
                squares[theta.parameter(freeDirect[k])] +=
                        move[k] * move[l] * reach(theta, freeDirect[k], freeDirect[l]);
        }
        for (double square : squares) {
            if (square > 1) return true;
        }
        return false;
    }

    /** The metric in which a move of length 1 changes a parameter's linear predictor by as much as is allowed. */
    private double reach(Theta theta, int index, int other) {
        if (!theta.shareParameter(index, other)) return 0;
        int parameter = theta.parameter(index);

        Parameter own = theta.structure().parameters().get(parameter);
        double size = own.transform() != Transform.NORMAL
                ? 1
                : Math.max(
                        Math.abs(theta.values()[theta.typical(parameter)]),
                        own.typical().init() == 0 ? 1 : Math.abs(own.typical().init()));
        return theta.gram(index, other) / subjects / Math.pow(LONGEST_DIRECT_STEP * size, 2);
    }

    /** A scoring step d in a log scale multiplies the variance by 1 + 2d, which is the exact maximum for one scale. */
    private void moveDirect(Theta theta, double[] move, double leastKept, double[] next) {
        for (int k = 0; k < freeDirect.length; k++) {
            if (!Double.isFinite(move[k])) continue;
            next[freeDirect[k]] += theta.is(freeDirect[k], VarianceStructure.Kind.RESIDUAL)
                    ? Math.log(limit(1 + 2 * move[k], leastKept)) / 2
                    : move[k];
        }
    }

    private double limit(double varianceRatio, double leastKept) {
        heldBack |= varianceRatio < leastKept;
        return Math.max(leastKept, Math.min(MOST_GROWTH, varianceRatio));
    }

    private void moveCovariance(
            Theta theta, double[][] current, double[] statistics, double share, double leastKept, double[] next) {
        VarianceStructure structure = theta.structure();
        double[][] target = scatter(theta, statistics);
        Covariances.keepFixedCorrelations(structure, theta.values(), target);

        for (int j = 0; j < target.length; j++) {
            // Maximizes -log(omega) - variance / (2 omega^2) - pull / omega, where the ridge adds to the variance.
            double pull = 0;
            if (penalty.isActive()) {
                Constraints own = penalty.on(theta, penalty.scaledBy(theta, j));
                pull = own.lasso(own.start) * theta.omega(j) / subjects;
                target[j][j] += 2 * own.ridge(own.start) * current[j][j] / subjects;
            }
            target[j][j] = Math.pow((pull + Math.sqrt(pull * pull + 4 * Math.max(0, target[j][j]))) / 2, 2);
            target[j] = Matrices.plus(current[j], share, Matrices.plus(target[j], -1, current[j]));
        }
        // The effects of occasions share a variance, so annealing must act on their mean.
        target = Covariances.pooled(structure, target);
        for (int j = 0; j < target.length; j++) {
            if (structure.component(structure.omegaOf(j)).fixed()) {
                holdVariance(target, j, current[j][j]);
            } else if (target[j][j] < leastKept * current[j][j]) {
                target[j][j] = limit(target[j][j] / current[j][j], leastKept) * current[j][j];
            }
        }
        Covariances.assign(structure, target, next);
    }

    /** The mean of (z - mean of z)(z - mean of z)' within the blocks. */
    private double[][] scatter(Theta theta, double[] statistics) {
        VarianceStructure structure = theta.structure();
        int size = structure.latentCount();
        double[][] residuals = projectedResiduals(theta.values(), statistics, size);
        double[][] scatter = new double[size][size];
        for (int k = 0; k < entries.length; k++) {
            double value = theta.values()[entries[k]];
            for (int j = 0, first = layout.cross(terms[k], 0); j < size; j++) {
                scatter[latents[k]][j] -= value * residuals[k][j];
                scatter[j][latents[k]] -= value * statistics[first + j];
            }
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                scatter[i][j] =
                        structure.correlated(i, j) ? (scatter[i][j] + statistics[layout.second(i, j)]) / subjects : 0;
            }
        }
        return scatter;
    }

    /** Sets one variance and keeps the regression of the others on that variable: the maximum under this constraint. */
    private static void holdVariance(double[][] covariance, int held, double variance) {
        double[] column = covariance[held].clone();
        double change = (variance - column[held]) / (column[held] * column[held]);
        for (int i = 0; i < column.length; i++)
            covariance[i] = Matrices.plus(covariance[i], change * column[i], column);
    }

    @Override
    public double[] completeErrors(double[] values) {
        Theta theta = shape.with(values);
        double[] errors = new double[values.length];
        Arrays.fill(errors, 1 / Math.sqrt(subjects));
        for (int k : means) errors[k] = theta.omega(theta.latent(k)) / Math.sqrt(theta.gram(k, k));
        for (int k = 0; k < directErrors.length; k++) errors[layout.direct()[k]] = directErrors[k];
        // A typical value follows the noise of each effect on it, times the mean of that effect's term.
        for (int k : theta.coefficients()) {
            int typical = theta.typical(theta.parameter(k));
            if (k == typical || theta.isFixed(k)) continue;
            double mean = theta.gram(k, typical) / subjects;
            errors[k] /= Math.sqrt(Math.max(LEAST_VARIATION, 1 - subjects * mean * mean / theta.gram(k, k)));
            if (values[k] != 0) errors[typical] = Math.hypot(errors[typical], mean * errors[k]);
        }
        return errors;
    }

    @Override
    public int units() {
        return subjects;
    }

    @Override
    public boolean isHeldBack() {
        return heldBack;
    }
}

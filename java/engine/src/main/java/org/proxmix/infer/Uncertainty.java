package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.proxmix.input.Words;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Plan;
import org.proxmix.model.Transform;
import org.proxmix.objective.Evaluation;
import org.proxmix.optimize.Boundary;
import org.proxmix.parameter.Theta;
import org.proxmix.parameter.VarianceStructure;

/** Standard errors from the observed information, on the scales that users see. */
public final class Uncertainty {
    /** Below this share of the complete-data information, a direction may be flat within Monte Carlo error. */
    private static final double FLAT = 1e-4;

    /** Below this share it is flat within rounding. */
    private static final double SINGULAR = 1e-13;

    /** One standard error away, the log-likelihood must have fallen by a half, within this factor. */
    private static final double QUADRATIC = 1.5;

    /** A standard error on a log scale beyond which the estimate says nothing. */
    private static final double UNINFORMED = 3;

    /** A log standard deviation with less information than this, and a Newton step outward above the next, is on its way to zero. */
    private static final double SLIDING_INFORMATION = 0.1;

    /** Half of the step that it would take in the limit. */
    private static final double SLIDING_STEP = 0.25;

    /** The share of a flat direction from which an entry is named as part of it. */
    private static final double BLAMED = 0.01;

    /** Of central differences, relative to the entry. */
    private static final double STEP = 1e-6;

    /** A direction with this many times the flat share of negative information is no Monte Carlo error. */
    private static final double CLEARLY = 100;

    /** Where the log-likelihood has no noise, it must also rise by this much. */
    private static final double RISE = 0.005;

    private final Theta theta;
    private final double[][] reported;
    private final List<String> warnings = new ArrayList<>();
    private final BitSet atBoundary = new BitSet();
    /** The entries that the data do not determine. */
    private final BitSet blamed = new BitSet();

    private final double[] errors;

    private boolean saddle;

    /** The log-likelihood at other values, with common random numbers; NaN where it is not to be had. */
    private final ToDoubleFunction<Theta> likelihood;

    /** The scores are each subject's, of each linear predictor; null where they are not to be had. */
    Uncertainty(
            Evaluation evaluation,
            Plan.Errors kind,
            BitSet unsettled,
            ToDoubleFunction<Theta> likelihood,
            @Nullable Supplier<double[][]> scores) {
        theta = evaluation.theta();
        this.likelihood = likelihood;

        reported = unknown(theta);

        for (int i : theta.free()) {
            if (Boundary.NARROW.holds(evaluation, i)) atBoundary.set(i);
        }
        for (int i : theta.variances()) {
            if (!theta.isFixed(i) && isSlidingToZero(evaluation, i)) atBoundary.set(i);
        }
        flagBoundaries(latent -> scores == null
                ? ", and has no standard error."
                : new MissingCorrelation(evaluation, scores.get(), atBoundary).advice(latent));
        int[] free = Matrices.indices(theta.size(), i -> !theta.isFixed(i) && !atBoundary.get(i));

        double[][] covariance = invert(evaluation, free);
        if (kind == Plan.Errors.SCORES)
            covariance = invert(evaluation.withInformation(evaluation.scoreSquares()), free);
        if (kind == Plan.Errors.SANDWICH)
            covariance = Matrices.congruent(covariance, Matrices.select(evaluation.scoreSquares(), free));
        for (int k = 0; k < free.length; k++) {
            if (isOnLogScale(free[k]) && covariance[k][k] > UNINFORMED * UNINFORMED) blamed.set(free[k]);
        }
        for (int i : free) {
            if (unsettled.get(i)) blamed.set(i);
        }
        propagate(free, covariance);
        errors = new double[theta.size()];
        Arrays.fill(errors, Double.NaN);
        for (int k = 0; k < free.length; k++)
            errors[free[k]] = blamed.get(free[k]) ? Double.POSITIVE_INFINITY : Math.sqrt(covariance[k][k]);
        List<String> names = new ArrayList<>();
        for (int i = blamed.nextSetBit(0); i >= 0; i = blamed.nextSetBit(i + 1)) names.add(theta.name(i));
        if (!names.isEmpty()) {
            warnings.add(
                    "The information matrix is singular: the data do not determine " + Words.list(names)
                            + ". These have no standard errors; fix one of them, centre any covariate that is far from zero, or simplify the model.");
        }
    }

    /** One free entry's standard error alone, or NaN. */
    public static double error(Evaluation evaluation, int entry) {
        return Math.sqrt(new Uncertainty(evaluation, Plan.Errors.OBSERVED, new BitSet(), theta -> Double.NaN, null)
                .reported[entry][entry]);
    }

    /** The covariance where no standard error is known. */
    static double[][] unknown(Theta theta) {
        double[][] covariance = new double[theta.size()][theta.size()];
        for (int i : theta.free()) {
            for (int j : theta.free()) covariance[i][j] = Double.NaN;
        }
        return covariance;
    }

    /** Near zero the log-likelihood is -c * sd^2, so that Newton's step in log sd is -1/2 however small sd gets. */
    private boolean isSlidingToZero(Evaluation evaluation, int index) {

        double information = evaluation.information()[index][index];
        double outward = evaluation.gradient()[index]
                * (theta.is(index, VarianceStructure.Kind.CORRELATION) ? Math.signum(theta.values()[index]) : -1);
        return outward > 0 && Math.abs(information) < SLIDING_INFORMATION && outward > SLIDING_STEP * information;
    }

    private void flagBoundaries(IntFunction<String> adviceAtZero) {
        for (int i : theta.coefficients()) {
            if (atBoundary.get(i))
                warnings.add(theta.name(i) + " is at a bound that the model file sets, and has no standard error.");
        }
        for (int i : theta.variances()) {
            VarianceStructure.VarianceComponent component = theta.structure().component(i);
            boolean correlation = component.kind() == VarianceStructure.Kind.CORRELATION;
            if (correlation
                    && (atBoundary.get(theta.structure().omegaOf(component.first()))
                            || atBoundary.get(theta.structure().omegaOf(component.second())))) {
                atBoundary.set(i);
            } else if (atBoundary.get(i)) {
                warnings.add(component.name()
                        + switch (component.kind()) {
                            case OMEGA -> " is at its boundary of zero" + adviceAtZero.apply(component.first());
                            case RESIDUAL ->
                                " is at its boundary of zero. It has no standard error; consider a simpler error model.";
                            case CORRELATION ->
                                " is at its boundary: the random effects are perfectly correlated. It has no standard error; consider one random effect for both.";
                        });
            }
        }
    }

    /** Or on a like one. A typical value with effects may lie far from every subject's, and is not judged so. */
    private boolean isOnLogScale(int index) {
        return theta.is(index, VarianceStructure.Kind.CORRELATION)
                || (theta.scale(index) != Transform.NORMAL
                        && Arrays.stream(theta.coefficients())
                                .noneMatch(other -> other != index && theta.shareParameter(index, other)));
    }

    /** Inverts the information, apart from its flat directions, whose entries it blames. */
    private double[][] invert(Evaluation evaluation, int[] free) {
        double[][] information = Matrices.select(evaluation.information(), free);
        double[][] complete = CompleteInformation.of(evaluation, free);
        double[][] lowered = new double[free.length][];
        for (int k = 0; k < free.length; k++) lowered[k] = Matrices.plus(information[k], -FLAT, complete[k]);
        if (Cholesky.tryOf(lowered) != null)
            return Cholesky.damped(information, Matrices.diagonal(complete), 0).inverse();

        // With the complete information L L', the directions are L^-T times the eigenvectors of L^-1 I L^-T.
        Cholesky factor = Cholesky.damped(complete, Matrices.diagonal(complete), 0);
        double[][] back = new double[free.length][free.length];
        double[] ones = new double[free.length];
        for (int k = 0; k < free.length; k++) {
            ones[k] = 1;
            back[k][k] = 1;
            back[k] = factor.whiten(back[k]);
        }
        Spectrum spectrum = Spectrum.of(Matrices.congruent(Matrices.transposed(back), information), ones);
        double[][] covariance = new double[free.length][free.length];
        for (int m = 0; m < free.length; m++) {
            double share = spectrum.values()[m];
            double[] direction = Matrices.times(back, spectrum.vectors()[m]);
            boolean informed =
                    share >= FLAT || (share > SINGULAR && fallsAsExpected(free, direction, 1 / Math.sqrt(share)));
            saddle |= share < -CLEARLY * FLAT
                    && (evaluation.variance() > 0 || fall(free, direction, Math.min(1, 1 / Math.sqrt(-share))) < -RISE);
            for (int k = 0; k < free.length; k++) {
                if (informed) covariance[k] = Matrices.plus(covariance[k], direction[k] / share, direction);
                else if (direction[k] * direction[k] > BLAMED * Matrices.dot(back[k], back[k])) blamed.set(free[k]);
            }
        }
        return covariance;
    }

    /** Tells a narrow ridge, such as that of a calendar year and an intercept, from a flat one, by the likelihood on both sides. */
    private boolean fallsAsExpected(int[] free, double[] direction, double error) {
        double fall = fall(free, direction, error);
        return fall > 1 / QUADRATIC && fall < QUADRATIC;
    }

    /** The sum of what the log-likelihood loses on both sides; NaN if that is too far to look. */
    private double fall(int[] free, double[] direction, double error) {
        double top = likelihood.applyAsDouble(theta);
        double fall = 0;
        for (int side : new int[] {-1, 1}) {
            double[] values = theta.values().clone();
            for (int k = 0; k < free.length; k++) values[free[k]] += side * error * direction[k];
            for (int g : theta.variances()) {
                if (Math.abs(values[g] - theta.values()[g]) > UNINFORMED) return Double.NaN;
            }
            fall += top - likelihood.applyAsDouble(theta.with(values));
        }
        return fall;
    }

    /** The delta method. Only a correlation depends on entries other than its own. */
    private void propagate(int[] free, double[][] covariance) {
        double[][] jacobian = new double[theta.size()][free.length];
        for (int k = 0; k < free.length; k++) {
            double[] up = theta.values().clone();
            double[] down = theta.values().clone();
            double step = STEP * Math.max(1, Math.abs(up[free[k]]));
            up[free[k]] += step;
            down[free[k]] -= step;
            double[] change =
                    Matrices.plus(theta.with(up).natural(), -1, theta.with(down).natural());
            for (int i = 0; i < change.length; i++) jacobian[i][k] = change[i] / (2 * step);
        }
        int[] known = Arrays.stream(free).filter(i -> !blamed.get(i)).toArray();
        for (int i : known) {
            double[] row = Matrices.times(covariance, jacobian[i]);
            for (int j : known) {
                if (j > i) continue;
                reported[i][j] = Matrices.dot(jacobian[j], row);
                reported[j][i] = reported[i][j];
            }
        }
    }

    /** By entry of theta, on the scales that users see: 0 beside a fixed entry, and otherwise NaN beside one without a standard error. */
    double[][] covariance() {
        return reported;
    }

    /** The standard errors on the unconstrained scale, by entry: infinite where the data do not determine one, and NaN at a boundary. */
    double[] errors() {
        return errors;
    }

    List<String> warnings() {
        return warnings;
    }

    /** Whether the likelihood clearly rises in some direction from here. */
    boolean isSaddle() {
        return saddle;
    }
}

package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.proxmix.data.Words;
import org.proxmix.estimate.Boundary;
import org.proxmix.kernel.Integral;
import org.proxmix.language.Transform;
import org.proxmix.math.Cholesky;
import org.proxmix.math.Matrices;
import org.proxmix.math.Spectrum;
import org.proxmix.model.Design;
import org.proxmix.model.Structure;
import org.proxmix.model.Theta;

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

    private final Theta theta;
    private final double[] errors;
    private final List<String> warnings = new ArrayList<>();
    private final BitSet atBoundary = new BitSet();
    private boolean saddle;

    /** The log-likelihood at other values, with common random numbers; NaN where it is not to be had. */
    private final ToDoubleFunction<Theta> likelihood;

    /** The scores are each subject's, of each linear predictor. They are asked for before any likelihood. */
    Uncertainty(Integral integral, BitSet unsettled, ToDoubleFunction<Theta> likelihood, Supplier<double[][]> scores) {
        theta = integral.theta();
        this.likelihood = likelihood;

        errors = new double[theta.size()];
        Arrays.fill(errors, Double.NaN);

        for (int i : theta.free()) {
            if (Boundary.NARROW.holds(integral, i) || isSlidingToZero(integral, i)) atBoundary.set(i);
        }
        flagBoundaries(latent -> new MissingCorrelation(integral, scores.get(), atBoundary).advice(latent));
        int[] free = Matrices.indices(theta.size(), i -> !theta.isFixed(i) && !atBoundary.get(i));
        BitSet blamed = new BitSet();
        double[][] covariance = invert(integral, free, blamed);
        for (int k = 0; k < free.length; k++) {
            if (isOnLogScale(free[k]) && covariance[k][k] > UNINFORMED * UNINFORMED) blamed.set(free[k]);
        }
        for (int i : free) {
            if (unsettled.get(i)) blamed.set(i);
        }
        propagate(free, covariance);
        List<String> names = new ArrayList<>();
        for (int i = blamed.nextSetBit(0); i >= 0; i = blamed.nextSetBit(i + 1)) {
            errors[i] = Double.NaN;
            names.add(theta.name(i));
        }
        if (!names.isEmpty()) {
            warnings.add(
                    "The information matrix is singular: the data do not determine " + Words.list(names)
                            + ". These have no standard errors; fix one of them, centre any covariate that is far from zero, or simplify the model.");
        }
    }

    /** The standard errors alone, by entry of theta. */
    public static double[] errors(Integral integral) {
        return new Uncertainty(
                        integral,
                        new BitSet(),
                        theta -> Double.NaN,
                        () -> new double[integral.theta().structure().parameterCount()]
                                [integral.theta().subjects()])
                .errors;
    }

    /** Near zero the log-likelihood is -c * sd^2, so that Newton's step in log sd is -1/2 however small sd gets. */
    private boolean isSlidingToZero(Integral integral, int index) {
        if (!theta.isGlobal(index)) return false;
        double information = integral.information()[index][index];
        double outward = integral.gradient()[index]
                * (theta.is(index, Structure.Kind.CORRELATION) ? Math.signum(theta.values()[index]) : -1);
        return outward > 0 && Math.abs(information) < 0.1 && outward > 0.25 * information;
    }

    private void flagBoundaries(IntFunction<String> adviceAtZero) {
        for (int i = atBoundary.nextSetBit(theta.structure().globalCount()); i >= 0; i = atBoundary.nextSetBit(i + 1)) {
            warnings.add(theta.name(i) + " is at a bound that the model file sets, and has no standard error.");
        }
        for (int i = 0; i < theta.structure().globalCount(); i++) {
            Structure.Global global = theta.structure().global(i);
            boolean correlation = global.kind() == Structure.Kind.CORRELATION;
            if (correlation
                    && (atBoundary.get(theta.structure().omegaOf(global.first()))
                            || atBoundary.get(theta.structure().omegaOf(global.second())))) {
                atBoundary.set(i);
            } else if (atBoundary.get(i)) {
                warnings.add(global.name()
                        + switch (global.kind()) {
                            case OMEGA -> " is at its boundary of zero" + adviceAtZero.apply(global.first());
                            case RESIDUAL ->
                                " is at its boundary of zero. It has no standard error; consider a simpler error model.";
                            case CORRELATION ->
                                " is at its boundary: the random effects are perfectly correlated. It has no standard error; consider one random effect for both.";
                        });
            }
        }
    }

    private boolean isOnLogScale(int index) {
        if (theta.isGlobal(index)) return true;
        Design.Coefficient coefficient = theta.coefficient(index);
        return coefficient.isTypicalValue()
                && theta.structure().parameters().get(coefficient.parameter()).transform() != Transform.NORMAL
                && theta.design().coefficients().stream()
                                .filter(other -> other.parameter() == coefficient.parameter())
                                .count()
                        == 1;
    }

    /** Inverts the information, apart from its flat directions, whose entries it blames. */
    private double[][] invert(Integral integral, int[] free, BitSet blamed) {
        double[][] information = Matrices.select(integral.information(), free);
        double[][] complete = CompleteInformation.of(integral, free);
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
            saddle |= share < -100 * FLAT;
            for (int k = 0; k < free.length; k++) {
                if (informed) covariance[k] = Matrices.plus(covariance[k], direction[k] / share, direction);
                else if (direction[k] * direction[k] > 0.01 * Matrices.dot(back[k], back[k])) blamed.set(free[k]);
            }
        }
        return covariance;
    }

    /** Tells a narrow ridge, such as that of a calendar year and an intercept, from a flat one, by the likelihood on both sides. */
    private boolean fallsAsExpected(int[] free, double[] direction, double error) {
        double top = likelihood.applyAsDouble(theta);
        double fall = 0;
        for (int side : new int[] {-1, 1}) {
            double[] values = theta.values().clone();
            for (int k = 0; k < free.length; k++) values[free[k]] += side * error * direction[k];
            for (int g = 0; g < theta.structure().globalCount(); g++) {
                if (Math.abs(values[g] - theta.values()[g]) > UNINFORMED) return false;
            }
            fall += top - likelihood.applyAsDouble(theta.with(values));
        }
        return fall > 1 / QUADRATIC && fall < QUADRATIC;
    }

    /** The delta method. Only a correlation depends on entries other than its own. */
    private void propagate(int[] free, double[][] covariance) {
        double[][] jacobian = new double[theta.size()][free.length];
        for (int k = 0; k < free.length; k++) {
            double[] up = theta.values().clone();
            double[] down = theta.values().clone();
            double step = 1e-6 * Math.max(1, Math.abs(up[free[k]]));
            up[free[k]] += step;
            down[free[k]] -= step;
            double[] change =
                    Matrices.plus(theta.with(up).natural(), -1, theta.with(down).natural());
            for (int i = 0; i < change.length; i++) jacobian[i][k] = change[i] / (2 * step);
        }
        for (int i : free) errors[i] = Math.sqrt(Matrices.dot(jacobian[i], Matrices.times(covariance, jacobian[i])));
    }

    /** By entry of theta; NaN where there is none. */
    double[] errors() {
        return errors.clone();
    }

    List<String> warnings() {
        return warnings;
    }

    /** Whether the likelihood clearly rises in some direction from here. */
    boolean isSaddle() {
        return saddle;
    }
}

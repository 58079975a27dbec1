package org.proxmix.infer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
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
    /** Below this share of the complete-data information, a direction is flat within Monte Carlo error. */
    private static final double FLAT = 1e-4;

    /** A standard error on a log scale beyond which the estimate says nothing. */
    private static final double UNINFORMED = 3;

    private final Theta theta;
    private final double[] errors;
    private final List<String> warnings = new ArrayList<>();
    private final BitSet atBoundary = new BitSet();
    private boolean saddle;

    Uncertainty(Integral integral, BitSet unsettled) {
        theta = integral.theta();
        errors = new double[theta.size()];
        Arrays.fill(errors, Double.NaN);

        for (int i : theta.free()) {
            if (Boundary.NARROW.holds(integral, i) || isSlidingToZero(integral, i)) atBoundary.set(i);
        }
        flagBoundaries();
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
            warnings.add("The information matrix is singular: the data do not determine " + Words.list(names)
                    + ". These have no standard errors; fix one of them, or simplify the model.");
        }
    }

    /** The standard errors alone, by entry of theta. */
    public static double[] errors(Integral integral) {
        return new Uncertainty(integral, new BitSet()).errors;
    }

    /** Near zero the log-likelihood is -c * sd^2, so that Newton's step in log sd is -1/2 however small sd gets. */
    private boolean isSlidingToZero(Integral integral, int index) {
        if (!theta.isGlobal(index)) return false;
        double information = integral.information()[index][index];
        double outward = integral.gradient()[index]
                * (theta.is(index, Structure.Kind.CORRELATION) ? Math.signum(theta.values()[index]) : -1);
        return outward > 0 && Math.abs(information) < 0.1 && outward > 0.25 * information;
    }

    private void flagBoundaries() {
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
                            case OMEGA ->
                                " is at its boundary of zero: the data show no such variability. It has no standard error; consider removing it.";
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
        double[][] centring = centring(free);
        double[][] centred = Matrices.congruent(centring, information);
        double[] diagonal = new double[free.length];
        double[][] lowered = Matrices.copy(centred);
        for (int k = 0; k < free.length; k++) {
            diagonal[k] = Math.max(1e-100, integral.completeInformation()[free[k]] * centredShare(free[k]));
            lowered[k][k] -= FLAT * diagonal[k];
        }
        if (Cholesky.tryOf(lowered) != null)
            return Cholesky.damped(information, diagonal, 0).inverse();
        Spectrum spectrum = Spectrum.of(centred, diagonal);
        for (int m = 0; m < free.length; m++) {
            saddle |= spectrum.values()[m] < -100 * FLAT;
            for (int k = 0; k < free.length && spectrum.values()[m] < FLAT; k++) {
                if (Math.abs(spectrum.vectors()[m][k]) > 0.1) blamed.set(free[k]);
            }
        }
        return Matrices.congruent(
                Matrices.transposed(centring), spectrum.inverse(value -> value < FLAT ? 0 : 1 / value));
    }

    /** Changes to centred terms, so that a covariate far from zero, such as a year, does not look singular. */
    private double[][] centring(int[] free) {
        double[][] centring = new double[free.length][free.length];
        for (int k = 0; k < free.length; k++) {
            int typical = centredAgainst(free[k]);
            if (typical >= 0)
                centring[k][Arrays.binarySearch(free, typical)] =
                        -theta.gram(free[k], typical) / theta.gram(typical, typical);
            centring[k][k] = 1;
        }
        return centring;
    }

    private double centredShare(int index) {
        int typical = centredAgainst(index);
        return typical < 0
                ? 1
                : 1
                        - Math.pow(theta.gram(index, typical), 2)
                                / (theta.gram(typical, typical) * theta.gram(index, index));
    }

    private int centredAgainst(int index) {
        if (theta.isGlobal(index) || theta.coefficient(index).isTypicalValue()) return -1;
        int typical = theta.typical(theta.coefficient(index).parameter());
        return theta.isFixed(typical) || atBoundary.get(typical) ? -1 : typical;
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

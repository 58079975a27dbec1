package org.proxmix.objective;

import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.proxmix.math.Matrices;
import org.proxmix.parameter.Design;
import org.proxmix.parameter.Theta;

/**
 * A penalty at one lambda, on the candidates in a design. It applies to u = coefficient * sd(term) * weight(parameter),
 * which makes it scale invariant (Fort, Ollier and Samson, 25). The weight of an independent random effect is 1 / omega,
 * and moves with it. Other weights are held: the root of the precision of a correlated random effect, or of the mean
 * information per subject where there is no random effect.
 */
public final class Penalization {
    /**
     * The form of a penalty.
     *
     * @param lassoShare of lambda, which multiplies |u|; the rest multiplies u^2 / 2
     * @param adaptation what multiplies the lasso's part for each coefficient
     * @param group for each candidate term, a number that it shares with those that enter with it
     */
    public record Form(
            double lassoShare,
            IntToDoubleFunction spread,
            ToDoubleFunction<Design.Coefficient> adaptation,
            IntUnaryOperator group) {}

    public static final Penalization NONE =
            new Penalization(0, new Form(1, term -> 0, coefficient -> 1, term -> term), new double[0]);

    private final double lambda;
    private final Form form;
    private final double[] heldWeights;

    private Penalization(double lambda, Form form, double[] heldWeights) {
        this.lambda = lambda;
        this.form = form;
        this.heldWeights = heldWeights;
    }

    /** Takes the held weights from where an evaluation was found. */
    public static Penalization at(Evaluation evaluation, double lambda, Form form) {
        Theta theta = evaluation.theta();
        double[][] precision = theta.precision();
        double[] weights = new double[theta.structure().parameterCount()];
        for (int p = 0; p < weights.length; p++) {
            int latent = theta.structure().latentOf(p);
            weights[p] = Math.sqrt(
                    latent >= 0
                            ? precision[latent][latent]
                            : evaluation.completeInformation()[theta.typical(p)] / theta.subjects());
        }
        return new Penalization(lambda, form, weights);
    }

    public double weight(Theta theta, int parameter) {
        int latent = theta.structure().latentOf(parameter);
        return latent >= 0 && theta.structure().isAlone(latent) ? 1 / theta.omega(latent) : heldWeights[parameter];
    }

    public boolean isActive() {
        return lambda > 0;
    }

    private boolean penalizes(Theta theta, int index) {
        return isActive() && theta.isCandidate(index);
    }

    /** The penalty and the bounds of some entries, with the weights as they are at this theta. */
    public Constraints on(Theta theta, int[] indices) {
        Constraints constraints = new Constraints(Matrices.select(theta.values(), indices));
        for (int k = 0; k < indices.length; k++) {
            constraints.lower[k] = theta.bounds(indices[k]).lower();
            constraints.upper[k] = theta.bounds(indices[k]).upper();
            if (!penalizes(theta, indices[k])) continue;
            Design.Coefficient coefficient = theta.coefficient(indices[k]);

            double unit = form.spread().applyAsDouble(coefficient.candidate()) * weight(theta, coefficient.parameter());
            constraints.slopes[k] =
                    lambda * form.lassoShare() * form.adaptation().applyAsDouble(coefficient) * unit;
            constraints.ridges[k] = lambda * (1 - form.lassoShare()) * unit * unit;
            constraints.groups[k] =
                    (long) coefficient.parameter() << 32 | form.group().applyAsInt(coefficient.candidate());
        }
        return constraints;
    }

    /** The entries whose penalty a latent variable's omega divides. */
    public int[] scaledBy(Theta theta, int latent) {
        return isActive() && theta.structure().isAlone(latent)
                ? Matrices.indices(theta.size(), i -> penalizes(theta, i) && theta.latent(i) == latent)
                : new int[0];
    }

    public double value(Theta theta) {
        if (!isActive()) return 0;
        Constraints constraints = on(theta, theta.free());
        return constraints.lasso(constraints.start) + constraints.ridge(constraints.start);
    }
}
